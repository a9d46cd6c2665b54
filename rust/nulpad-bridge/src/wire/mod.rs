//! The numbers and byte formats that Java and Rust must agree on. Nothing here calls the JVM.

#[cfg(unix)]
mod errnos;
pub mod protocol;
#[cfg(unix)]
mod records;
mod status;

#[cfg(unix)]
pub use records::{append_entry, append_failure};
pub use status::{Result, Status};
