//! Keeping tree work inside one mount. The order in which a system reports errors is not relied
//! on: each directory is asked after it has been opened.

use super::attributes::{Kind, Links};
use super::calls::open_directory;
use super::platform;
use crate::base::{Errno, Error, Result};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

/// What tells one mount from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MountGuard {
    /// Also tells a bind mount from its source.
    #[cfg(target_os = "linux")]
    Id(u64),
    Device(i64),
}

impl MountGuard {
    pub fn of(file: BorrowedFd<'_>) -> Result<Self> {
        platform::mount_of(file)
    }

    /// `EBUSY`, as from `rmdir`, if `file` is in another mount.
    pub fn check(self, file: BorrowedFd<'_>) -> Result<()> {
        if MountGuard::of(file)? == self { Ok(()) } else { Err(Errno::BUSY.into()) }
    }
}

/// Opens a directory that is neither a link nor, if one is given, outside `mount`. It gets the
/// owner's permissions back if it cannot be opened without.
pub(crate) fn open_unlocking(
    dir: BorrowedFd<'_>,
    name: &CStr,
    mount: Option<MountGuard>,
) -> Result<OwnedFd> {
    let directory = match open_directory(dir, name, Links::Keep) {
        Err(Error::Os(Errno::ACCESS)) => {
            platform::chmod_unopened((dir, name), Kind::DIRECTORY, mount, |old| old | 0o700)
                .map_err(Error::into_access_denied)?;
            open_directory(dir, name, Links::Keep)
        }
        opened => opened,
    }?;
    mount.map_or(Ok(()), |mount| mount.check(directory.as_fd())).map(|()| directory)
}
