//! Keeping work on a tree inside one mount, so that a delete never empties a mounted file system.

use super::attributes::{Kind, Links};
use super::open::open_directory;
use super::platform;
use super::platform::MountId;
use crate::base::{Errno, Error, Result};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

/// The mount that the work started in.
///
/// Each directory is checked after it has been opened. `rmdir` is not relied on to report a mount
/// point, because systems differ in which error they report first.
#[derive(Clone, Copy)]
pub(crate) struct MountGuard(MountId);

impl MountGuard {
    pub fn of(file: BorrowedFd<'_>) -> Result<Self> {
        platform::mount_of(file).map(MountGuard)
    }

    /// `EBUSY`, as from `rmdir`, if `file` is in another mount.
    pub fn check(self, file: BorrowedFd<'_>) -> Result<()> {
        if platform::mount_of(file)? == self.0 { Ok(()) } else { Err(Errno::BUSY.into()) }
    }
}

/// Opens a directory, never through a symlink and never outside `guard`'s mount. If its
/// permissions forbid that, its owner is given `rwx` first.
pub(crate) fn open_unlocking(
    dir: BorrowedFd<'_>,
    name: &CStr,
    guard: Option<MountGuard>,
) -> Result<OwnedFd> {
    let directory = match open_directory(dir, name, Links::Keep) {
        Err(Error::Os(Errno::ACCESS)) => {
            let mount = guard.map(|guard| guard.0);
            platform::chmod_unopened((dir, name), Kind::DIRECTORY, mount, |old| old | 0o700)
                .map_err(Error::into_access_denied)?;
            open_directory(dir, name, Links::Keep)
        }
        opened => opened,
    }?;
    guard.map_or(Ok(()), |guard| guard.check(directory.as_fd())).map(|()| directory)
}
