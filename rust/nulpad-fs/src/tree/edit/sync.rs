//! Making a directory hold exactly the entries of a layout. Entries that are right already are
//! kept, wrong ones are replaced, and all others are removed.

use super::delete::{delete_entry, open_root, without_trailing};
use super::entry_copier::{CopyOptions, EntryCopier, UnmaskedBits};
use super::layout::{Node, PackedLayout};
use super::writer::{Directory, DirectoryModes, NewDirectory, TreeWriter, write_tree};
use crate::base::{
    CancelCheck, Errno, Error, PATH_MAX, PathAt, Result, append_path, memory, retry,
};
use crate::pool::BulkContext;
use crate::sys::{
    Attributes, CWD, Kind, Links, MountGuard, calls, create_file, file, open_nonblocking,
    open_unlocking, unlock_directory,
};
use crate::tree::Failure;
use crate::write::{SourceFile, TempFile, have_equal_contents};
use rustix::fs::SeekFrom;
use std::ffi::CStr;
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, OwnedFd};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};

/// Java: `internal.Plan`
mod kinds {
    pub const DIRECTORY: u8 = 0;
    pub const SYMLINK: u8 = 1;
    pub const HARD_LINK: u8 = 2;
    pub const COPY: u8 = 3;
    pub const EMPTY_FILE: u8 = 4;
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
    /// Entries that were made.
    pub made: u64,
    /// Entries that were removed.
    pub removed: u64,
    /// The first failure below the root.
    pub failure: Option<Failure>,
}

/// Syncs `root`, and goes on after a failure below it. `empty_file_mode` is the permissions that a
/// new empty file is expected to get.
pub fn sync_tree(
    context: &mut BulkContext<'_>,
    root: &CStr,
    layout: &PackedLayout,
    empty_file_mode: u32,
) -> Result<SyncReport> {
    let target = match open_root(root)? {
        Some((target, _)) => target,
        None => {
            calls::mkdirs(CWD, without_trailing(root, &[b"/"])?, 0o777)?;
            open_root(root)?.ok_or(Errno::NOENT)?.0
        }
    };
    let sync = TreeSync {
        layout,
        empty_file_mode,
        mount: MountGuard::of(target.as_fd())?,
        states: memory::collect((0..layout.len()).map(|_| AtomicU8::new(ABSENT)))?,
        removed: AtomicU64::new(0),
        failure: OnceLock::new(),
    };
    sync.remove_extras(PackedLayout::ROOT, &target, &mut || context.check_cancelled())?;
    let root = NewDirectory { target, source: None, modes: DirectoryModes::default() };
    write_tree(context, &sync, layout, root, &sync.failure)?;
    let count = |state| sync.states.iter().filter(|found| found.load(Relaxed) == state).count();
    let (kept, made) = (count(KEPT) as u64, count(MADE) as u64);
    Ok(SyncReport {
        kept,
        made,
        removed: sync.removed.into_inner(),
        failure: sync.failure.into_inner(),
    })
}

struct TreeSync<'a> {
    layout: &'a PackedLayout,
    empty_file_mode: u32,
    mount: MountGuard,
    states: Vec<AtomicU8>,
    removed: AtomicU64,
    failure: OnceLock<Failure>,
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
                    self.remove(place, kind, node, check_cancelled)?;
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
        self.failure.get_or_init(|| Failure { path, errno });
        Ok(false)
    }

    /// Whether an entry that is not to be a directory is what the layout says.
    fn is_right(
        &self,
        node: Node,
        (dir, name): PathAt<'_>,
        source: &Option<SourceFile>,
        check_cancelled: CancelCheck<'_>,
    ) -> Result<bool> {
        let argument = self.layout.argument(node);
        if self.layout.kind(node) == kinds::SYMLINK {
            let mut space = [MaybeUninit::uninit(); PATH_MAX];
            let read = || {
                rustix::fs::readlinkat_raw(dir, name, &mut space)
                    .map(|(target, _)| target == argument.to_bytes())
            };
            return match retry(read) {
                Err(Error::Os(Errno::INVAL | Errno::NOENT)) => Ok(false),
                is_right => is_right,
            };
        }
        let Some(found) = Attributes::if_any(dir, name)? else { return Ok(false) };
        match (self.layout.kind(node), source) {
            (kinds::HARD_LINK, _) => {
                Ok(found.is_same_file(&Attributes::at(CWD, argument, Links::Keep)?))
            }
            (_, None) => Ok(is_empty_file(&found, self.empty_file_mode)),
            (_, Some(SourceFile { attributes: wanted, file: original, .. })) => {
                if !is_unshared_file(&found)
                    || found.size() != wanted.size()
                    || found.permissions() != wanted.permissions()
                {
                    return Ok(false);
                }
                // Contents are compared, because any program can set a modification time.
                let copy = match open_nonblocking(dir, name, Links::Keep) {
                    Err(Error::Os(Errno::ACCESS | Errno::LOOP)) => return Ok(false),
                    copy => copy?,
                };
                let is_equal =
                    have_equal_contents(original.as_fd(), copy.as_fd(), check_cancelled)?;
                file::seek(original.as_fd(), SeekFrom::Start(0)).map(|_| is_equal)
            }
        }
    }

    /// Makes an entry that is not a directory.
    fn create(
        &self,
        node: Node,
        source: &Option<SourceFile>,
        place @ (dir, name): PathAt<'_>,
        unmasked: &mut UnmaskedBits,
        copier: &mut EntryCopier<'_>,
    ) -> Result<()> {
        let argument = self.layout.argument(node);
        match (self.layout.kind(node), source) {
            (kinds::SYMLINK, _) => calls::symlink(argument, dir, name),
            (kinds::HARD_LINK, _) => calls::link((CWD, argument), place),
            (_, Some(source)) => copier.make_file(source, place, unmasked),
            (_, None) => file::close(create_file(dir, name, 0o666)?),
        }
    }

    fn open_source(&self, node: Node) -> Result<Option<SourceFile>> {
        if self.layout.kind(node) != kinds::COPY {
            return Ok(None);
        }
        let file = open_nonblocking(CWD, self.layout.argument(node), Links::Follow)?;
        let mut source = SourceFile::of(file)?;
        source.attributes.keep_permissions(0o777);
        match source.attributes.kind() {
            Kind::FILE => Ok(Some(source)),
            Kind::DIRECTORY => Err(Errno::ISDIR.into()),
            _ => Err(Errno::INVAL.into()),
        }
    }
}

/// A regular file with no other hard link. Another link could be in a build cache, which a later
/// write to this file would then corrupt.
fn is_unshared_file(found: &Attributes) -> bool {
    found.kind() == Kind::FILE && found.link_count() == 1
}

fn is_empty_file(found: &Attributes, permissions: u32) -> bool {
    is_unshared_file(found) && found.size() == 0 && found.permissions() == permissions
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
        let place @ (dir, name) = (parent.target, self.layout.name(node));
        let (kind, state) = (self.layout.kind(node), &self.states[node]);
        let (listed, source) = (Kind(state.load(Relaxed)), self.open_source(node)?);
        let is_taken = listed.0 != ABSENT;
        let remove_old = |check_cancelled: CancelCheck<'_>| {
            self.remove(place, listed, self.layout.parent(node), check_cancelled)
        };
        if kind == kinds::DIRECTORY {
            if matches!(listed, Kind::DIRECTORY | Kind::UNKNOWN) {
                match open_unlocking(dir, name, Some(self.mount)) {
                    Err(error) if error.is_no_longer_a_directory() => {}
                    target => {
                        let target = target?;
                        state.store(KEPT, Relaxed);
                        self.remove_extras(node, &target, copier.check_cancelled)?;
                        return Ok(Some(NewDirectory {
                            target,
                            source: None,
                            modes: Default::default(),
                        }));
                    }
                }
            }
            if is_taken && !remove_old(copier.check_cancelled)? {
                return Ok(None);
            }
            calls::mkdir(dir, name, 0o777)?.then_some(()).ok_or(Errno::EXIST)?;
            state.store(MADE, Relaxed);
            let target = open_unlocking(dir, name, Some(self.mount))?;
            return Ok(Some(NewDirectory { target, source: None, modes: *parent.modes }));
        }
        if !is_taken {
            self.create(node, &source, place, &mut parent.modes.unmasked, copier)?;
        } else if self.is_right(node, place, &source, copier.check_cancelled)? {
            state.store(KEPT, Relaxed);
            return Ok(None);
        } else {
            // The old entry is removed only after the new one is complete.
            let (new, ()) = TempFile::make(dir, |name| {
                self.create(node, &source, (dir, name), &mut parent.modes.unmasked, copier)
            })?;
            if kind == kinds::EMPTY_FILE {
                // Under a default ACL a new file gets another mode than `empty_file_mode`. If the
                // old file is like the new one, it was right after all.
                let mode = Attributes::at(dir, new.name(), Links::Keep)?.permissions();
                if Attributes::if_any(dir, name)?.is_some_and(|old| is_empty_file(&old, mode)) {
                    state.store(KEPT, Relaxed);
                    return Ok(None);
                }
            }
            if !remove_old(copier.check_cancelled)? {
                return Ok(None);
            }
            new.rename(name)?;
        }
        state.store(MADE, Relaxed);
        Ok(None)
    }
}
