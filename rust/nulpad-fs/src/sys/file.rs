//! Calls on an open file.

use super::attributes::Kind;
use super::platform;
use crate::base::{Errno, Result, retry};
use rustix::fs;
use std::mem::MaybeUninit;
use std::os::fd::{BorrowedFd, IntoRawFd, OwnedFd};

pub use rustix::fs::SeekFrom;

/// One `read` of up to `most` bytes. The result is empty at the end of the file.
pub fn read<'a>(file: BorrowedFd<'_>, buffer: &'a mut Vec<u8>, most: usize) -> Result<&'a [u8]> {
    buffer.clear();
    buffer.try_reserve_exact(most)?;
    let len = read_into(file, &mut buffer.spare_capacity_mut()[..most])?;
    // SAFETY: `read_into` initialised that many bytes.
    #[allow(unsafe_code)]
    unsafe {
        buffer.set_len(len);
    }
    Ok(buffer)
}

/// One `read`. Returns how many bytes of `space` that initialised.
pub fn read_into(file: BorrowedFd<'_>, space: &mut [MaybeUninit<u8>]) -> Result<usize> {
    retry(|| rustix::io::read(file, &mut *space).map(|(filled, _)| filled.len()))
}

/// One `write`. Returns the count, which is 0 only if `bytes` is empty.
pub fn write(file: BorrowedFd<'_>, bytes: &[u8]) -> Result<usize> {
    match retry(|| rustix::io::write(file, bytes))? {
        0 if !bytes.is_empty() => Err(Errno::IO.into()),
        written => Ok(written),
    }
}

/// Writes every byte, going on after short writes.
pub fn write_all(file: BorrowedFd<'_>, mut bytes: &[u8]) -> Result<()> {
    while !bytes.is_empty() {
        bytes = &bytes[write(file, bytes)?..];
    }
    Ok(())
}

/// Moves the file's position, and returns the new one.
pub fn seek(file: BorrowedFd<'_>, to: SeekFrom) -> Result<u64> {
    retry(|| fs::seek(file, to))
}

/// The current size, bypassing any attribute cache. A block device's is found by
/// seeking, so nobody else may use the position meanwhile.
pub fn size(file: BorrowedFd<'_>) -> Result<u64> {
    let (attributes, _) = platform::fresh_attributes(file)?;
    if attributes.kind() != Kind::BLOCK_DEVICE {
        return Ok(attributes.size() as u64);
    }
    let position = seek(file, SeekFrom::Current(0))?;
    let end = seek(file, SeekFrom::End(0))?;
    seek(file, SeekFrom::Start(position)).map(|_| end)
}

/// How many bytes wait in a pipe or a terminal, or 0 if the file cannot tell.
pub fn pending(file: BorrowedFd<'_>) -> u64 {
    rustix::io::ioctl_fionread(file).unwrap_or(0)
}

/// Truncates or extends the file.
pub fn set_size(file: BorrowedFd<'_>, size: u64) -> Result<()> {
    retry(|| fs::ftruncate(file, size))
}

/// Flushes the file to its device.
pub fn sync(file: BorrowedFd<'_>) -> Result<()> {
    retry(|| platform::sync(file))
}

/// Sets the file's permissions.
pub fn chmod(file: BorrowedFd<'_>, permissions: u32) -> Result<()> {
    retry(|| fs::fchmod(file, super::permissions::to_mode(permissions)))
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
