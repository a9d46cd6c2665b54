//! The numbers and byte formats that Java and Rust must agree on. Nothing here calls the JVM.

#[cfg(unix)]
mod errnos;
pub mod protocol;
mod status;

pub use status::{Result, Status};
