//! The numbers and byte formats that Java and Rust must agree on. Nothing here calls the JVM.

pub mod protocol;
mod records;
mod status;

pub use records::{append_entry, append_failure};
pub use status::{Result, Status};
