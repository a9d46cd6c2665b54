//! Writing, copying and replacing one file without losing the old one.
//!
//! These jobs take several system calls. A replacement is usually made under a temporary name,
//! given the old file's owner and permissions, and then renamed into place.

mod access;
mod contents;
mod entry;
mod entry_copier;
mod replace;
mod temporary;
mod whole_file;

pub use contents::copy;
pub use entry::{copy_attributes, copy_entry, make_directory};
pub use entry_copier::{CopyOptions, EntryCopier};
pub use replace::rename_over;
pub use whole_file::{create, write, write_atomically};
