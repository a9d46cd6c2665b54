//! Safe wrappers for system calls, and the values that they return.
//!
//! [`calls`] has the calls that take a path, and [`mod@file`] those that take an open file. All
//! that differs between Linux and macOS is in `platform`.

mod attributes;
pub mod calls;
mod errno;
pub mod file;
pub mod inotify;
mod listing;
mod mount;
mod open;
mod permissions;
pub(crate) mod platform;
pub mod xattr;

pub(crate) use attributes::FileId;
pub use attributes::{Attributes, Kind, Links};
pub use errno::{errno_name, errno_reason};
pub use listing::Listing;
pub use mount::{mount_of, open_unlocking};
pub(crate) use open::create_file;
pub use open::{open_directory, open_file, open_nonblocking};
pub(crate) use permissions::{Ownership, for_another_group, set_owner, set_permissions};
pub use rustix::fs::CWD;
