//! Runs the trie of patterns that Java's `Automaton` describes, as a nondeterministic automaton.
//!
//! A name is read once, one unit (a byte or a Java character) at a time, while the matcher keeps
//! the set of nodes reached so far. So nothing backtracks. Patterns with a common prefix share its
//! nodes, which keeps that set small. Between directories the set is kept as a [`State`], so no
//! path is ever built.
//!
//! Each pattern ends in a rank above 0. If several patterns match, the highest rank wins.

use super::tokens::{
    ANY, BRANCH, BRANCH_CHARACTERS, BRANCH_CLASSES, BRANCH_EDGES, BRANCH_MASK, BRANCH_WILDCARDS,
    DIRECTORIES, END, FIRST_CLASS, SLASH, STAR, UNDOTTED,
};
use crate::base::memory::{Arc, TryGrow};
use crate::base::{Result, memory};

/// An index into the automaton's array.
type Node = usize;

/// The nodes at which matching starts for the names of one directory, sorted. An entry is
/// `2 * node`, plus 1 if the node follows `**/` and so stays active in every directory below.
pub(super) type State = Vec<i32>;

fn node_of(entry: i32) -> Node {
    (entry >> 1) as Node
}

fn stays(entry: i32) -> bool {
    entry & 1 == 1
}

fn bit(unit: u16) -> u64 {
    1 << (unit % 64)
}

/// Compiled patterns. A clone shares them.
#[derive(Clone)]
pub struct Automaton(Arc<Vec<i32>>);

impl Automaton {
    /// Takes the array of Java's `Automaton`.
    pub fn new(words: Vec<i32>) -> Result<Self> {
        memory::share(words).map(Automaton)
    }

    pub(super) fn trie(&self) -> Trie<'_> {
        Trie(&self.0)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Trie<'a>(&'a [i32]);

impl<'a> Trie<'a> {
    /// The data after the nodes: character classes, or a glob's case-folding pairs.
    pub fn table(self) -> &'a [i32] {
        &self.0[self.0[0] as usize..]
    }

    #[inline(always)]
    fn after_wildcard(self, node: Node, token: i32) -> Option<Node> {
        match self.0[node] {
            BRANCH => Some(self.0[node + (BRANCH_WILDCARDS - token) as usize] as Node)
                .filter(|&child| child != 0),
            only => (only == token).then_some(node + 1),
        }
    }

    /// A branch's pairs of a token and a node, for characters and for classes.
    #[inline(always)]
    fn edges(self, branch: Node) -> (&'a [[i32; 2]], &'a [[i32; 2]]) {
        let (pairs, _) = self.0[branch + BRANCH_EDGES..].as_chunks();
        let (characters, rest) = pairs.split_at(self.0[branch + BRANCH_CHARACTERS] as usize);
        (characters, &rest[..self.0[branch + BRANCH_CLASSES] as usize])
    }

    #[inline(always)]
    pub fn after_unit(self, node: Node, unit: u16) -> Option<Node> {
        if self.0[node] != BRANCH {
            return (self.0[node] == i32::from(unit)).then_some(node + 1);
        }
        let (edges, _) = self.edges(node);
        edges.binary_search_by_key(&unit.into(), |edge| edge[0]).ok().map(|at| edges[at][1] as Node)
    }

    fn is_member(self, class: i32, unit: u16) -> bool {
        let start = (class - FIRST_CLASS) as usize;
        unit < 256 && self.table()[start + usize::from(unit / 32)] >> (unit % 32) & 1 == 1
    }

    /// A quick filter: bit `unit % 64` is set if the node may have an edge for that unit.
    #[inline(always)]
    fn next_units(self, node: Node) -> u64 {
        match self.0[node] {
            unit @ 0..FIRST_CLASS => bit(unit as u16),
            BRANCH => {
                let half = |at: usize| u64::from(self.0[node + BRANCH_MASK + at] as u32);
                half(0) | half(1) << 32
            }
            ANY | FIRST_CLASS.. => u64::MAX,
            _ => 0,
        }
    }

    /// The highest rank of the patterns that end at a node, or 0.
    #[inline(always)]
    fn rank(self, node: Node, is_directory: bool) -> i32 {
        match self.0[node] {
            END | BRANCH => self.0[node + 1 + usize::from(is_directory)],
            _ => 0,
        }
    }

    pub fn start_at(self, node: Option<Node>) -> Result<State> {
        let mut state = State::new();
        node.map_or(Ok(()), |node| self.add_start(&mut state, node)).map(|()| state)
    }

    fn add_start(self, state: &mut State, node: Node) -> Result<()> {
        state.try_push(2 * node as i32)?;
        let staying = self.after_wildcard(node, DIRECTORIES);
        staying.map_or(Ok(()), |node| state.try_push(2 * node as i32 + 1))
    }

    /// Whether every path from this state on matches.
    pub fn matches_all(self, state: &State) -> bool {
        let staying = state.iter().filter(|&&entry| stays(entry));
        let mut stars = staying.filter_map(|&entry| self.after_wildcard(node_of(entry), STAR));
        stars.any(|star| self.rank(star, false) > 0)
    }

    /// Calls `each` with every literal name that can match from a glob's state. False, maybe after
    /// some calls, if there are wildcards or more than `most` names.
    pub fn literal_names(
        self,
        state: &State,
        most: usize,
        mut each: impl FnMut(&[u16]) -> Result<()>,
    ) -> Result<bool> {
        const LONGEST_NAME: usize = 63;
        let &[start] = &state[..] else { return Ok(false) };
        let (mut name, mut pending, mut count) = ([0; LONGEST_NAME], Vec::new(), 0);
        let mut next = Some((node_of(start), 0, 0));
        while let Some((node, unit, len)) = next {
            let has = |token| self.after_wildcard(node, token).is_some();
            let is_wild = [ANY, STAR, UNDOTTED, DIRECTORIES].into_iter().any(has);
            if is_wild || stays(start) || len > LONGEST_NAME || count > most {
                return Ok(false);
            } else if len > 0 {
                name[len - 1] = unit as u16;
                if has(SLASH) || self.rank(node, true) > 0 {
                    count += 1;
                    each(&name[..len])?;
                }
            }
            match self.0[node] {
                BRANCH => {
                    for &[unit, child] in self.edges(node).0 {
                        pending.try_push((child as Node, unit, len + 1))?;
                    }
                }
                unit @ 0.. => pending.try_push((node + 1, unit, len + 1))?,
                _ => {}
            }
            next = pending.pop();
        }
        Ok(true)
    }
}

/// One thread's working space for reading names.
#[derive(Default)]
pub(crate) struct Matcher {
    /// The nodes after a `*`, each with its `next_units`. They stay active to the end of the name.
    /// A node that is reached again is kept only once.
    stars: Vec<(Node, u64)>,
    /// The union of their `next_units`.
    units_after_stars: u64,
    /// The other active nodes. Each has one parent in the trie, so none can be here twice.
    moving: Vec<Node>,
    previous: Vec<Node>,
}

impl Matcher {
    /// Reads a name, and returns the highest rank that matches it.
    #[inline]
    pub(super) fn read(
        &mut self,
        (trie, state): (Trie<'_>, &State),
        name: impl Iterator<Item = u16>,
        is_directory: bool,
    ) -> Result<i32> {
        let mut name = name.peekable();
        let is_undotted = name.peek() != Some(&u16::from(b'.'));
        self.stars.clear();
        self.units_after_stars = 0;
        self.moving.clear();
        for node in state.iter().map(|&entry| node_of(entry)) {
            self.moving.try_push(node)?;
            if is_undotted && let Some(undotted) = trie.after_wildcard(node, UNDOTTED) {
                self.moving.try_push(undotted)?;
            }
        }
        let mut next_units = self.add_stars(trie)?;
        for unit in name {
            if next_units & bit(unit) != 0 {
                self.step(trie, unit)?;
                next_units = self.add_stars(trie)?;
            } else if !self.moving.is_empty() {
                self.moving.clear();
                next_units = self.units_after_stars;
            } else if next_units == 0 {
                break;
            }
        }
        Ok(self.reached().map(|node| trie.rank(node, is_directory)).max().unwrap_or(0))
    }

    /// The state inside the directory whose name was just read.
    pub(super) fn below(&self, trie: Trie<'_>, state: &State) -> Result<State> {
        let mut below = State::new();
        for &entry in state.iter().filter(|&&entry| stays(entry)) {
            below.try_push(entry)?;
        }
        for slash in self.reached().filter_map(|node| trie.after_wildcard(node, SLASH)) {
            trie.add_start(&mut below, slash)?;
        }
        below.sort_unstable();
        below.dedup();
        Ok(below)
    }

    fn reached(&self) -> impl Iterator<Item = Node> {
        self.moving.iter().copied().chain(self.stars.iter().map(|star| star.0))
    }

    /// Activates the `*` edges of the active nodes, and returns the union of all `next_units`.
    #[inline(always)]
    fn add_stars(&mut self, trie: Trie<'_>) -> Result<u64> {
        let (mut next_units, known) = (0, self.stars.len());
        for &node in &self.moving {
            next_units |= trie.next_units(node);
            if let Some(star) = trie.after_wildcard(node, STAR) {
                let units = trie.next_units(star);
                self.stars.try_push((star, units))?;
                self.units_after_stars |= units;
            }
        }
        // Inserting each in its place would take time in the square of their number.
        if self.stars.len() > known {
            self.stars.sort_unstable_by_key(|star| star.0);
            self.stars.dedup_by_key(|star| star.0);
        }
        Ok(next_units | self.units_after_stars)
    }

    #[inline]
    fn step(&mut self, trie: Trie<'_>, unit: u16) -> Result<()> {
        std::mem::swap(&mut self.moving, &mut self.previous);
        self.moving.clear();
        for &node in &self.previous {
            Self::follow(&mut self.moving, trie, node, unit)?;
        }
        for &(star, _) in self.stars.iter().filter(|star| star.1 & bit(unit) != 0) {
            Self::follow(&mut self.moving, trie, star, unit)?;
        }
        Ok(())
    }

    /// Adds the nodes that `unit` leads to from `node`.
    #[inline(always)]
    fn follow(to: &mut Vec<Node>, trie: Trie<'_>, node: Node, unit: u16) -> Result<()> {
        match trie.0[node] {
            only if only == i32::from(unit) || only == ANY => to.try_push(node + 1)?,
            class @ FIRST_CLASS.. if trie.is_member(class, unit) => to.try_push(node + 1)?,
            BRANCH if trie.next_units(node) & bit(unit) != 0 => {
                if let Some(child) = trie.after_unit(node, unit) {
                    to.try_push(child)?;
                }
                if let Some(child) = trie.after_wildcard(node, ANY) {
                    to.try_push(child)?;
                }
                for &[class, child] in trie.edges(node).1 {
                    if trie.is_member(class, unit) {
                        to.try_push(child as Node)?;
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }
}
