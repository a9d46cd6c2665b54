//! What every other folder needs: the error type, allocation that reports failure, and helpers
//! for paths as bytes. Nothing here touches a file.

mod error;
pub mod memory;
mod path;
#[cfg(feature = "sabotage")]
pub mod sabotage;

pub use error::{CancelCheck, Errno, Error, Result};
pub(crate) use error::{last_errno, retry, unless_refused};
pub use path::{PATH_MAX, PathAt};
pub(crate) use path::{StackCString, append_path, split_parent, with_c_str};
