//! Failures that concern one entry of a tree.

use crate::base::Errno;

/// Something that went wrong below the root.
#[derive(Debug, PartialEq, Eq)]
pub struct Failure {
    /// Where, relative to the root.
    pub path: Vec<u8>,
    /// Why. `ELOOP` stands for a directory that is its own ancestor.
    pub errno: Errno,
}
