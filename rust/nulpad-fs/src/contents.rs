//! Reading, writing and copying what files hold.

use crate::calls::{self, RenameFlags, open};
use crate::error::retry;
use crate::{Attributes, Errno, Error, Kind, Links, Result, platform};
use nulpad::Slice;
use rustix::fs::{self, OFlags};
use std::ffi::{CStr, CString};
use std::hash::{BuildHasher, RandomState};
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, BorrowedFd, IntoRawFd, OwnedFd};

pub use rustix::fs::SeekFrom;

/// Reads once, and returns what came. Nothing comes at the end of the file.
pub fn read<'a>(file: BorrowedFd<'_>, buffer: &'a mut Vec<u8>, most: usize) -> Result<&'a [u8]> {
    buffer.clear();
    buffer.try_reserve_exact(most)?;
    let space: &mut [MaybeUninit<u8>] = &mut buffer.spare_capacity_mut()[..most];
    let len = retry(|| rustix::io::read(file, &mut *space).map(|(filled, _)| filled.len()))?;
    // SAFETY: `read` initialised that many bytes.
    #[allow(unsafe_code)]
    unsafe {
        buffer.set_len(len);
    }
    Ok(buffer)
}

/// Writes every byte, going on after short writes.
pub fn write_all(file: BorrowedFd<'_>, mut bytes: &[u8]) -> Result<()> {
    while !bytes.is_empty() {
        match retry(|| rustix::io::write(file, bytes))? {
            0 => return Err(Errno::IO.into()),
            written => bytes = &bytes[written..],
        }
    }
    Ok(())
}

/// Moves the file's position, and returns the new one.
pub fn seek(file: BorrowedFd<'_>, to: SeekFrom) -> Result<u64> {
    retry(|| fs::seek(file, to))
}

/// Cuts or extends the file.
pub fn set_size(file: BorrowedFd<'_>, size: u64) -> Result<()> {
    retry(|| fs::ftruncate(file, size))
}

/// Flushes the file to its device.
pub fn sync(file: BorrowedFd<'_>) -> Result<()> {
    retry(|| platform::sync(file))
}

/// Closes the file and reports what dropping it would hide, such as a late `ENOSPC` on NFS.
#[allow(unsafe_code)]
pub fn close(file: OwnedFd) -> Result<()> {
    // SAFETY: the descriptor is ours and is not used again.
    match unsafe { rustix::io::try_close(file.into_raw_fd()) } {
        // The descriptor is released even so. A retry could close another thread's file.
        Err(Errno::INTR) => Ok(()),
        closed => Ok(closed?),
    }
}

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

/// Splits a path after its last slash. `None` if it has no slash, or nothing follows the last.
#[inline]
pub(crate) fn split_parent(path: &CStr) -> Option<(&[u8], &CStr)> {
    let name = Slice::from(path).base_name().as_c_str()?;
    let parent = &path.to_bytes()[..path.count_bytes() - name.count_bytes()];
    (!parent.is_empty() && !name.is_empty()).then_some((parent, name))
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
