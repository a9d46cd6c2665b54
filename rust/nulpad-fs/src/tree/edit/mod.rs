//! Changing a tree: copy, sync and delete.
//!
//! A copy and a sync both get a list of what to make from Java, and share the code that works
//! through it. Java has already refused unsafe requests, such as a copy of a directory into
//! itself. The checks here are those that need an open descriptor, and those of a delete.

mod copy;
mod delete;
mod entry_copier;
mod layout;
mod leaf;
mod sync;
mod writer;

pub use copy::{copy_entry, copy_tree};
pub use delete::{delete_tree, delete_trees_below};
pub use entry_copier::CopyOptions;
pub use layout::PackedLayout;
pub use sync::{Extras, SyncReport, sync_tree};
