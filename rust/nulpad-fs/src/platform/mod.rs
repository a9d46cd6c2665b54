//! Everything that differs between operating systems. Each file has the same items.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "linux")]
pub(crate) use linux::*;

#[cfg(target_os = "macos")]
mod macos;
#[cfg(target_os = "macos")]
pub(crate) use macos::*;

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
compile_error!("nulpad supports Linux and macOS");

/// The length from which the system refuses a path.
pub const PATH_MAX: usize = libc::PATH_MAX as usize;
