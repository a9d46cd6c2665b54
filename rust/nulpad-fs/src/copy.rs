//! Copying what a file holds.

use crate::calls::open;
use crate::file::{close, read, set_size, write_all};
use crate::{Attributes, Errno, Kind, Result, platform};
use rustix::fs::OFlags;
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd};

/// Copies a file's contents, following links. A new file gets the source's permissions.
pub fn copy(dir: BorrowedFd<'_>, from: &CStr, to: &CStr) -> Result<()> {
    let source = open(dir, from, OFlags::RDONLY, 0)?;
    let original = Attributes::of(source.as_fd())?;
    if original.kind() == Kind::DIRECTORY {
        return Err(Errno::ISDIR.into());
    }
    let mut buffer = Vec::new();
    buffer.try_reserve_exact(COPY_BUFFER)?;
    // Not `O_TRUNC`: only the open file can tell whether it is the source.
    let target = open(dir, to, OFlags::WRONLY | OFlags::CREATE, original.permissions() & 0o777)?;
    let existing = Attributes::of(target.as_fd())?;
    if existing.identity() == original.identity() {
        return Ok(());
    }
    if existing.kind() == Kind::FILE && existing.size() > 0 {
        set_size(target.as_fd(), 0)?;
    }
    if !platform::copy_in_kernel(source.as_fd(), target.as_fd()) {
        while !read(source.as_fd(), &mut buffer, COPY_BUFFER)?.is_empty() {
            write_all(target.as_fd(), &buffer)?;
        }
    }
    close(target)
}

const COPY_BUFFER: usize = 64 * 1024;
