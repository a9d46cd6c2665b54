//! Deleting a tree by descriptor.
//!
//! The caller has checked the root: it is not the file system's root, and does not end in a slash
//! or in `..`.
//!
//! A directory is entered only after `rmdir` has refused it as not empty, and only if it then
//! proves to be in the same mount.
//!
//! Threads do not wait for each other. If one cannot remove a directory because another is still
//! emptying it, a second pass removes it. Any further passes run on the calling thread alone.

use crate::base::memory::Arc;
use crate::base::{CancelCheck, Errno, Error, PathAt, Result, memory, retry, split_parent};
use crate::pool::{BulkContext, Worker, WorkerPool};
use crate::sys::{
    Attributes, CWD, Kind, Links, Listing, MountGuard, calls, file, open_directory, open_unlocking,
    to_mode,
};
use crate::tree::cursor::{CursorOptions, ReadMode, Step, TreeCursor};
use crate::tree::failure::{Failure, FirstFailure};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::atomic::{AtomicBool, Ordering};

/// How often to retry an entry that another process keeps replacing with one of another type.
const MOST_ATTEMPTS: usize = 16;

/// Failures that another pass may cure. NFS and FUSE give the last two for a directory that was
/// removed while open.
const TRANSIENT_FAILURES: [Errno; 3] = [Errno::NOTEMPTY, Errno::STALE, Errno::NOENT];

/// Deletes `root` and all below it. A link is removed, not followed. Whatever can be deleted is;
/// the result is the first failure below the root.
pub fn delete_tree(context: &mut BulkContext<'_>, root: &CStr) -> Result<Option<Failure>> {
    let kind = match Attributes::at(CWD, root, Links::Keep) {
        Err(error) if error.is_absence() => return Ok(None),
        attributes => attributes?.kind(),
    };
    // The parent stays open, because the path to it may lead through a link in the tree.
    let (parent, name) = split_parent(root).unwrap_or((b".", root));
    let parent = calls::open_for_lookup(CWD, parent)?;
    let entry = Removal { dir: parent.as_fd(), name, may_unlock_parent: false };
    // A listing can miss an entry: btrfs leaves out those made since the directory was opened.
    for is_last_try in [false, true] {
        let opened = entry.remove_or_open(kind, || MountGuard::of(parent.as_fd()))?;
        let Some(directory) = opened else { break };
        if let failure @ Some(_) = empty(context, memory::share(directory)?)? {
            return Ok(failure);
        }
        match entry.remove(Kind::DIRECTORY) {
            Err(Error::Os(Errno::NOTEMPTY)) if !is_last_try => {}
            removed => return removed.map(|()| None),
        }
    }
    Ok(None)
}

/// Deletes all below the directory `path`, which must not be a link and keeps its permissions.
pub fn delete_trees_below(context: &mut BulkContext<'_>, path: &CStr) -> Result<Option<Failure>> {
    let (directory, before) = match open_root(path) {
        Ok(Some((directory, before))) => (memory::share(directory)?, before),
        Ok(None) | Err(Error::Os(Errno::NOENT)) => return Ok(None),
        Err(error) => return Err(error),
    };
    let outcome = empty(context, Arc::clone(&directory));
    let restored = change_permissions(directory.as_fd(), |_| before.permissions());
    outcome
        .and_then(|failure| if failure.is_some() { Ok(failure) } else { restored.map(|()| None) })
}

/// Opens a directory whose entries may be deleted, and gives its attributes from before any
/// `chmod`. `None` if it is absent. A link is not followed.
pub(super) fn open_root(root: &CStr) -> Result<Option<(OwnedFd, Attributes)>> {
    let before = match Attributes::at(CWD, root, Links::Keep) {
        Err(error) if error.is_absence() => return Ok(None),
        Ok(found) if found.kind() != Kind::DIRECTORY => return Err(Errno::NOTDIR.into()),
        found => found?,
    };
    let (directory, was_locked) = match open_directory(CWD, root, Links::Keep) {
        Err(Error::Os(Errno::ACCESS)) => (open_unlocking(CWD, root, None)?, true),
        directory => (directory?, false),
    };
    let now = Attributes::of(directory.as_fd())?;
    if was_locked && now.file_id() != before.file_id() {
        return Err(Errno::STALE.into());
    }
    Ok(Some((directory, if was_locked { before } else { now })))
}

/// Deletes all below an open directory, and returns the first failure.
fn empty(context: &mut BulkContext<'_>, directory: Arc<OwnedFd>) -> Result<Option<Failure>> {
    let (was_shared, mount) = (AtomicBool::new(false), MountGuard::of(directory.as_fd())?);
    let pass = |context: &mut BulkContext<'_>| -> Result<_> {
        let rules = CursorOptions {
            read_mode: ReadMode::Whole,
            links: Links::Keep,
            window: context.window(),
        };
        let first_failure = FirstFailure::default();
        let whole = TreeCursor::new(Arc::clone(&directory), None, (), rules)?;
        WorkerPool::run(context, whole, &|cursor, worker| {
            delete_all(cursor, worker, mount, &first_failure, &was_shared)
        })?;
        Ok(first_failure.into_inner())
    };
    let mut failure = pass(context)?;
    // Only a single-threaded pass is sure to skip no directory. It can still meet a transient
    // failure, so there are two.
    for is_single_threaded in [false, true, true] {
        let was_shared = was_shared.swap(false, Ordering::Relaxed);
        let is_transient =
            |failure: &Failure| was_shared || TRANSIENT_FAILURES.contains(&failure.errno);
        if !failure.as_ref().is_some_and(is_transient) {
            break;
        }
        file::seek(directory.as_fd(), rustix::fs::SeekFrom::Start(0))?;
        failure =
            if is_single_threaded { pass(&mut context.single_threaded()) } else { pass(context) }?;
    }
    Ok(failure)
}

fn delete_all(
    mut cursor: TreeCursor<()>,
    worker: &mut Worker<'_, TreeCursor<()>>,
    mount: MountGuard,
    first_failure: &FirstFailure,
    was_shared: &AtomicBool,
) -> Result<()> {
    while step(&mut cursor, mount, first_failure)?.is_some() {
        worker.entry_done()?;
        // `unlink` holds its directory's lock, so on a slow file system only directories are
        // shared.
        while worker.wants_split()
            && let Some(share) =
                if worker.is_slow() { cursor.split_directories()? } else { cursor.split(worker)? }
        {
            was_shared.store(true, Ordering::Relaxed);
            worker.submit(share)?;
        }
    }
    Ok(())
}

/// Deletes one entry and all below it on this thread. Returns how many were removed, and the first
/// failure, whose path starts with the entry's name.
pub(super) fn delete_entry(
    (dir, name): PathAt<'_>,
    kind: Kind,
    mount: MountGuard,
    check_cancelled: CancelCheck<'_>,
) -> Result<(u64, Option<Failure>)> {
    const WINDOW: usize = 4;
    if (Removal { dir, name, may_unlock_parent: true }).remove(kind).is_ok() {
        return check_cancelled().map(|()| (1, None));
    }
    let (mut only, failure, mut removed) = (Listing::default(), FirstFailure::default(), 0);
    only.push(kind, name)?;
    let rules = CursorOptions { read_mode: ReadMode::Whole, links: Links::Keep, window: WINDOW };
    let parent = memory::share(open_directory(dir, c".", Links::Keep)?)?;
    let mut cursor = TreeCursor::new(parent, Some(only), (), rules)?;
    while let Some(count) = step(&mut cursor, mount, &failure)? {
        removed += count;
        check_cancelled()?;
    }
    let is_gone = || matches!(Attributes::if_any(dir, name), Ok(None));
    Ok((removed, failure.into_inner().filter(|_| !is_gone())))
}

/// Removes or enters the next entry, and records any failure. Returns how many entries were
/// removed (0 or 1), or `None` at the end.
fn step(
    cursor: &mut TreeCursor<()>,
    mount: MountGuard,
    first_failure: &FirstFailure,
) -> Result<Option<u64>> {
    let step = cursor.advance()?;
    let outcome = match step {
        Step::Done => return Ok(None),
        Step::Failed(errno) => Err(errno.into()),
        Step::Left => Removal::current(cursor).0.remove(Kind::DIRECTORY).map(|()| 1),
        Step::Entry => {
            let (entry, kind) = Removal::current(cursor);
            let opened = entry.remove_or_open(kind, || Ok(mount));
            opened.and_then(|opened| {
                opened.map_or(Ok(1), |child| cursor.enter(child, None, ()).map(|()| 0))
            })
        }
    };
    if let Err(error) = outcome {
        first_failure.record(error.entry_errno()?, || match step {
            Step::Failed(_) => cursor.directory_path(),
            _ => cursor.entry_path(),
        })?;
    }
    Ok(Some(outcome.unwrap_or(0)))
}

/// An entry to be removed.
struct Removal<'a> {
    dir: BorrowedFd<'a>,
    name: &'a CStr,
    /// False for the root, whose parent is outside the tree.
    may_unlock_parent: bool,
}

impl<'a> Removal<'a> {
    fn current(cursor: &'a TreeCursor<()>) -> (Self, Kind) {
        let (dir, kind, name) = cursor.current();
        (Removal { dir, name, may_unlock_parent: true }, kind)
    }

    /// Removes the entry, or opens it if it is a directory that is not empty.
    fn remove_or_open(
        &self,
        mut kind: Kind,
        mount: impl Fn() -> Result<MountGuard>,
    ) -> Result<Option<OwnedFd>> {
        for _ in 0..MOST_ATTEMPTS {
            match self.remove(kind) {
                Err(Error::Os(Errno::NOTEMPTY)) => {}
                removed => return removed.map(|()| None),
            }
            match mount().and_then(|mount| open_unlocking(self.dir, self.name, Some(mount))) {
                Err(error) if error.is_no_longer_a_directory() => kind = Kind::UNKNOWN,
                opened => return opened.map(Some),
            }
        }
        Err(Errno::NOTEMPTY.into())
    }

    /// Removes the entry, even if its type has changed. `kind` says which call to try first.
    fn remove(&self, kind: Kind) -> Result<()> {
        let (mut as_directory, mut may_unlock) = (kind == Kind::DIRECTORY, self.may_unlock_parent);
        let mut refusal = Errno::ISDIR;
        for _ in 0..MOST_ATTEMPTS {
            let remove = if as_directory { calls::rmdir } else { calls::unlink };
            match remove(self.dir, self.name) {
                Ok(()) | Err(Error::Os(Errno::NOENT)) => return Ok(()),
                Err(Error::Os(Errno::NOTDIR)) if as_directory => as_directory = false,
                // File systems differ in how `unlink` refuses a directory.
                Err(Error::Os(errno @ (Errno::ISDIR | Errno::PERM))) if !as_directory => {
                    (as_directory, refusal) = (true, errno);
                }
                Err(Error::Os(Errno::ACCESS)) if may_unlock => {
                    may_unlock = false;
                    change_permissions(self.dir, |old| old | 0o700)
                        .map_err(Error::into_access_denied)?;
                }
                Err(error) => return Err(error),
            }
        }
        Err(refusal.into())
    }
}

/// Unlike `set_permissions`, this reports a refusal.
fn change_permissions(directory: BorrowedFd<'_>, change: impl Fn(u32) -> u32) -> Result<()> {
    let old = Attributes::of(directory)?.permissions();
    if change(old) == old {
        return Ok(());
    }
    retry(|| rustix::fs::fchmod(directory, to_mode(change(old))))
}
