//! Work on whole trees, by descriptor.

mod delete;
mod descent;
mod filter;
mod making;
mod scan;
mod trail;
mod traversal;

pub use crate::pattern::{
    Answer, Automaton, IgnoreFile, Ignores, Question, Questions, TrackedPaths, Wait,
};
pub use delete::{delete_tree, delete_trees_below};
pub use filter::Filter;
pub use making::{CopyOptions, Counts, Plan, copy_entry, copy_tree, sync_tree};
pub use scan::{Scan, scan};
pub use traversal::{Entry, Event, Options, Traversal};

use crate::Errno;

/// Something that went wrong below the root.
#[derive(Debug, PartialEq, Eq)]
pub struct Failure {
    /// Where, relative to the root.
    pub path: Vec<u8>,
    /// Why. `ELOOP` stands for a directory that is its own ancestor.
    pub errno: Errno,
}
