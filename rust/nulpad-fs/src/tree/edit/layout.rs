//! The list of entries that a copy or a sync is to make. Java sends it as a few flat arrays, so a
//! node costs no allocation.

use crate::base::memory::TryGrow;
use crate::base::{Errno, Result, append_path, memory};
use std::ffi::CStr;
use std::ops::Range;

/// An index into a layout. A directory comes before its entries.
pub(super) type Node = usize;

/// A tree of entries to make.
pub struct PackedLayout {
    /// For each node its name and its argument, each ending in NUL. The argument is a symlink's
    /// target or a file's source, or empty.
    text: Vec<u8>,
    /// Where each string of `text` starts.
    starts: Vec<u32>,
    parents: Vec<i32>,
    kinds: Vec<u8>,
    /// The nodes grouped by parent. In a group, those that have children come last, so that they
    /// can go to another thread as one range. Both parts are sorted by name.
    children: Vec<u32>,
    /// Where each node's group starts in `children`.
    bounds: Vec<u32>,
}

impl PackedLayout {
    pub(super) const ROOT: Node = 0;

    /// Each argument has an item for each node, starting with the root, whose parent is ignored.
    pub fn new(text: Vec<u8>, parents: Vec<i32>, kinds: Vec<u8>) -> Result<Self> {
        let count = parents.len();
        u32::try_from(text.len()).map_err(|_| Errno::TOOBIG)?;
        let mut starts = Vec::new();
        starts.try_push(0)?;
        memchr::memchr_iter(0, &text).try_for_each(|end| starts.try_push(end as u32 + 1))?;
        let mut bounds: Vec<u32> = memory::filled(count + 1)?;
        parents[1..].iter().for_each(|&parent| bounds[parent as usize] += 1);
        (1..=count).for_each(|node| bounds[node] += bounds[node - 1]);
        let mut children: Vec<u32> = memory::filled(count - 1)?;
        for node in (1..count).rev() {
            bounds[parents[node] as usize] -= 1;
            children[bounds[parents[node] as usize] as usize] = node as u32;
        }
        let rank = |&node: &u32| {
            let node = node as usize;
            let name = &text[starts[2 * node] as usize..starts[2 * node + 1] as usize];
            (bounds[node] < bounds[node + 1], name)
        };
        for group in bounds.windows(2) {
            children[group[0] as usize..group[1] as usize].sort_unstable_by_key(rank);
        }
        Ok(PackedLayout { text, starts, parents, kinds, children, bounds })
    }

    pub(super) fn len(&self) -> usize {
        self.parents.len()
    }

    fn bytes(&self, index: usize) -> &[u8] {
        &self.text[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    pub(super) fn name(&self, node: Node) -> &CStr {
        CStr::from_bytes_until_nul(self.bytes(2 * node)).expect("it was cut at a NUL")
    }

    pub(super) fn argument(&self, node: Node) -> &CStr {
        CStr::from_bytes_until_nul(self.bytes(2 * node + 1)).expect("it was cut at a NUL")
    }

    /// A file type for a copy, and one of the sync's `kinds` for a sync.
    pub(super) fn kind(&self, node: Node) -> u8 {
        self.kinds[node]
    }

    pub(super) fn parent(&self, node: Node) -> Node {
        self.parents[node] as Node
    }

    /// The positions of a node's children, for `child_at`.
    pub(super) fn children(&self, node: Node) -> Range<usize> {
        self.bounds[node] as usize..self.bounds[node + 1] as usize
    }

    /// The part of one directory's `positions` whose nodes have children.
    pub(super) fn branches_in(&self, positions: Range<usize>) -> Range<usize> {
        let is_leaf = |&child: &u32| self.children(child as Node).is_empty();
        positions.start + self.children[positions.clone()].partition_point(is_leaf)..positions.end
    }

    pub(super) fn child_at(&self, position: usize) -> Node {
        self.children[position] as Node
    }

    pub(super) fn child_named(&self, node: Node, name: &CStr) -> Option<Node> {
        let all = self.children(node);
        let branches = self.branches_in(all.clone());
        [all.start..branches.start, branches].into_iter().find_map(|part| {
            let group = &self.children[part];
            let found = group.binary_search_by_key(&name.to_bytes_with_nul(), |&child| {
                self.bytes(2 * child as usize)
            });
            found.ok().map(|position| group[position] as Node)
        })
    }

    /// The path from the root, which is empty for the root itself.
    pub(super) fn path(&self, mut node: Node) -> Result<Vec<u8>> {
        let mut reversed = Vec::new();
        while node != Self::ROOT {
            let start = reversed.len() + usize::from(!reversed.is_empty());
            append_path(&mut reversed, self.name(node).to_bytes())?;
            reversed[start..].reverse();
            node = self.parent(node);
        }
        reversed.reverse();
        Ok(reversed)
    }
}
