//! Everything that differs between operating systems. Each system has the same items.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "linux")]
mod linux_acl;

use super::attributes::Attributes;
use crate::base::{Result, retry};

#[cfg(target_os = "linux")]
pub(crate) use {linux::*, linux_acl::*};

#[cfg(target_os = "macos")]
mod macos;
#[cfg(target_os = "macos")]
pub(crate) use macos::*;

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
compile_error!("nulpad supports Linux and macOS");

/// An open file's attributes, and the bytes of storage that it takes.
fn cached_attributes(file: std::os::fd::BorrowedFd<'_>) -> Result<(Attributes, u64)> {
    let stat = retry(|| rustix::fs::fstat(file))?;
    Ok((stat.into(), (stat.st_blocks as u64).saturating_mul(512)))
}
