//! Keeping work on a tree inside one mount, so that a delete never empties a mounted file system.

use super::attributes::{Kind, Links};
use super::open::open_directory;
use super::platform;
use super::platform::MountId;
use crate::base::{Errno, Error, Result};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

/// A number that is not negative, and tells an open file's mount from any other.
pub fn mount_of(file: BorrowedFd<'_>) -> Result<MountId> {
    platform::mount_of(file)
}

/// Opens a directory, never through a symlink. If its permissions forbid that, its owner is given
/// `rwx` first. One that is not in `mount` gives `EBUSY`, as from `rmdir`, which cannot be relied
/// on for this because systems differ in which error they report first.
pub fn open_unlocking(dir: BorrowedFd<'_>, name: &CStr, mount: Option<MountId>) -> Result<OwnedFd> {
    let directory = match open_directory(dir, name, Links::Keep) {
        Err(Error::Os(Errno::ACCESS)) => {
            platform::chmod_unopened((dir, name), Kind::DIRECTORY, mount, |old| old | 0o700)
                .map_err(Error::into_access_denied)?;
            open_directory(dir, name, Links::Keep)
        }
        opened => opened,
    }?;
    match mount {
        Some(mount) if mount_of(directory.as_fd())? != mount => Err(Errno::BUSY.into()),
        _ => Ok(directory),
    }
}
