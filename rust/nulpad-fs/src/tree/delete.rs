//! Deleting a tree by descriptor.
//!
//! A directory is entered only after `rmdir` has refused it as not empty. A mount point gives
//! `EBUSY` instead, even a bind mount of the same file system, so no mount is ever entered.
//!
//! Threads do not wait for each other: a directory that another thread is still emptying is left
//! standing, and a second pass on the calling thread removes what remains.

use super::Failure;
use super::descent::{Descent, Reading, Rules, Step};
use crate::calls::{self, open_directory};
use crate::crew::{self, Hand};
use crate::error::retry;
use crate::platform::{self, UNLINKED_A_DIRECTORY};
use crate::{Attributes, CWD, Control, Errno, Error, Kind, Links, Result};
use std::ffi::{CStr, CString};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

/// How often an entry may change its type under our hands before that is a failure.
const MOST_ATTEMPTS: usize = 16;

/// Deletes `path` and all below it. A link is removed, not followed. Whatever can be deleted is;
/// the result is the first failure below the root.
pub fn delete_tree(
    control: &mut Control<'_>,
    dir: BorrowedFd<'_>,
    path: &CStr,
) -> Result<Option<Failure>> {
    let root = without_trailing(path, &[b"/"])?;
    let attributes = match Attributes::at(dir, &root, Links::Keep) {
        Err(error) if error.is_absence() => return Ok(None),
        attributes => attributes?,
    };
    refuse_root_directory(&attributes)?;
    // `rmdir` calls `..` not empty, and it could never be removed afterwards.
    if matches!(root.to_bytes().rsplit(|&byte| byte == b'/').next(), Some(b"." | b"..")) {
        return Err(Errno::INVAL.into());
    }
    if *root != *path && !matches!(attributes.kind(), Kind::DIRECTORY | Kind::SYMLINK) {
        return Err(Errno::NOTDIR.into());
    }
    let entry = Doomed { dir, name: &root, may_unlock_parent: false };
    if let Some(directory) = entry.remove_or_open(attributes.kind())? {
        if let failure @ Some(_) = empty(control, Arc::new(directory))? {
            return Ok(failure);
        }
        entry.remove(Kind::DIRECTORY)?;
    }
    Ok(None)
}

/// Deletes all below the directory `path`, which must not be a link and keeps its permissions.
pub fn delete_trees_below(
    control: &mut Control<'_>,
    dir: BorrowedFd<'_>,
    path: &CStr,
) -> Result<Option<Failure>> {
    let root = without_trailing(path, &[b"/", b"/."])?;
    let before = match Attributes::at(dir, &root, Links::Keep) {
        Err(error) if error.is_absence() => return Ok(None),
        Ok(attributes) if attributes.kind() != Kind::DIRECTORY => return Err(Errno::NOTDIR.into()),
        attributes => attributes?,
    };
    refuse_root_directory(&before)?;
    let directory = match open_unlocking(dir, &root) {
        Err(Error::Os(Errno::NOENT)) => return Ok(None),
        directory => Arc::new(directory?),
    };
    if Attributes::of(directory.as_fd())?.identity() != before.identity() {
        return Err(Errno::STALE.into());
    }
    let outcome = empty(control, Arc::clone(&directory));
    let restored = set_permissions(directory.as_fd(), |_| before.permissions());
    outcome
        .and_then(|failure| if failure.is_some() { Ok(failure) } else { restored.map(|()| None) })
}

/// Drops endings that would make the kernel follow a link in the last component.
fn without_trailing(path: &CStr, endings: &[&[u8]]) -> Result<CString> {
    let mut bytes = path.to_bytes();
    while let Some(shorter) = endings.iter().find_map(|ending| bytes.strip_suffix(*ending))
        && !shorter.is_empty()
    {
        bytes = shorter;
    }
    CString::new(bytes).ok().filter(|path| !path.is_empty()).ok_or(Errno::INVAL.into())
}

fn refuse_root_directory(attributes: &Attributes) -> Result<()> {
    let root = Attributes::at(CWD, c"/", Links::Keep)?;
    if attributes.identity() == root.identity() { Err(Error::RootDirectory) } else { Ok(()) }
}

fn empty(control: &mut Control<'_>, directory: Arc<OwnedFd>) -> Result<Option<Failure>> {
    let was_shared = AtomicBool::new(false);
    let pass = |control: &mut Control<'_>| {
        let rules =
            Rules { reading: Reading::Whole, links: Links::Keep, threads: control.threads() };
        let first_failure = OnceLock::new();
        let whole = Descent::new(Arc::clone(&directory), (), rules)?;
        crew::run(control, whole, &|descent, hand| {
            delete_all(descent, hand, &first_failure, &was_shared)
        })?;
        Ok(first_failure.into_inner())
    };
    match pass(control)? {
        Some(_) if was_shared.load(Ordering::Relaxed) => {
            crate::file::seek(directory.as_fd(), rustix::fs::SeekFrom::Start(0))?;
            pass(&mut control.alone())
        }
        failure => Ok(failure),
    }
}

fn delete_all(
    mut descent: Descent<()>,
    hand: &mut Hand<'_, Descent<()>>,
    first_failure: &OnceLock<Failure>,
    was_shared: &AtomicBool,
) -> Result<()> {
    loop {
        let step = descent.advance()?;
        let outcome = match step {
            Step::Done => return Ok(()),
            Step::Failed(errno) => Err(errno.into()),
            Step::Left => Doomed::current(&descent).0.remove(Kind::DIRECTORY),
            Step::Entry => {
                let (entry, kind) = Doomed::current(&descent);
                let opened = entry.remove_or_open(kind);
                opened.and_then(|opened| opened.map_or(Ok(()), |child| descent.enter(child, ())))
            }
        };
        if let Err(error) = outcome {
            let errno = error.of_entry()?;
            if first_failure.get().is_none() {
                let path = match step {
                    Step::Failed(_) => descent.directory_path()?,
                    _ => descent.entry_path()?,
                };
                first_failure.get_or_init(|| Failure { path, errno });
            }
        }
        hand.tick()?;
        if hand.wants_offer()
            && let Some(share) = descent.split()?
        {
            was_shared.store(true, Ordering::Relaxed);
            hand.offer(share);
        }
    }
}

/// A name to be removed.
struct Doomed<'a> {
    dir: BorrowedFd<'a>,
    name: &'a CStr,
    /// False for the root, whose parent is outside the tree.
    may_unlock_parent: bool,
}

impl<'a> Doomed<'a> {
    fn current(descent: &'a Descent<()>) -> (Self, Kind) {
        let (dir, kind, name) = descent.current();
        (Doomed { dir, name, may_unlock_parent: true }, kind)
    }

    /// Removes the entry, or opens it if it is a directory that is not empty.
    fn remove_or_open(&self, mut kind: Kind) -> Result<Option<OwnedFd>> {
        for _ in 0..MOST_ATTEMPTS {
            match self.remove(kind) {
                Err(Error::Os(Errno::NOTEMPTY)) => {}
                removed => return removed.map(|()| None),
            }
            match open_unlocking(self.dir, self.name) {
                Err(error) if error.is_no_longer_a_directory() => kind = Kind::UNKNOWN,
                opened => return opened.map(Some),
            }
        }
        Err(Errno::NOTEMPTY.into())
    }

    /// Removes the entry, whatever it is by now. `kind` says which call to try first.
    fn remove(&self, kind: Kind) -> Result<()> {
        let (mut as_directory, mut may_unlock) = (kind == Kind::DIRECTORY, self.may_unlock_parent);
        for _ in 0..MOST_ATTEMPTS {
            let remove = if as_directory { calls::rmdir } else { calls::unlink };
            match remove(self.dir, self.name) {
                Ok(()) | Err(Error::Os(Errno::NOENT)) => return Ok(()),
                Err(Error::Os(Errno::NOTDIR)) if as_directory => as_directory = false,
                Err(Error::Os(UNLINKED_A_DIRECTORY)) if !as_directory => as_directory = true,
                Err(Error::Os(Errno::ACCESS)) if may_unlock => {
                    may_unlock = false;
                    set_permissions(self.dir, |old| old | 0o700).map_err(locked_out)?;
                }
                Err(error) => return Err(error),
            }
        }
        Err(UNLINKED_A_DIRECTORY.into())
    }
}

fn open_unlocking(dir: BorrowedFd<'_>, name: &CStr) -> Result<OwnedFd> {
    match open_directory(dir, name, Links::Keep) {
        Err(Error::Os(Errno::ACCESS)) => {
            platform::unlock_directory(dir, name).map_err(locked_out)?;
            open_directory(dir, name, Links::Keep)
        }
        opened => opened,
    }
}

/// Someone else's directory cannot be unlocked. The cause to report is that it is locked.
fn locked_out(error: Error) -> Error {
    if error == Error::Os(Errno::PERM) { Errno::ACCESS.into() } else { error }
}

fn set_permissions(directory: BorrowedFd<'_>, change: impl Fn(u32) -> u32) -> Result<()> {
    let old = Attributes::of(directory)?.permissions();
    if change(old) == old {
        return Ok(());
    }
    retry(|| rustix::fs::fchmod(directory, calls::mode(change(old))))
}
