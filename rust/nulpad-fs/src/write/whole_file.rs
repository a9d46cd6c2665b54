//! Writing a whole file, in place or atomically.

use super::access::Access;
use super::entry_copier::discard;
use super::temporary::TempFile;
use crate::base::{Result, split_parent, unless_refused};
use crate::sys::platform::Acl;
use crate::sys::{calls, create_file, file, open_file, set_permissions};
use rustix::fs::OFlags;
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd};

/// Creates or empties a file, and lets `fill` write it.
pub fn write(
    dir: BorrowedFd<'_>,
    path: &CStr,
    fill: impl FnOnce(BorrowedFd<'_>) -> Result<()>,
) -> Result<()> {
    let file = open_file(dir, path, OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC, 0o666)?;
    fill(file.as_fd())?;
    file::close(file)
}

/// Makes a file that did not exist, and lets `fill` write it. Leaves nothing if it fails.
pub fn create(
    dir: BorrowedFd<'_>,
    name: &CStr,
    fill: impl FnOnce(BorrowedFd<'_>) -> Result<()>,
) -> Result<()> {
    let file = create_file(dir, name, 0o666)?;
    fill(file.as_fd()).and_then(|()| file::close(file)).inspect_err(|_| discard((dir, name)))
}

/// Lets `fill` write a temporary file beside `path`, flushes it and renames it to `path`.
/// The rename is the last step, so after an error the old contents are whole.
///
/// With an `owner`, the file gets that, the old file's ACL and `permissions`, as far as it may.
/// Without one it is a new file like any other, made with `permissions`.
pub fn write_atomically(
    dir: BorrowedFd<'_>,
    path: &CStr,
    permissions: u32,
    owner: Option<(u32, u32)>,
    fill: impl FnOnce(BorrowedFd<'_>) -> Result<()>,
) -> Result<()> {
    let (parent, name) = split_parent(path).unwrap_or((b"", path));
    let parent = if parent.is_empty() { None } else { Some(calls::open_for_lookup(dir, parent)?) };
    let dir = parent.as_ref().map_or(dir, AsFd::as_fd);
    let create = |permissions| TempFile::make(dir, |name| create_file(dir, name, permissions));
    let ((temporary, file), permissions) = match owner {
        None => (create(permissions)?, 0),
        Some(owner) => {
            let mut old = Access { owner, permissions, acl: unless_refused(Acl::of(dir, name))? };
            let mut made = create(old.permissions & 0o600)?;
            let permissions = old.pass_to(made.1.as_fd())?;
            if !set_permissions(made.1.as_fd(), permissions & 0o777)? {
                // This file system has no `chmod`, so make the file again with the final
                // permissions.
                made = create(permissions & 0o777)?;
                old.pass_to(made.1.as_fd())?;
            }
            (made, permissions)
        }
    };
    fill(file.as_fd())?;
    // Writing clears the set-id bits.
    if permissions > 0o777 {
        set_permissions(file.as_fd(), permissions)?;
    }
    file::sync(file.as_fd())?;
    file::close(file)?;
    temporary.rename(name)
}
