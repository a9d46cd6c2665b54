//! Writing a whole file, in place or atomically.

use crate::calls::{self, RenameFlags, open};
use crate::error::retry;
use crate::file::{close, sync};
use crate::path::split_parent;
use crate::{Attributes, Errno, Error, Kind, Links, Result};
use rustix::fs::{self, OFlags};
use std::ffi::{CStr, CString};
use std::hash::{BuildHasher, RandomState};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

/// Creates or empties a file, and lets `fill` write it.
pub fn write(
    dir: BorrowedFd<'_>,
    path: &CStr,
    fill: impl FnOnce(BorrowedFd<'_>) -> Result<()>,
) -> Result<()> {
    let file = open(dir, path, OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC, 0o666)?;
    fill(file.as_fd())?;
    close(file)
}

/// Lets `fill` write a temporary file beside `path`, flushes it and renames it to `path`.
/// The rename is the last step, so after an error the old contents are whole.
pub fn write_atomically(
    dir: BorrowedFd<'_>,
    path: &CStr,
    fill: impl FnOnce(BorrowedFd<'_>) -> Result<()>,
) -> Result<()> {
    let old = match Attributes::at(dir, path, Links::Keep) {
        Ok(old) if old.kind() == Kind::DIRECTORY => return Err(Errno::ISDIR.into()),
        Ok(old) if old.kind() == Kind::FILE => Some(old),
        Ok(old) if old.kind() == Kind::SYMLINK => None,
        // The rename would put a regular file in the place of `/dev/null`.
        Ok(_) => return Err(Errno::INVAL.into()),
        Err(Error::Os(Errno::NOENT)) => None,
        Err(error) => return Err(error),
    };
    let (parent, name) = split_parent(path).unwrap_or((b"", path));
    let parent = if parent.is_empty() { None } else { Some(calls::open_anchor(dir, parent)?) };
    let dir = parent.as_ref().map_or(dir, AsFd::as_fd);
    if name.is_empty() || name.to_bytes().ends_with(b"/") {
        return Err(Errno::NOENT.into());
    }

    let (file, temporary) = create_temporary(dir, if old.is_some() { 0o600 } else { 0o666 })?;
    let replace = || {
        fill(file.as_fd())?;
        if let Some(old) = old {
            inherit_access(file.as_fd(), &old)?;
        }
        sync(file.as_fd())?;
        close(file)?;
        calls::rename((dir, &temporary), (dir, name), RenameFlags::empty())
    };
    replace().inspect_err(|_| {
        // The first error is the one to report.
        let _ = calls::unlink(dir, &temporary);
    })
}

fn create_temporary(dir: BorrowedFd<'_>, permissions: u32) -> Result<(OwnedFd, CString)> {
    for attempt in 0..100 {
        let name = format!(".nulpad-{:016x}.tmp", RandomState::new().hash_one(attempt));
        let name = CString::new(name).map_err(|_| Errno::INVAL)?;
        match open(dir, &name, OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL, permissions) {
            Err(Error::Os(Errno::EXIST)) => {}
            opened => return Ok((opened?, name)),
        }
    }
    Err(Errno::EXIST.into())
}

/// Gives `file` the permissions of `old`, and its group and user as far as the caller may.
fn inherit_access(file: BorrowedFd<'_>, old: &Attributes) -> Result<()> {
    let (user, group) = calls::owner(old.user_and_group());
    let change = |user, group| match retry(|| fs::fchown(file, user, group)) {
        Err(Error::Os(Errno::PERM | Errno::INVAL | Errno::NOTSUP)) => Ok(false),
        changed => changed.map(|()| true),
    };
    let mut permissions = old.permissions();
    if !change(user, group)? {
        // Set-id bits must not pass to another owner, nor the group's rights to another group.
        permissions &= if change(None, group)? { 0o777 } else { 0o707 | (permissions & 7) << 3 };
    }
    retry(|| fs::fchmod(file, calls::mode(permissions)))
}
