//! Linux.

use crate::error::retry;
use crate::{Attributes, Error, Listing, Result, calls};
use rustix::fs::{self, FileType, Mode, OFlags, RawDir};
use rustix::io::Errno;
use std::ffi::CStr;
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};

/// How to open a directory that is only searched.
pub const ANCHOR: OFlags = OFlags::PATH;
pub const UNLINKED_A_DIRECTORY: Errno = Errno::ISDIR;
pub const NO_SUCH_XATTR: Errno = Errno::NODATA;
/// `XATTR_SIZE_MAX` and `XATTR_LIST_MAX`.
pub const LARGEST_XATTR: usize = 65536;

/// Reads an open directory. The position is the descriptor's own.
#[derive(Default)]
pub struct Reader(());

impl Reader {
    /// Appends what one `getdents64` gives. False at the end.
    #[inline(never)]
    pub fn read(&mut self, directory: BorrowedFd<'_>, listing: &mut Listing) -> Result<bool> {
        let mut buffer = [MaybeUninit::uninit(); 16 * 1024];
        let mut records = RawDir::new(directory, &mut buffer);
        loop {
            match records.next() {
                // ENOENT: the directory was removed while open, so it is empty.
                None | Some(Err(Errno::NOENT)) => return Ok(false),
                Some(Err(Errno::INTR)) => continue,
                Some(Err(errno)) => return Err(errno.into()),
                Some(Ok(entry)) => listing.push(entry.file_type().into(), entry.file_name())?,
            }
            if records.is_buffer_empty() {
                return Ok(true);
            }
        }
    }
}

pub fn mkfifo(dir: BorrowedFd<'_>, path: &CStr, mode: Mode) -> rustix::io::Result<()> {
    fs::mknodat(dir, path, FileType::Fifo, mode, 0)
}

pub fn sync(file: BorrowedFd<'_>) -> rustix::io::Result<()> {
    fs::fsync(file)
}

/// Copies as much as the kernel will, and says whether that is known to be everything. The plain
/// loop goes on from both files' positions, and meets any real error again.
pub fn copy_in_kernel(source: BorrowedFd<'_>, target: BorrowedFd<'_>) -> bool {
    if fs::ioctl_ficlone(target, source).is_ok() {
        return true;
    }
    // A result of 0 proves nothing: some kernels give it for files in /proc.
    while let Ok(1..) = retry(|| fs::copy_file_range(source, None, target, None, 1 << 30)) {}
    false
}

/// Adds `u+rwx` to a directory that cannot be opened, never through a link.
pub fn unlock_directory(dir: BorrowedFd<'_>, name: &CStr) -> Result<()> {
    let pinned = calls::open(dir, name, OFlags::PATH | OFlags::DIRECTORY | OFlags::NOFOLLOW, 0)?;
    let old = Attributes::of(pinned.as_fd())?.permissions();
    let mode = calls::mode(old | 0o700);
    // `fchmod` refuses an `O_PATH` descriptor, but its name in /proc leads to the same inode.
    let alias = format!("/proc/self/fd/{}", pinned.as_raw_fd());
    match retry(|| fs::chmod(&alias, mode)) {
        Err(Error::Os(Errno::NOENT)) => Ok(chmod_pinned(pinned.as_fd(), mode)?),
        changed => changed,
    }
}

/// `fchmodat2` from Linux 6.6, for systems without /proc.
#[allow(unsafe_code)]
fn chmod_pinned(file: BorrowedFd<'_>, mode: Mode) -> rustix::io::Result<()> {
    const FCHMODAT2: libc::c_long = 452;
    // SAFETY: the call reads the empty C string and writes no memory.
    let status = unsafe {
        libc::syscall(FCHMODAT2, file.as_raw_fd(), c"".as_ptr(), mode.bits(), libc::AT_EMPTY_PATH)
    };
    // Whatever stopped the repair, the cause to report is that the directory is locked.
    if status == 0 { Ok(()) } else { Err(Errno::ACCESS) }
}
