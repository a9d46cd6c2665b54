//! Reading a tree.
//!
//! A [`Traversal`] yields one entry at a time, and its [`Filter`] leaves entries out by name.
//! Java's `walk` steps through one traversal. [`scan()`] splits one between threads and collects
//! the entries.

mod filter;
mod options;
mod scan;
mod traversal;

pub use filter::Filter;
pub use options::TraversalOptions;
pub use scan::{Rows, scan};
pub use traversal::{Entry, Event, Traversal};
