//! Calls on one or two paths. Each is the system call of the same name, unless its comment
//! says otherwise.

use super::attributes::{Attributes, Kind, Links};
use super::listing::Listing;
use super::open::{open_directory, open_file, open_nonblocking};
use super::permissions::{to_mode, to_owner};
use super::platform::DirectoryReader;
use super::{file, platform};
use crate::base::memory::read_whole;
use crate::base::{
    Errno, Error, PATH_MAX, PathAt, Result, last_errno, memory, retry, split_parent, with_c_str,
};
use rustix::fs::{self, AtFlags, OFlags, Timestamps};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

pub use rustix::fs::{Access, OFlags as OpenFlags, RenameFlags, Timespec, UTIME_NOW, UTIME_OMIT};

/// Opens a directory as the start of relative paths, which needs no permission to read it.
pub fn open_for_lookup(dir: BorrowedFd<'_>, path: &[u8]) -> Result<OwnedFd> {
    let open = |flags| with_c_str(path, |path| open_file(dir, path, flags | OFlags::DIRECTORY, 0));
    match (open(platform::LOOKUP_ONLY), platform::SEARCH_ONLY) {
        (Err(denied @ Error::Os(Errno::ACCESS)), Some(flags)) => open(flags).or(Err(denied)),
        (opened, _) => opened,
    }
}

/// Calls `call` with the open parent directory of `path` and its last name, less trailing slashes.
pub(crate) fn with_parent<T>(
    (dir, path): PathAt<'_>,
    call: impl FnOnce(PathAt<'_>) -> Result<T>,
) -> Result<T> {
    let bytes = path.to_bytes();
    let last = bytes.iter().rposition(|&byte| byte != b'/');
    let end = last.map_or(bytes.len().min(1), |last| last + 1);
    with_c_str(&bytes[..end], |path| match split_parent(path) {
        Some((parent, name)) => call((open_for_lookup(dir, parent)?.as_fd(), name)),
        None => call((dir, path)),
    })
}

/// The entries of an open directory, with the types that the file system gives.
pub fn read_entries(directory: BorrowedFd<'_>) -> Result<Listing> {
    let (mut reader, mut listing) = (DirectoryReader::default(), Listing::default());
    while reader.read(directory, &mut listing)? {}
    Ok(listing)
}

/// Lists a directory. Where the file system gives no type, `lstat` does.
pub fn readdir(dir: BorrowedFd<'_>, path: &CStr) -> Result<Listing> {
    let directory = open_directory(dir, path, Links::Follow)?;
    let mut listed = read_entries(directory.as_fd())?;
    if !listed.lacks_a_kind() {
        return Ok(listed);
    }
    let mut typed = Listing::default();
    while listed.advance() {
        match listed.current() {
            (Kind::UNKNOWN, name) => match Attributes::at(directory.as_fd(), name, Links::Keep) {
                Ok(attributes) => typed.push(attributes.kind(), name)?,
                Err(Error::Os(Errno::NOENT)) => {}
                Err(error) => return Err(error),
            },
            (kind, name) => typed.push(kind, name)?,
        }
    }
    Ok(typed)
}

/// A link's whole target.
pub fn readlink(dir: BorrowedFd<'_>, path: &CStr) -> Result<Vec<u8>> {
    read_whole(0, |buffer| fs::readlinkat_raw(dir, path, buffer))
}

/// Whether a link has this target. Unlike `readlink` it allocates nothing.
pub fn is_link_to(dir: BorrowedFd<'_>, path: &CStr, target: &CStr) -> Result<bool> {
    let mut space = [std::mem::MaybeUninit::uninit(); PATH_MAX];
    retry(|| fs::readlinkat_raw(dir, path, &mut space).map(|read| read.0 == target.to_bytes()))
}

/// The absolute path with no link, `.` or `..` in it.
#[allow(unsafe_code)]
pub fn realpath(path: &CStr) -> Result<Vec<u8>> {
    let mut resolved: Vec<u8> = memory::filled(PATH_MAX)?;
    retry(|| {
        // SAFETY: the call reads the C string, and writes at most `PATH_MAX` bytes.
        let result = unsafe { libc::realpath(path.as_ptr(), resolved.as_mut_ptr().cast()) };
        if result.is_null() { Err(last_errno()) } else { Ok(()) }
    })?;
    resolved.truncate(resolved.iter().take_while(|&&byte| byte != 0).count());
    Ok(resolved)
}

/// Whether the file exists and grants `access`.
pub fn access(dir: BorrowedFd<'_>, path: &CStr, access: Access) -> Result<bool> {
    match retry(|| fs::accessat(dir, path, access, AtFlags::empty())) {
        Ok(()) => Ok(true),
        Err(Error::Os(Errno::ACCESS | Errno::PERM | Errno::ROFS | Errno::TXTBSY)) => Ok(false),
        Err(error) if error.is_absence() => Ok(false),
        Err(error) => Err(error),
    }
}

/// Makes a directory. False if something has the name already.
pub fn mkdir(dir: BorrowedFd<'_>, path: &CStr, permissions: u32) -> Result<bool> {
    match retry(|| fs::mkdirat(dir, path, to_mode(permissions))) {
        Ok(()) => Ok(true),
        Err(Error::Os(Errno::EXIST)) => Ok(false),
        Err(error) if error.is_absence() => Err(error),
        // Some systems report a read-only or forbidden parent before they look for the name.
        Err(error) => Attributes::at(dir, path, Links::Keep).map(|_| false).or(Err(error)),
    }
}

/// Makes a directory and its missing parents, which also get `u+wx` so that they can be filled.
pub fn mkdirs(dir: BorrowedFd<'_>, path: &[u8], permissions: u32) -> Result<()> {
    let ensure = |end: usize| {
        let is_last = path[end..].iter().all(|&byte| byte == b'/');
        let permissions = if is_last { permissions } else { permissions | 0o300 };
        with_c_str(&path[..end], |path| {
            if mkdir(dir, path, permissions)? {
                return Ok(());
            }
            match Attributes::at(dir, path, Links::Follow) {
                Ok(found) if found.kind() == Kind::DIRECTORY => Ok(()),
                Err(error) if !error.is_no_longer_a_directory() => Err(error),
                _ => Err(Errno::EXIST.into()),
            }
        })
    };
    let ends_component = |&end: &usize| end == path.len() || path[end] == b'/';
    // Shorten the path until it exists or can be made, then make the rest from there.
    let mut reached = path.len();
    loop {
        match ensure(reached) {
            Err(Error::Os(Errno::NOENT)) => {
                reached = (1..reached).rfind(ends_component).ok_or(Errno::NOENT)?;
            }
            outcome => break outcome?,
        }
    }
    (reached + 1..=path.len()).filter(ends_component).try_for_each(ensure)
}

/// Removes anything but a directory.
pub fn unlink(dir: BorrowedFd<'_>, path: &CStr) -> Result<()> {
    retry(|| fs::unlinkat(dir, path, AtFlags::empty()))
}

/// Removes an empty directory. One that is not empty gives `ENOTEMPTY` on every system.
pub fn rmdir(dir: BorrowedFd<'_>, path: &CStr) -> Result<()> {
    match retry(|| fs::unlinkat(dir, path, AtFlags::REMOVEDIR)) {
        Err(Error::Os(Errno::EXIST)) => Err(Errno::NOTEMPTY.into()),
        removed => removed,
    }
}

/// Removes a file or an empty directory. False if there was none.
pub fn remove(dir: BorrowedFd<'_>, path: &CStr) -> Result<bool> {
    let removed = match unlink(dir, path) {
        // File systems differ in how `unlink` refuses a directory.
        Err(refused @ Error::Os(Errno::ISDIR | Errno::PERM)) => match rmdir(dir, path) {
            Err(Error::Os(Errno::NOTDIR)) => Err(refused),
            removed => removed,
        },
        removed => removed,
    };
    match removed {
        Err(error) if error.is_absence() => Ok(false),
        removed => removed.map(|()| true),
    }
}

/// Renames. Without flags this is the plain call, which every kernel and file system has.
pub fn rename(
    (from_dir, from): PathAt<'_>,
    (to_dir, to): PathAt<'_>,
    flags: RenameFlags,
) -> Result<()> {
    retry(|| match flags.is_empty() {
        true => fs::renameat(from_dir, from, to_dir, to),
        false => fs::renameat_with(from_dir, from, to_dir, to, flags),
    })
}

/// Makes a symbolic link.
pub fn symlink(target: &CStr, dir: BorrowedFd<'_>, link: &CStr) -> Result<()> {
    retry(|| fs::symlinkat(target, dir, link))
}

/// Makes a hard link. If `existing` is a symbolic link, it is not followed.
pub fn link((from_dir, existing): PathAt<'_>, (dir, link): PathAt<'_>) -> Result<()> {
    retry(|| fs::linkat(from_dir, existing, dir, link, AtFlags::empty()))
}

/// Makes a named pipe.
pub fn mkfifo(dir: BorrowedFd<'_>, path: &CStr, permissions: u32) -> Result<()> {
    retry(|| platform::mkfifo(dir, path, to_mode(permissions)))
}

/// Sets permissions.
pub fn chmod(dir: BorrowedFd<'_>, path: &CStr, permissions: u32) -> Result<()> {
    retry(|| fs::chmodat(dir, path, to_mode(permissions), AtFlags::empty()))
}

/// Sets the user and the group. `u32::MAX` leaves one as it is.
pub fn chown(dir: BorrowedFd<'_>, path: &CStr, ids: (u32, u32), links: Links) -> Result<()> {
    let (user, group) = to_owner(ids);
    retry(|| fs::chownat(dir, path, user, group, links.at_flags()))
}

/// Sets the times of last modification and last access.
pub fn set_times(
    dir: BorrowedFd<'_>,
    path: &CStr,
    [last_modification, last_access]: [Timespec; 2],
    links: Links,
) -> Result<()> {
    // Linux reports success for two omitted times without looking at the path.
    if last_modification.tv_nsec == UTIME_OMIT && last_access.tv_nsec == UTIME_OMIT {
        return Attributes::at(dir, path, links).map(drop);
    }
    let times = Timestamps { last_access, last_modification };
    retry(|| fs::utimensat(dir, path, &times, links.at_flags()))
}

/// Sets a file's size. There is no `truncateat`, so it is opened, without waiting on a pipe.
pub fn truncate(dir: BorrowedFd<'_>, path: &CStr, size: u64) -> Result<()> {
    let file = open_file(dir, path, OFlags::WRONLY | OFlags::NONBLOCK, 0)?;
    file::set_size(file.as_fd(), size)
}

/// Flushes a file or a directory to its device.
pub fn fsync(dir: BorrowedFd<'_>, path: &CStr) -> Result<()> {
    let file = open_nonblocking(dir, path, Links::Follow)?;
    file::sync(file.as_fd())
}
