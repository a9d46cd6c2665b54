//! Calls on one or two paths. Each is the system call of its name unless it says more.

use super::attributes::{Attributes, Kind, Links};
use super::listing::Listing;
use super::platform::DirectoryReader;
use super::{file, platform};
use crate::base::{Errno, Error, PATH_MAX, Result, last_errno, memory, retry, with_c_str};
use rustix::fs::{self, AtFlags, CWD, Gid, Mode, OFlags, Timestamps, Uid};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

pub use rustix::fs::{Access, OFlags as OpenFlags, RenameFlags, Timespec, UTIME_NOW, UTIME_OMIT};

pub(crate) fn mode(bits: u32) -> Mode {
    Mode::from_bits_truncate(bits as _)
}

/// Opens a file. `permissions` apply if it is created.
pub fn open(dir: BorrowedFd<'_>, path: &CStr, flags: OFlags, permissions: u32) -> Result<OwnedFd> {
    retry(|| fs::openat(dir, path, flags | OFlags::CLOEXEC | OFlags::NOCTTY, mode(permissions)))
}

/// Makes a regular file that did not exist, and opens it for writing.
pub(crate) fn create(dir: BorrowedFd<'_>, path: &CStr, permissions: u32) -> Result<OwnedFd> {
    open(dir, path, OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL, permissions)
}

/// Opens a directory as the start of relative paths, which needs no permission to read it.
pub fn open_for_lookup(dir: BorrowedFd<'_>, path: &[u8]) -> Result<OwnedFd> {
    with_c_str(path, |path| open(dir, path, platform::LOOKUP_ONLY | OFlags::DIRECTORY, 0))
}

/// Shows `visit` a directory and each one above it, as far up as may be searched.
pub(crate) fn climb(
    directory: BorrowedFd<'_>,
    mut visit: impl FnMut(&Attributes) -> Result<()>,
) -> Result<()> {
    let (mut here, mut reached) = (Attributes::of(directory)?, None::<OwnedFd>);
    let root = Attributes::at(CWD, c"/", Links::Keep)?.file_id();
    // `..` of the top is the top. Where inode numbers repeat, others look like that too.
    for height in 1.. {
        visit(&here)?;
        let parent = match open_for_lookup(reached.as_ref().map_or(directory, AsFd::as_fd), b"..") {
            Err(Error::Os(Errno::ACCESS)) => return Ok(()),
            parent => parent?,
        };
        let above = Attributes::of(parent.as_fd())?;
        if above.file_id() == here.file_id() && (here.file_id() == root || height > PATH_MAX) {
            break;
        }
        (here, reached) = (above, Some(parent));
    }
    Ok(())
}

pub(crate) fn open_directory(dir: BorrowedFd<'_>, path: &CStr, links: Links) -> Result<OwnedFd> {
    open(dir, path, OFlags::RDONLY | OFlags::DIRECTORY | links.open_flags(), 0)
}

/// Lists a directory. Types that the file system does not give are looked up.
pub fn readdir(dir: BorrowedFd<'_>, path: &CStr) -> Result<Listing> {
    let directory = open_directory(dir, path, Links::Follow)?;
    let (mut reader, mut listed) = (DirectoryReader::default(), Listing::default());
    while reader.read(directory.as_fd(), &mut listed)? {}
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

/// Calls `fill` with larger buffers until one has room to spare. `ERANGE` also asks for more,
/// until the buffer exceeds `largest`.
pub(crate) fn read_whole(
    largest: usize,
    mut fill: impl FnMut(&mut [u8]) -> rustix::io::Result<usize>,
) -> Result<Vec<u8>> {
    let mut size = 1024;
    loop {
        let mut buffer = memory::filled(size)?;
        match retry(|| fill(&mut buffer)) {
            Ok(len) if len < size => {
                buffer.truncate(len);
                return Ok(buffer);
            }
            Ok(_) => {}
            Err(Error::Os(Errno::RANGE)) if size <= largest => {}
            Err(error) => return Err(error),
        }
        size *= 8;
    }
}

/// A link's whole target.
pub fn readlink(dir: BorrowedFd<'_>, path: &CStr) -> Result<Vec<u8>> {
    read_whole(0, |buffer| fs::readlinkat_raw(dir, path, buffer))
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
    match retry(|| fs::mkdirat(dir, path, mode(permissions))) {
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
    // Up to the deepest directory that exists or can be made, then down again.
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

/// Removes a name that is not a directory.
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
    (from_dir, from): (BorrowedFd<'_>, &CStr),
    (to_dir, to): (BorrowedFd<'_>, &CStr),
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
pub fn link(dir: BorrowedFd<'_>, existing: &CStr, link: &CStr) -> Result<()> {
    retry(|| fs::linkat(dir, existing, dir, link, AtFlags::empty()))
}

/// Makes a named pipe.
pub fn mkfifo(dir: BorrowedFd<'_>, path: &CStr, permissions: u32) -> Result<()> {
    retry(|| platform::mkfifo(dir, path, mode(permissions)))
}

/// Sets permissions.
pub fn chmod(dir: BorrowedFd<'_>, path: &CStr, permissions: u32) -> Result<()> {
    retry(|| fs::chmodat(dir, path, mode(permissions), AtFlags::empty()))
}

pub(crate) fn owner((user, group): (u32, u32)) -> (Option<Uid>, Option<Gid>) {
    let given = |id| Some(id).filter(|&id| id != u32::MAX);
    (given(user).map(Uid::from_raw), given(group).map(Gid::from_raw))
}

/// Sets the user and the group. `u32::MAX` leaves one as it is.
pub fn chown(dir: BorrowedFd<'_>, path: &CStr, ids: (u32, u32), links: Links) -> Result<()> {
    let (user, group) = owner(ids);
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
    let file = open(dir, path, OFlags::WRONLY | OFlags::NONBLOCK, 0)?;
    file::set_size(file.as_fd(), size)
}

/// Flushes a file or a directory to its device.
pub fn fsync(dir: BorrowedFd<'_>, path: &CStr) -> Result<()> {
    let file = open(dir, path, OFlags::RDONLY | OFlags::NONBLOCK, 0)?;
    file::sync(file.as_fd())
}
