//! Opening files and directories.

use super::attributes::Links;
use super::permissions::to_mode;
use crate::base::{Result, retry};
use rustix::fs::{self, OFlags};
use std::ffi::CStr;
use std::os::fd::{BorrowedFd, OwnedFd};

/// Opens a file, close-on-exec. `permissions` apply if it is created.
pub fn open_file(
    dir: BorrowedFd<'_>,
    path: &CStr,
    flags: OFlags,
    permissions: u32,
) -> Result<OwnedFd> {
    let flags = flags | OFlags::CLOEXEC | OFlags::NOCTTY;
    retry(|| fs::openat(dir, path, flags, to_mode(permissions)))
}

/// Makes a regular file that did not exist, and opens it for writing.
pub(crate) fn create_file(dir: BorrowedFd<'_>, path: &CStr, permissions: u32) -> Result<OwnedFd> {
    open_file(dir, path, OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL, permissions)
}

/// Opens a file for reading, without waiting for a writer if it turns out to be a pipe.
pub fn open_nonblocking(dir: BorrowedFd<'_>, path: &CStr, links: Links) -> Result<OwnedFd> {
    open_file(dir, path, OFlags::RDONLY | OFlags::NONBLOCK | links.open_flags(), 0)
}

/// Opens a directory so that it can be listed.
pub fn open_directory(dir: BorrowedFd<'_>, path: &CStr, links: Links) -> Result<OwnedFd> {
    open_file(dir, path, OFlags::RDONLY | OFlags::DIRECTORY | links.open_flags(), 0)
}
