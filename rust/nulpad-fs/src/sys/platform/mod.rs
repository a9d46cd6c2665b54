//! Everything that differs between operating systems. Each system's file defines the same
//! items, so no other module needs to know which system it runs on.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "linux")]
mod linux_acl;

#[cfg(target_os = "linux")]
pub(crate) use {linux::*, linux_acl::*};

#[cfg(target_os = "macos")]
mod macos;
#[cfg(target_os = "macos")]
pub(crate) use macos::*;

use super::attributes::Attributes;
use crate::base::{Result, retry};
use std::os::fd::BorrowedFd;

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
compile_error!("nulpad supports Linux and macOS");

/// What tells one mount from another: twice the kernel's mount ID, which also tells a bind mount
/// from its source, or else an odd number made from the device's.
pub type MountId = i64;

fn mount_by_device(file: &Attributes) -> MountId {
    (file.file_id().device << 1 | 1) & i64::MAX
}

/// An open file's attributes, and the bytes of storage that it takes.
fn cached_attributes(file: BorrowedFd<'_>) -> Result<(Attributes, u64)> {
    let stat = retry(|| rustix::fs::fstat(file))?;
    Ok((stat.into(), (stat.st_blocks as u64).saturating_mul(512)))
}
