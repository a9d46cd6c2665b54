//! macOS.

use crate::error::{last_errno, retry};
use crate::mount::Mount;
use crate::{Attributes, Kind, Links, Listing, Result, access, calls};
use rustix::fs::{self, AtFlags, Dir, Mode, OFlags};
use rustix::io::Errno;
use std::ffi::CStr;
use std::os::fd::{AsRawFd, BorrowedFd, OwnedFd};

/// How to open a directory that is only searched. `O_SEARCH` would need macOS 13.
pub const ANCHOR: OFlags = OFlags::RDONLY;
/// Numbers of their own here, for errors that have one name on Linux.
pub const ERRNO_ALIASES: &[(i32, &str)] =
    &[(libc::ENOATTR, "ENODATA"), (libc::EOPNOTSUPP, "ENOTSUP")];
pub const NARROWEST_USAGE: libc::c_int = libc::RUSAGE_SELF;
pub const NO_SUCH_XATTR: Errno = Errno::NOATTR;
/// `XATTR_MAXSIZE`.
pub const LARGEST_XATTR: usize = i32::MAX as usize;

/// Reads an open directory through a `DIR` on a duplicate of its descriptor.
#[derive(Default)]
pub struct Reader {
    stream: Option<Dir>,
    given: usize,
}

impl Reader {
    /// Appends a bounded number of entries. False at the end.
    pub fn read(&mut self, directory: BorrowedFd<'_>, listing: &mut Listing) -> Result<bool> {
        let stream = match &mut self.stream {
            Some(stream) => stream,
            unopened => {
                unopened.insert(retry(|| Dir::new(rustix::io::fcntl_dupfd_cloexec(directory, 0)?))?)
            }
        };
        for _ in 0..512 {
            match stream.read() {
                None | Some(Err(Errno::NOENT)) => return Ok(false),
                // rustix ends a stream at its first error, so the place is set again.
                Some(Err(Errno::INTR)) => {
                    stream.rewind();
                    for _ in 0..self.given {
                        stream.read();
                    }
                    continue;
                }
                Some(Err(errno)) => return Err(errno.into()),
                Some(Ok(entry)) => listing.push(entry.file_type().into(), entry.file_name())?,
            }
            self.given += 1;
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
        _ => Err(last_errno()),
    }
}

/// `fsync` stops at the drive's cache here. File systems without `F_FULLFSYNC` have only that.
pub fn sync(file: BorrowedFd<'_>) -> rustix::io::Result<()> {
    match fs::fcntl_fullfsync(file) {
        Err(Errno::NOTSUP | Errno::OPNOTSUPP | Errno::NOTTY | Errno::INVAL) => fs::fsync(file),
        synced => synced,
    }
}

#[allow(unsafe_code)]
pub fn name_this_thread(name: &CStr) {
    // SAFETY: the call reads the C string.
    unsafe { libc::pthread_setname_np(name.as_ptr()) };
}

/// `clonefile` cannot fill a file that is already open.
pub fn reflink(_source: BorrowedFd<'_>, _target: BorrowedFd<'_>) -> bool {
    false
}

pub fn copy_in_kernel(_source: BorrowedFd<'_>, _target: BorrowedFd<'_>, _most: u64) -> u64 {
    0
}

pub fn punch_hole(_file: BorrowedFd<'_>, _start: u64, _len: u64) -> bool {
    false
}

/// There is no way to ask past a cache.
pub fn fresh_attributes(file: BorrowedFd<'_>) -> Result<(Attributes, u64)> {
    super::cached_attributes(file)
}

/// There are no bind mounts.
pub fn mount_of(file: BorrowedFd<'_>) -> Result<Mount> {
    Ok(Mount::Device(Attributes::of(file)?.identity().device))
}

/// A file's ACL, held as the open file.
pub struct Acl(OwnedFd);

impl Acl {
    /// Follows a link.
    pub fn of(dir: BorrowedFd<'_>, name: &CStr) -> Result<Self> {
        calls::open(dir, name, OFlags::RDONLY | OFlags::NONBLOCK, 0).map(Acl)
    }

    /// Entries name their users and groups, so only the mode depends on the owning group.
    pub fn for_another_group(&mut self, permissions: u32) -> u32 {
        access::for_another_group(permissions)
    }

    #[allow(unsafe_code)]
    pub fn apply(&self, file: BorrowedFd<'_>) -> Result<()> {
        let (from, to) = (self.0.as_raw_fd(), file.as_raw_fd());
        // SAFETY: both descriptors are open, and the state may be null.
        let copy =
            || match unsafe { libc::fcopyfile(from, to, std::ptr::null_mut(), libc::COPYFILE_ACL) }
            {
                0 => Ok(()),
                _ => Err(last_errno()),
            };
        retry(copy).or_else(|error| if error.is_unsupported() { Ok(()) } else { Err(error) })
    }
}

/// Adds `u+rwx` to a directory that cannot be opened, never through a link.
pub fn unlock_directory(dir: BorrowedFd<'_>, name: &CStr, mount: Option<Mount>) -> Result<()> {
    let attributes = Attributes::at(dir, name, Links::Keep)?;
    if attributes.kind() != Kind::DIRECTORY {
        return Err(Errno::NOTDIR.into());
    } else if mount.is_some_and(|mount| mount != Mount::Device(attributes.identity().device)) {
        return Err(Errno::BUSY.into());
    }
    let mode = calls::mode(attributes.permissions() | 0o700);
    retry(|| fs::chmodat(dir, name, mode, AtFlags::SYMLINK_NOFOLLOW))
}
