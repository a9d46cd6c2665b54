//! Arguments that stand for choices, and their conversion to the types of `nulpad-fs`.

use crate::jvm::signatures;
use crate::wire::Result;
use crate::wire::protocol::{copy_flags, open_flags, scan_flags};
use nulpad::Encoding;
use nulpad_fs::base::memory;
use nulpad_fs::base::memory::TryGrow;
use nulpad_fs::pattern::{Glob, Questions};
use nulpad_fs::pool::{BulkContext, ProgressMonitor};
use nulpad_fs::sys::Links;
use nulpad_fs::sys::calls::OpenFlags;
use nulpad_fs::tree::walk::{Filter, TraversalOptions};
use nulpad_fs::write::CopyOptions;
use std::ffi::CStr;

signatures! {
    FollowLinks => "Z",
    Latin1 => "Z",
    ThreadLimit => "I",
    OpenBits => "I",
    CopyBits => "I",
    ScanBits => "I",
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

/// Whether text is encoded as Latin-1, and not as UTF-8.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Latin1(bool);

impl Latin1 {
    pub fn encoding(self) -> Encoding {
        if self.0 { Encoding::Latin1 } else { Encoding::Utf8 }
    }
}

/// The most threads for a bulk call, or 0 for no limit.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct ThreadLimit(u32);

impl ThreadLimit {
    pub fn context(self, cores: u32, monitor: ProgressMonitor<'_>) -> BulkContext<'_> {
        BulkContext::new((self.0 > 0).then_some(self.0 as usize), cores as usize, monitor)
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

/// The flags of Java's `ScanRequest`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct ScanBits(i32);

impl ScanBits {
    /// Combines them with the rest of the request. An empty `glob` stands for none.
    pub fn options(
        self,
        max_depth: u32,
        skipped: &[&CStr],
        glob: Vec<i32>,
        latin1: Latin1,
        git: Option<Questions>,
    ) -> Result<TraversalOptions> {
        let has = |bit| self.0 & bit != 0;
        let glob = (!glob.is_empty()).then(|| Glob::new(glob, latin1.encoding())).transpose()?;
        let mut skipped_names = Vec::new();
        for name in skipped {
            skipped_names.try_push(memory::collect(name.to_bytes().iter().copied())?)?;
        }
        skipped_names.sort_unstable();
        Ok(TraversalOptions {
            attributes: has(scan_flags::ATTRIBUTES),
            links: FollowLinks(has(scan_flags::FOLLOW_LINKS)).links(),
            one_file_system: has(scan_flags::ONE_FILE_SYSTEM),
            sorted: has(scan_flags::SORTED),
            max_depth: max_depth as usize,
            needs_every_target: has(scan_flags::NEEDS_EVERY_TARGET),
            skipped_names,
            filter: Filter { glob, git, stops_at_packages: has(scan_flags::STOP_AT_PACKAGES) },
        })
    }
}
