//! Arguments that stand for choices, and their conversion to the types of `nulpad-fs`.

use crate::jvm::signatures;
use crate::wire::protocol::{copy_flags, open_flags};
use nulpad_fs::sys::Links;
use nulpad_fs::sys::calls::OpenFlags;
use nulpad_fs::write::CopyOptions;

signatures! {
    FollowLinks => "Z",
    OpenBits => "I",
    CopyBits => "I",
}

/// Whether a symlink in the last component of a path is followed.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct FollowLinks(bool);

impl FollowLinks {
    #[inline]
    pub fn links(self) -> Links {
        if self.0 { Links::Follow } else { Links::Keep }
    }
}

/// Java's `OpenFlags`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct OpenBits(i32);

impl OpenBits {
    pub fn flags(self) -> OpenFlags {
        let has = |bit| self.0 & bit != 0;
        let access = match (has(open_flags::READ), has(open_flags::WRITE)) {
            (true, true) => OpenFlags::RDWR,
            (false, true) => OpenFlags::WRONLY,
            (_, false) => OpenFlags::RDONLY,
        };
        let others = [
            (open_flags::APPEND, OpenFlags::APPEND),
            (open_flags::TRUNCATE, OpenFlags::TRUNC),
            (open_flags::CREATE, OpenFlags::CREATE),
            (open_flags::EXCLUSIVE, OpenFlags::EXCL),
            (open_flags::NO_FOLLOW, OpenFlags::NOFOLLOW),
            (open_flags::SYNC, OpenFlags::SYNC),
            (open_flags::DSYNC, OpenFlags::DSYNC),
        ];
        others
            .into_iter()
            .filter(|&(bit, _)| has(bit))
            .fold(access, |flags, (_, flag)| flags | flag)
    }
}

/// Java's `CopyFlags`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct CopyBits(i32);

impl CopyBits {
    pub fn options(self) -> CopyOptions {
        let has = |bit| self.0 & bit != 0;
        CopyOptions {
            replaces: has(copy_flags::REPLACE),
            keeps_attributes: has(copy_flags::ATTRIBUTES),
            links: FollowLinks(!has(copy_flags::NO_FOLLOW)).links(),
            keeps_modes: has(copy_flags::KEEP_MODES),
            flushes: has(copy_flags::FLUSH),
            allowed_bits: if has(copy_flags::PLAIN_MODES) { 0o777 } else { 0o7777 },
        }
    }
}
