//! Reading whole trees. Java changes them, by single calls.
//!
//! Each entry is reached through its directory's descriptor and never by a whole path. So a tree
//! may be deeper than `PATH_MAX`, and a directory that is swapped for a symlink cannot lead the
//! work elsewhere. `cursor` and `ancestors` keep the position in a tree.

mod ancestors;
mod cursor;

mod failure;
pub mod walk;

pub use failure::Failure;
