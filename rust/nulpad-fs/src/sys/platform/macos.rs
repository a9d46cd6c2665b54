//! The macOS versions of the calls that differ between systems.

use super::MountId;
use crate::base::{
    Errno, Error, PATH_MAX, PathAt, Result, StackCString, last_errno, retry, unless_refused,
};
use crate::sys::attributes::{Attributes, Kind, Links};
use crate::sys::listing::Listing;
use crate::sys::open::{open_file, open_nonblocking};
use crate::sys::permissions::{for_another_group, to_mode};
use rustix::fs::{self, AtFlags, CWD, CloneFlags, Dir, Mode, OFlags};
use std::ffi::CStr;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};

/// How to open a directory that is used only to look up names in. `O_SEARCH` would need macOS 13.
pub const LOOKUP_ONLY: OFlags = OFlags::RDONLY;
/// Errors that have their own number here, with the name that they have on Linux.
pub const ERRNO_ALIASES: &[(i32, &str)] =
    &[(libc::ENOATTR, "ENODATA"), (libc::EOPNOTSUPP, "ENOTSUP")];
/// Whose context switches `getrusage` counts: the thread's, where the system can.
pub const RUSAGE_SCOPE: libc::c_int = libc::RUSAGE_SELF;
pub const NO_SUCH_XATTR: Errno = Errno::NOATTR;
/// `XATTR_MAXSIZE`.
pub const LARGEST_XATTR: usize = i32::MAX as usize;

/// Reads an open directory through a `DIR` on a duplicate of its descriptor.
#[derive(Default)]
pub struct DirectoryReader {
    stream: Option<Dir>,
    given: usize,
}

impl DirectoryReader {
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
                // rustix ends a stream at its first error, so rewind and skip what was read.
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

/// macOS has no way to bypass a network file system's attribute cache.
pub fn fresh_attributes(file: BorrowedFd<'_>) -> Result<(Attributes, u64)> {
    super::cached_attributes(file)
}

/// The device number is enough, because macOS has no bind mounts.
pub fn mount_of(file: BorrowedFd<'_>) -> Result<MountId> {
    Ok(MountId::Device(Attributes::of(file)?.file_id().device))
}

/// A file's ACL, held as the open file.
pub struct Acl(OwnedFd);

impl Acl {
    /// Opens the file, following a symlink.
    pub fn of(dir: BorrowedFd<'_>, name: &CStr) -> Result<Self> {
        open_nonblocking(dir, name, Links::Follow).map(Acl)
    }

    /// Entries name their users and groups, so only the mode depends on the owning group.
    pub fn for_another_group(&mut self, permissions: u32) -> u32 {
        for_another_group(permissions)
    }

    pub fn apply(&self, file: BorrowedFd<'_>) -> Result<()> {
        fcopyfile(self.0.as_fd(), file, libc::COPYFILE_ACL)
    }
}

#[allow(unsafe_code)]
fn fcopyfile(from: BorrowedFd<'_>, to: BorrowedFd<'_>, what: u32) -> Result<()> {
    let (from, to) = (from.as_raw_fd(), to.as_raw_fd());
    // SAFETY: both descriptors are open, and the state may be null.
    let copy = || match unsafe { libc::fcopyfile(from, to, std::ptr::null_mut(), what) } {
        0 => Ok(()),
        _ => Err(last_errno()),
    };
    retry(copy).or_else(|error| if error.is_unsupported() { Ok(()) } else { Err(error) })
}

/// Always true, since the mode here means the same without the ACL.
pub fn copy_xattrs(from: BorrowedFd<'_>, to: BorrowedFd<'_>, _: Kind, _: bool) -> Result<bool> {
    unless_refused(fcopyfile(from, to, libc::COPYFILE_XATTR | libc::COPYFILE_ACL)).map(|_| true)
}

/// Copies nothing. The mode here means the same without the ACL.
pub fn copy_acl_unopened(_: PathAt<'_>, _: Links, _: PathAt<'_>, _: bool) -> Result<bool> {
    Ok(true)
}

/// Makes `name` a clone with the source's permissions, and opens it. `None` if the volume cannot.
pub fn clone_file(
    source: BorrowedFd<'_>,
    dir: BorrowedFd<'_>,
    name: &CStr,
) -> Result<Option<OwnedFd>> {
    match retry(|| {
        fs::fclonefileat(source, dir, name, CloneFlags::NOFOLLOW | CloneFlags::NOOWNERCOPY)
    }) {
        Err(Error::Os(Errno::EXIST)) => Err(Errno::EXIST.into()),
        Err(_) => Ok(None),
        Ok(()) => {
            let clone = open_file(dir, name, OFlags::RDONLY | OFlags::NOFOLLOW, 0)?;
            // A clone has the source's times, which only some copies keep.
            let now = fs::Timespec { tv_sec: 0, tv_nsec: fs::UTIME_NOW };
            retry(|| {
                fs::futimens(&clone, &fs::Timestamps { last_access: now, last_modification: now })
            })?;
            Ok(Some(clone))
        }
    }
}

/// `mknodat` would need macOS 13, so a pipe is made by its directory's present path.
pub fn make_like(from: PathAt<'_>, links: Links, (dir, name): PathAt<'_>) -> Result<()> {
    let original = Attributes::at(from.0, from.1, links)?;
    if original.kind() != Kind::FIFO {
        return Err(Errno::NOTSUP.into());
    }
    let home = retry(|| fs::getpath(dir))?;
    let path = StackCString::<{ PATH_MAX }>::joined(&[home.to_bytes(), b"/", name.to_bytes()])?;
    retry(|| mkfifo(CWD, path.as_c_str(), to_mode(original.permissions() & 0o777)))
}

/// Changes the permissions of a file that we may not be able to open. It must be of `kind` and in
/// `mount`, and a symlink is never followed.
pub fn chmod_unopened(
    (dir, name): PathAt<'_>,
    kind: Kind,
    mount: Option<MountId>,
    change: impl Fn(u32) -> u32,
) -> Result<()> {
    let old = Attributes::at(dir, name, Links::Keep)?;
    if old.kind() != kind {
        return Err(Errno::NOTDIR.into());
    } else if mount.is_some_and(|mount| mount != MountId::Device(old.file_id().device)) {
        return Err(Errno::BUSY.into());
    }
    retry(|| fs::chmodat(dir, name, to_mode(change(old.permissions())), AtFlags::SYMLINK_NOFOLLOW))
}
