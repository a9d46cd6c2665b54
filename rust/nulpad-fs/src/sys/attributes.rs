//! What `stat` says about a file.

use crate::base::{Errno, Result, retry};
use rustix::fs::{AtFlags, FileType, OFlags, Stat, Timespec, Timestamps};
use std::ffi::CStr;
use std::os::fd::BorrowedFd;
use words::*;

/// What to do when the last component of a path is a symbolic link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Links {
    /// Act on the file that it leads to.
    Follow,
    /// Act on the link.
    Keep,
}

impl Links {
    pub(crate) fn at_flags(self) -> AtFlags {
        if self == Links::Keep { AtFlags::SYMLINK_NOFOLLOW } else { AtFlags::empty() }
    }

    pub(crate) fn open_flags(self) -> OFlags {
        if self == Links::Keep { OFlags::NOFOLLOW } else { OFlags::empty() }
    }
}

/// A file type as the top four bits of a mode, which every Unix numbers alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind(pub u8);

impl Kind {
    /// The directory listing gave no type.
    pub const UNKNOWN: Kind = Kind(0);
    /// A named pipe.
    pub const FIFO: Kind = Kind(1);
    /// A directory.
    pub const DIRECTORY: Kind = Kind(4);
    /// A block device.
    pub const BLOCK_DEVICE: Kind = Kind(6);
    /// A regular file.
    pub const FILE: Kind = Kind(8);
    /// A symbolic link.
    pub const SYMLINK: Kind = Kind(10);
}

impl From<FileType> for Kind {
    fn from(file_type: FileType) -> Self {
        match file_type {
            FileType::Unknown => Kind::UNKNOWN,
            known => Kind((known.as_raw_mode() >> 12) as u8),
        }
    }
}

/// A file's device and inode numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct FileId {
    pub device: i64,
    pub inode: i64,
}

/// A file's attributes as ten words, in the order that Java's `StatFields` names them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct Attributes(pub [i64; Attributes::WORDS]);

/// Java: `internal.model.StatFields`
mod words {
    pub const DEVICE: usize = 0;
    pub const INODE: usize = 1;
    pub const SIZE: usize = 2;
    pub const MODE_AND_LINKS: usize = 3;
    pub const USER_AND_GROUP: usize = 4;
    pub const MODIFIED: usize = 5;
    pub const ACCESSED: usize = 7;
    pub const MODIFIED_AND_CHANGED_NANOS: usize = 8;
    pub const ACCESSED_NANOS_AND_ERRNO: usize = 9;
    pub const COUNT: usize = 10;
}

fn pair(low: u32, high: u32) -> i64 {
    i64::from(low) | i64::from(high) << 32
}

impl Attributes {
    /// The number of words.
    pub const WORDS: usize = words::COUNT;

    /// Reads a path's attributes. This is `fstatat`, so a filter that blocks `statx` is harmless.
    #[inline]
    pub fn at(dir: BorrowedFd<'_>, path: &CStr, links: Links) -> Result<Self> {
        #[cfg(feature = "sabotage")]
        crate::base::sabotage::maybe_panic();
        retry(|| rustix::fs::statat(dir, path, links.at_flags())).map(Self::from)
    }

    /// Reads an open file's attributes.
    pub fn of(file: BorrowedFd<'_>) -> Result<Self> {
        retry(|| rustix::fs::fstat(file)).map(Self::from)
    }

    /// The result that a batch gives for a path whose `stat` failed.
    pub(crate) fn failed(errno: Errno) -> Self {
        let mut row = Self::default();
        row.0[ACCESSED_NANOS_AND_ERRNO] = pair(0, errno.raw_os_error() as u32);
        row
    }

    /// The file's type.
    pub fn kind(&self) -> Kind {
        Kind((self.0[MODE_AND_LINKS] >> 12) as u8 & 0xF)
    }

    /// The file's size in bytes.
    pub fn size(&self) -> i64 {
        self.0[SIZE]
    }

    pub(crate) fn permissions(&self) -> u32 {
        self.0[MODE_AND_LINKS] as u32 & 0o7777
    }

    pub(crate) fn keep_permissions(&mut self, kept: u32) {
        self.0[MODE_AND_LINKS] &= !i64::from(0o7777 & !kept);
    }

    pub(crate) fn set_access_time(&mut self, (seconds, nanos): (i64, u32)) {
        self.0[ACCESSED] = seconds;
        self.0[ACCESSED_NANOS_AND_ERRNO] = nanos.into();
    }

    pub(crate) fn times(&self) -> Timestamps {
        let time = |seconds: usize, nanos: usize| Timespec {
            tv_sec: self.0[seconds],
            tv_nsec: (self.0[nanos] as u32).into(),
        };
        Timestamps {
            last_access: time(ACCESSED, ACCESSED_NANOS_AND_ERRNO),
            last_modification: time(MODIFIED, MODIFIED_AND_CHANGED_NANOS),
        }
    }

    pub(crate) fn user_and_group(&self) -> (u32, u32) {
        (self.0[USER_AND_GROUP] as u32, (self.0[USER_AND_GROUP] >> 32) as u32)
    }

    pub(crate) fn file_id(&self) -> FileId {
        FileId { device: self.0[DEVICE], inode: self.0[INODE] }
    }
}

impl From<Stat> for Attributes {
    #[inline]
    #[allow(clippy::unnecessary_cast, reason = "the field types differ between systems")]
    fn from(stat: Stat) -> Self {
        Attributes([
            stat.st_dev as i64,
            stat.st_ino as i64,
            stat.st_size as i64,
            pair(stat.st_mode as u32, stat.st_nlink as u32),
            pair(stat.st_uid, stat.st_gid),
            stat.st_mtime as i64,
            stat.st_ctime as i64,
            stat.st_atime as i64,
            pair(stat.st_mtime_nsec as u32, stat.st_ctime_nsec as u32),
            pair(stat.st_atime_nsec as u32, 0),
        ])
    }
}

#[cfg(target_os = "linux")]
impl From<rustix::fs::Statx> for Attributes {
    fn from(stat: rustix::fs::Statx) -> Self {
        Attributes([
            rustix::fs::makedev(stat.stx_dev_major, stat.stx_dev_minor) as i64,
            stat.stx_ino as i64,
            stat.stx_size as i64,
            pair(stat.stx_mode.into(), stat.stx_nlink),
            pair(stat.stx_uid, stat.stx_gid),
            stat.stx_mtime.tv_sec,
            stat.stx_ctime.tv_sec,
            stat.stx_atime.tv_sec,
            pair(stat.stx_mtime.tv_nsec, stat.stx_ctime.tv_nsec),
            pair(stat.stx_atime.tv_nsec, 0),
        ])
    }
}
