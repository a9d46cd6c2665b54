//! The Linux versions of the calls that differ between systems.

use super::MountId;
use crate::base::{Errno, Error, PathAt, Result, StackCString, retry};
use crate::sys::attributes::{Attributes, Kind, Links};
use crate::sys::listing::Listing;
use crate::sys::open::open_file;
use crate::sys::permissions::to_mode;
use rustix::fs::{
    self, AtFlags, CWD, FallocateFlags, FileType, Mode, OFlags, RawDir, Statx, StatxFlags,
};
use std::ffi::CStr;
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};

/// How to open a directory that is used only to look up names in.
pub const LOOKUP_ONLY: OFlags = OFlags::PATH;
/// The same if the directory may not be read, where that needs other flags.
pub const SEARCH_ONLY: Option<OFlags> = None;

/// Whether `SEEK_DATA` can be trusted to skip no data.
pub const FINDS_HOLES: bool = true;

pub const ERRNO_ALIASES: &[(i32, &str)] = &[];
/// Whose context switches `getrusage` counts: the thread's, where the system can.
pub const RUSAGE_SCOPE: libc::c_int = libc::RUSAGE_THREAD;
pub const NO_SUCH_XATTR: Errno = Errno::NODATA;
/// `XATTR_SIZE_MAX` and `XATTR_LIST_MAX`.
pub const LARGEST_XATTR: usize = 65536;

/// Reads an open directory. The position is the descriptor's own.
#[derive(Default)]
pub struct DirectoryReader(());

impl DirectoryReader {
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

#[allow(unsafe_code)]
pub fn name_this_thread(name: &CStr) {
    // SAFETY: the call reads at most 16 bytes of the C string.
    unsafe { libc::prctl(libc::PR_SET_NAME, name.as_ptr()) };
}

/// Makes `target` share the blocks of `source`, if the file system can.
pub fn reflink(source: BorrowedFd<'_>, target: BorrowedFd<'_>) -> bool {
    retry(|| fs::ioctl_ficlone(target, source)).is_ok()
}

/// Copies from both files' positions, and returns the count. 0 does not mean the end of the file:
/// it also stands for any error, and some kernels give it for files in /proc.
pub fn copy_in_kernel(source: BorrowedFd<'_>, target: BorrowedFd<'_>, most: u64) -> u64 {
    retry(|| fs::copy_file_range(source, None, target, None, most as usize)).unwrap_or(0) as u64
}

pub fn punch_hole(file: BorrowedFd<'_>, start: u64, len: u64) -> bool {
    let flags = FallocateFlags::PUNCH_HOLE | FallocateFlags::KEEP_SIZE;
    retry(|| fs::fallocate(file, flags, start, len)).is_ok()
}

/// `None` if the kernel lacks the call, or a seccomp filter blocks it.
fn statx(file: BorrowedFd<'_>, flags: AtFlags, wanted: StatxFlags) -> Result<Option<Statx>> {
    match retry(|| fs::statx(file, c"", flags | AtFlags::EMPTY_PATH, wanted)) {
        Err(Error::Os(Errno::PERM | Errno::ACCESS | Errno::INVAL)) => Ok(None),
        Err(error) if error.is_unsupported() => Ok(None),
        found => found.map(Some),
    }
}

/// An open file's attributes, and the bytes of storage that it takes. A network file system is made
/// to ask its server, and not its cache.
pub fn fresh_attributes(file: BorrowedFd<'_>) -> Result<(Attributes, u64)> {
    match statx(file, AtFlags::STATX_FORCE_SYNC, StatxFlags::BASIC_STATS)? {
        Some(stat) => Ok((stat.into(), stat.stx_blocks.saturating_mul(512))),
        None => super::cached_attributes(file),
    }
}

/// `statx` has the ID from Linux 5.8, and /proc from 3.15. qemu-user 7.2 says that it has one, and
/// gives 0 for every mount.
pub fn mount_of(file: BorrowedFd<'_>) -> Result<MountId> {
    if let Some(stat) = statx(file, AtFlags::STATX_DONT_SYNC, StatxFlags::MNT_ID)?
        && stat.stx_mask & StatxFlags::MNT_ID.bits() != 0
        && stat.stx_mnt_id != 0
    {
        return Ok(2 * stat.stx_mnt_id as i64);
    }
    let path = StackCString::<48>::new(format_args!("/proc/self/fdinfo/{}", file.as_raw_fd()))?;
    let mut text = [0; 256];
    let len = match open_file(CWD, path.as_c_str(), OFlags::RDONLY, 0) {
        Ok(info) => retry(|| rustix::io::read(&info, &mut text))?,
        Err(Error::Os(Errno::NOENT | Errno::ACCESS | Errno::PERM)) => 0,
        Err(error) => return Err(error),
    };
    let mut lines = str::from_utf8(&text[..len]).unwrap_or_default().lines();
    match lines.find_map(|line| line.strip_prefix("mnt_id:")?.trim().parse::<i64>().ok()) {
        Some(id) => Ok(2 * id),
        None => Ok(super::mount_by_device(&Attributes::of(file)?)),
    }
}

/// The path in /proc of an open file.
pub(super) fn alias(file: BorrowedFd<'_>) -> Result<StackCString<32>> {
    StackCString::new(format_args!("/proc/self/fd/{}", file.as_raw_fd()))
}

/// Makes a pipe, a socket or a device like `from`.
pub fn make_like(from: PathAt<'_>, links: Links, (dir, name): PathAt<'_>) -> Result<()> {
    let stat = retry(|| fs::statat(from.0, from.1, links.at_flags()))?;
    let (kind, mode) = (FileType::from_raw_mode(stat.st_mode), to_mode(stat.st_mode & 0o777));
    retry(|| fs::mknodat(dir, name, kind, mode, stat.st_rdev))
}

/// Changes the permissions of a file that we may not be able to open. It must be of `kind` and in
/// `mount`, and a symlink is never followed.
pub fn chmod_unopened(
    (dir, name): PathAt<'_>,
    kind: Kind,
    mount: Option<MountId>,
    change: impl Fn(u32) -> u32,
) -> Result<()> {
    let pinned = open_file(dir, name, OFlags::PATH | OFlags::NOFOLLOW, 0)?;
    let old = Attributes::of(pinned.as_fd())?;
    if old.kind() != kind {
        return Err(Errno::NOTDIR.into());
    } else if let Some(mount) = mount
        && mount_of(pinned.as_fd())? != mount
    {
        return Err(Errno::BUSY.into());
    }
    let mode = to_mode(change(old.permissions()));
    // `fchmod` refuses an `O_PATH` descriptor, but its name in /proc leads to the same inode.
    let alias = alias(pinned.as_fd())?;
    match retry(|| fs::chmod(alias.as_c_str(), mode)) {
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
    // Whatever the reason, the user needs to see the `EACCES` that this was meant to cure.
    if status == 0 { Ok(()) } else { Err(Errno::ACCESS) }
}
