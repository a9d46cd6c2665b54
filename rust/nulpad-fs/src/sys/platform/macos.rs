//! The macOS versions of the calls that differ between systems.

use super::MountId;
use crate::base::{
    Errno, PATH_MAX, PathAt, Result, StackCString, last_errno, retry, unless_refused,
};
use crate::sys::attributes::{Attributes, Kind, Links};
use crate::sys::listing::Listing;
use crate::sys::open::open_nonblocking;
use crate::sys::permissions::{for_another_group, to_mode};
use rustix::fs::{self, AtFlags, CWD, Dir, Mode, OFlags};
use std::ffi::{CStr, c_int, c_void};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};

/// How to open a directory that is used only to look up names in.
pub const LOOKUP_ONLY: OFlags = OFlags::RDONLY;
/// The same if the directory may not be read. It needs macOS 13, so it is only tried second.
pub const SEARCH_ONLY: Option<OFlags> = Some(OFlags::from_bits_retain(libc::O_SEARCH as _));

/// On APFS, `SEEK_DATA` can skip data that was just written.
pub const FINDS_HOLES: bool = false;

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

/// `clonefile` will not do: it ignores the umask, and passes on extended attributes and flags such
/// as `uchg`, after which the clone can be neither renamed nor removed.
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
    Ok(super::mount_by_device(&Attributes::of(file)?))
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
        copy_acl(self.0.as_fd(), file)
    }
}

#[allow(unsafe_code)]
unsafe extern "C" {
    fn acl_get_fd_np(file: c_int, kind: c_int) -> *mut c_void;
    fn acl_init(count: c_int) -> *mut c_void;
    fn acl_set_fd_np(file: c_int, acl: *mut c_void, kind: c_int) -> c_int;
    fn acl_free(acl: *mut c_void) -> c_int;
}

/// Gives `to` exactly the ACL of `from`. `COPYFILE_ACL` would keep the entries that `to` has
/// inherited, and drop those that `from` has.
#[allow(unsafe_code)]
fn copy_acl(from: BorrowedFd<'_>, to: BorrowedFd<'_>) -> Result<()> {
    const ACL_TYPE_EXTENDED: c_int = 0x100;
    let checked = |acl: *mut c_void| if acl.is_null() { Err(last_errno()) } else { Ok(acl) };
    // SAFETY: the descriptor is open.
    let found = retry(|| checked(unsafe { acl_get_fd_np(from.as_raw_fd(), ACL_TYPE_EXTENDED) }));
    let has_none = found.is_err_and(|error| error.is_absence() || error.is_unsupported());
    // SAFETY: the call only allocates.
    let acl = if has_none { checked(unsafe { acl_init(0) })? } else { found? };
    // SAFETY: the descriptor is open, and the ACL is live.
    let set = retry(|| match unsafe { acl_set_fd_np(to.as_raw_fd(), acl, ACL_TYPE_EXTENDED) } {
        0 => Ok(()),
        _ => Err(last_errno()),
    });
    // SAFETY: the ACL is ours, and is not used again.
    unsafe { acl_free(acl) };
    set.or_else(|error| if has_none && error.is_unsupported() { Ok(()) } else { Err(error) })
}

/// False if the ACL, which may shut someone out, could not be passed on.
#[allow(unsafe_code)]
pub fn copy_xattrs(from: BorrowedFd<'_>, to: BorrowedFd<'_>, _: Kind, _: bool) -> Result<bool> {
    let (source, target, state) = (from.as_raw_fd(), to.as_raw_fd(), std::ptr::null_mut());
    // SAFETY: both descriptors are open, and the state may be null.
    let copy = || match unsafe { libc::fcopyfile(source, target, state, libc::COPYFILE_XATTR) } {
        0 => Ok(()),
        _ => Err(last_errno()),
    };
    unless_refused(retry(copy))?;
    Ok(unless_refused(copy_acl(from, to))?.is_some())
}

/// Copies nothing. The mode here means the same without the ACL.
pub fn copy_acl_unopened(_: PathAt<'_>, _: Links, _: PathAt<'_>, _: bool) -> Result<bool> {
    Ok(true)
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
    } else if mount.is_some_and(|mount| mount != super::mount_by_device(&old)) {
        return Err(Errno::BUSY.into());
    }
    retry(|| fs::chmodat(dir, name, to_mode(change(old.permissions())), AtFlags::SYMLINK_NOFOLLOW))
}
