//! macOS.

use crate::error::retry;
use crate::{Attributes, Kind, Links, Listing, Result, calls};
use rustix::fs::{self, AtFlags, Dir, Mode, OFlags};
use rustix::io::Errno;
use std::ffi::CStr;
use std::os::fd::{AsRawFd, BorrowedFd};

/// How to open a directory that is only searched. `O_SEARCH` would need macOS 13.
pub const ANCHOR: OFlags = OFlags::RDONLY;
pub const UNLINKED_A_DIRECTORY: Errno = Errno::PERM;
pub const NO_SUCH_XATTR: Errno = Errno::NOATTR;
/// `XATTR_MAXSIZE`.
pub const LARGEST_XATTR: usize = i32::MAX as usize;

/// Reads an open directory through a `DIR` on a duplicate of its descriptor.
#[derive(Default)]
pub struct Reader(Option<Dir>);

impl Reader {
    /// Appends a bounded number of entries. False at the end.
    pub fn read(&mut self, directory: BorrowedFd<'_>, listing: &mut Listing) -> Result<bool> {
        let stream = match &mut self.0 {
            Some(stream) => stream,
            unopened => unopened.insert(Dir::new(rustix::io::fcntl_dupfd_cloexec(directory, 0)?)?),
        };
        for _ in 0..512 {
            match stream.read() {
                None | Some(Err(Errno::NOENT)) => return Ok(false),
                Some(Err(errno)) => return Err(errno.into()),
                Some(Ok(entry)) => listing.push(entry.file_type().into(), entry.file_name())?,
            }
        }
        Ok(true)
    }
}

/// `mkfifoat` would need macOS 13, so a path relative to a directory handle is unsupported.
#[allow(unsafe_code)]
pub fn mkfifo(dir: BorrowedFd<'_>, path: &CStr, mode: Mode) -> rustix::io::Result<()> {
    if dir.as_raw_fd() != libc::AT_FDCWD && !path.to_bytes().starts_with(b"/") {
        return Err(Errno::NOTSUP);
    }
    // SAFETY: the call reads the C string and writes no memory.
    match unsafe { libc::mkfifo(path.as_ptr(), mode.bits()) } {
        0 => Ok(()),
        _ => Err(Errno::from_io_error(&std::io::Error::last_os_error()).unwrap_or(Errno::IO)),
    }
}

/// `fsync` stops at the drive's cache here. File systems without `F_FULLFSYNC` have only that.
pub fn sync(file: BorrowedFd<'_>) -> rustix::io::Result<()> {
    match fs::fcntl_fullfsync(file) {
        Err(Errno::NOTSUP | Errno::NOTTY | Errno::INVAL) => fs::fsync(file),
        synced => synced,
    }
}

/// `clonefile` cannot fill a file that is already open, so the plain loop does all of the work.
pub fn copy_in_kernel(_source: BorrowedFd<'_>, _target: BorrowedFd<'_>) -> bool {
    false
}

/// Adds `u+rwx` to a directory that cannot be opened, never through a link.
pub fn unlock_directory(dir: BorrowedFd<'_>, name: &CStr) -> Result<()> {
    let attributes = Attributes::at(dir, name, Links::Keep)?;
    if attributes.kind() != Kind::DIRECTORY {
        return Err(Errno::NOTDIR.into());
    }
    let mode = calls::mode(attributes.permissions() | 0o700);
    retry(|| fs::chmodat(dir, name, mode, AtFlags::SYMLINK_NOFOLLOW))
}
