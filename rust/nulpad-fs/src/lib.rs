//! Path calls and tree work over C strings. Knows no JVM.
//!
//! Relative paths start at the `dir` argument, which may be [`CWD`]. Every descriptor is
//! close-on-exec, and `EINTR` is retried for every call but `close`.

pub mod batch;
pub mod calls;
pub mod copy;
pub mod file;
pub mod memory;
#[cfg(feature = "sabotage")]
pub mod sabotage;
pub mod tree;
pub mod write;
pub mod xattr;

mod access;
mod attributes;
mod crew;
mod errno;
mod error;
mod listing;
mod mount;
mod path;
mod pattern;
mod platform;
mod replace;
mod temporary;

pub use attributes::{Attributes, Kind, Links};
pub use crew::Control;
pub use errno::{errno_name, errno_reason};
pub use error::{Error, Result};
pub use listing::Listing;
pub use pattern::Glob;
pub use platform::PATH_MAX;
pub use replace::rename_over;
pub use rustix::fs::CWD;
pub use rustix::io::Errno;
