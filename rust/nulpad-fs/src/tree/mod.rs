//! Work on whole trees: [`walk`] reads them and [`edit`] changes them.
//!
//! Each entry is reached through its directory's descriptor and never by a whole path. So a tree
//! may be deeper than `PATH_MAX`, and a directory that is swapped for a symlink cannot lead the
//! work elsewhere. `cursor` and `ancestors` keep the position in a tree for both folders.

mod ancestors;
mod cursor;
pub mod edit;
pub mod walk;

use crate::base::Errno;

/// Something that went wrong below the root.
#[derive(Debug, PartialEq, Eq)]
pub struct Failure {
    /// Where, relative to the root.
    pub path: Vec<u8>,
    /// Why. `ELOOP` stands for a directory that is its own ancestor.
    pub errno: Errno,
}
