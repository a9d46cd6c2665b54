//! Making a directory hold exactly the entries of a layout. Entries that are right already are
//! kept, wrong ones are replaced, and all others are removed.

use super::delete::{delete_entry, open_root};
use super::entry_copier::{CopyOptions, EntryCopier};
use super::layout::{Node, PackedLayout};
use super::leaf::Leaf;
use super::writer::{Directory, DirectoryModes, NewDirectory, TreeWriter, write_tree};
use crate::base::memory::TryGrow;
use crate::base::{CancelCheck, Errno, PathAt, Result, append_path, memory};
use crate::pool::BulkContext;
use crate::sys::{
    Attributes, CWD, Kind, Links, MountGuard, calls, open_unlocking, unlock_directory,
};
use crate::tree::failure::{Failure, FirstFailure};
use crate::write::TempFile;
use std::ffi::CStr;
use std::os::fd::{AsFd, OwnedFd};
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// Java: `internal.model.PackedLayout`
mod kinds {
    pub const DIRECTORY: u8 = 0;
    pub const SYMLINK: u8 = 1;
    pub const HARD_LINK: u8 = 2;
    pub const COPY: u8 = 3;
    pub const FILE: u8 = 4;
}

// A node's state is `ABSENT`, or the `Kind` found under its name, until it is `KEPT` or `MADE`.
const ABSENT: u8 = 16;
const KEPT: u8 = 17;
const MADE: u8 = 18;

const COPYING: CopyOptions = CopyOptions {
    replaces: false,
    keeps_attributes: false,
    links: Links::Follow,
    keeps_modes: true,
    flushes: false,
};

/// What a sync did. An entry that was replaced counts as both made and removed.
pub struct SyncReport {
    /// Entries that were right already.
    pub kept: u64,
    /// The nodes that were made.
    pub made: Vec<i32>,
    /// Entries that were removed, with all that was below them.
    pub removed: u64,
    /// The removed entries that the layout lacks.
    pub extras: Extras,
    /// The first failure below the root.
    pub failure: Option<Failure>,
}

/// Entries of the layout's directories.
#[derive(Default)]
pub struct Extras {
    /// For each, the node of its directory.
    pub parents: Vec<i32>,
    /// Their names, each ending in NUL.
    pub names: Vec<u8>,
}

/// Syncs `root`, and goes on after a failure below it. `contents` has the bytes of the layout's
/// files, and `file_mode` is the permissions that a new file is expected to get.
pub fn sync_tree(
    context: &mut BulkContext<'_>,
    root: &CStr,
    layout: &PackedLayout,
    contents: &[u8],
    file_mode: u32,
) -> Result<SyncReport> {
    let target = match open_root(root)? {
        Some((target, _)) => target,
        None => {
            calls::mkdirs(CWD, root.to_bytes(), 0o777)?;
            open_root(root)?.ok_or(Errno::NOENT)?.0
        }
    };
    let sync = TreeSync {
        layout,
        contents,
        file_mode,
        mount: MountGuard::of(target.as_fd())?,
        states: memory::collect((0..layout.len()).map(|_| AtomicU8::new(ABSENT)))?,
        removed: AtomicU64::new(0),
        extras: Mutex::default(),
        failure: FirstFailure::default(),
    };
    sync.remove_extras(PackedLayout::ROOT, &target, &mut || context.check_cancelled())?;
    let root = NewDirectory { target, source: None, modes: DirectoryModes::default() };
    write_tree(context, &sync, layout, root, &sync.failure)?;
    let nodes = |state| {
        let states = sync.states.iter().enumerate();
        states.filter(move |(_, found)| found.load(Relaxed) == state).map(|(node, _)| node as i32)
    };
    let mut made = Vec::new();
    nodes(MADE).try_for_each(|node| made.try_push(node))?;
    Ok(SyncReport {
        kept: nodes(KEPT).count() as u64,
        made,
        removed: sync.removed.into_inner(),
        extras: sync.extras.into_inner().unwrap_or_else(PoisonError::into_inner),
        failure: sync.failure.into_inner(),
    })
}

struct TreeSync<'a> {
    layout: &'a PackedLayout,
    contents: &'a [u8],
    file_mode: u32,
    mount: MountGuard,
    states: Vec<AtomicU8>,
    removed: AtomicU64,
    extras: Mutex<Extras>,
    failure: FirstFailure,
}

impl TreeSync<'_> {
    /// Records which of a directory's entries are in the layout, and removes the others.
    fn remove_extras(
        &self,
        node: Node,
        directory: &OwnedFd,
        check_cancelled: CancelCheck<'_>,
    ) -> Result<()> {
        unlock_directory(directory.as_fd())?;
        let mut listing = calls::read_entries(directory.as_fd())?;
        while listing.advance() {
            let (kind, name) = listing.current();
            match self.layout.child_named(node, name) {
                Some(child) => self.states[child].store(kind.0, Relaxed),
                None => {
                    let place = (directory.as_fd(), name);
                    if self.remove(place, kind, node, check_cancelled)? {
                        let mut extras = self.extras.lock().unwrap_or_else(PoisonError::into_inner);
                        extras.parents.try_push(node as i32)?;
                        extras.names.try_extend(name.to_bytes_with_nul())?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Deletes an entry of the directory `parent`, and all below it. False, with the failure
    /// recorded, if any of it stays.
    fn remove(
        &self,
        place: PathAt<'_>,
        kind: Kind,
        parent: Node,
        check_cancelled: CancelCheck<'_>,
    ) -> Result<bool> {
        let (removed, failure) = delete_entry(place, kind, self.mount, check_cancelled)?;
        self.removed.fetch_add(removed, Relaxed);
        let Some(Failure { path: below, errno }) = failure else { return Ok(true) };
        let mut path = self.layout.path(parent)?;
        append_path(&mut path, &below)?;
        self.failure.record(errno, || Ok(path))?;
        Ok(false)
    }

    /// Keeps or makes the directory `node`, and opens it. `None` if the old entry would not go.
    fn sync_directory(
        &self,
        node: Node,
        parent: Directory<'_>,
        check_cancelled: CancelCheck<'_>,
    ) -> Result<Option<NewDirectory>> {
        let (dir, name) = (parent.target, self.layout.name(node));
        if matches!(self.found(node), Some(Kind::DIRECTORY | Kind::UNKNOWN)) {
            match open_unlocking(dir, name, Some(self.mount)) {
                Err(error) if error.is_no_longer_a_directory() => {}
                target => {
                    let (target, modes) = (target?, DirectoryModes::default());
                    self.states[node].store(KEPT, Relaxed);
                    self.remove_extras(node, &target, check_cancelled)?;
                    return Ok(Some(NewDirectory { target, source: None, modes }));
                }
            }
        }
        if let Some(old) = self.found(node)
            && !self.remove((dir, name), old, self.layout.parent(node), check_cancelled)?
        {
            return Ok(None);
        }
        calls::mkdir(dir, name, 0o777)?.then_some(()).ok_or(Errno::EXIST)?;
        self.states[node].store(MADE, Relaxed);
        let target = open_unlocking(dir, name, Some(self.mount))?;
        Ok(Some(NewDirectory { target, source: None, modes: *parent.modes }))
    }

    /// Keeps, makes or replaces an entry that is not to be a directory.
    fn sync_leaf(
        &self,
        node: Node,
        leaf: &Leaf<'_>,
        parent: Directory<'_>,
        copier: &mut EntryCopier<'_>,
    ) -> Result<()> {
        let (dir, name) = (parent.target, self.layout.name(node));
        let unmasked = &mut parent.modes.unmasked;
        let settle = |state| self.states[node].store(state, Relaxed);
        let Some(old) = self.found(node) else {
            return leaf.create((dir, name), unmasked, copier).map(|()| settle(MADE));
        };
        if leaf.matches((dir, name), copier.check_cancelled)? {
            settle(KEPT);
            return Ok(());
        }
        // The old entry is removed only after the new one is complete.
        let (new, ()) = TempFile::make(dir, |name| leaf.create((dir, name), unmasked, copier))?;
        if let Leaf::File(contents, _) = leaf {
            // Under a default ACL a new file gets another mode than `file_mode`. If the old
            // file is like the new one, it was right after all.
            let mode = Attributes::at(dir, new.name(), Links::Keep)?.permissions();
            if Leaf::File(contents, mode).matches((dir, name), copier.check_cancelled)? {
                settle(KEPT);
                return Ok(());
            }
        }
        if self.remove((dir, name), old, self.layout.parent(node), copier.check_cancelled)? {
            new.rename(name)?;
            settle(MADE);
        }
        Ok(())
    }

    /// A file's argument is empty, or is the start and the length of its contents, such as "40,2".
    fn contents_at(&self, argument: &CStr) -> &[u8] {
        let number = |digits: &str| digits.parse::<usize>().expect("Java wrote a number");
        match argument.to_str().ok().and_then(|range| range.split_once(',')) {
            Some((start, length)) => &self.contents[number(start)..][..number(length)],
            None => &[],
        }
    }

    /// The type of the entry that had the node's name before the sync.
    fn found(&self, node: Node) -> Option<Kind> {
        Some(self.states[node].load(Relaxed)).filter(|&state| state != ABSENT).map(Kind)
    }
}

impl TreeWriter for TreeSync<'_> {
    const STOPS_AT_FAILURE: bool = false;

    fn copy_options(&self) -> CopyOptions {
        COPYING
    }

    fn make(
        &self,
        node: Node,
        parent: Directory<'_>,
        copier: &mut EntryCopier<'_>,
    ) -> Result<Option<NewDirectory>> {
        let argument = self.layout.argument(node);
        let leaf = match self.layout.kind(node) {
            kinds::DIRECTORY => return self.sync_directory(node, parent, copier.check_cancelled),
            kinds::SYMLINK => Leaf::Symlink(argument),
            kinds::HARD_LINK => Leaf::HardLink(argument),
            kinds::COPY => Leaf::copy_of(argument)?,
            kinds::FILE => Leaf::File(self.contents_at(argument), self.file_mode),
            other => unreachable!("the kind {other}"),
        };
        self.sync_leaf(node, &leaf, parent, copier).map(|()| None)
    }
}
