//! What a traversal visits.

use super::filter::Filter;
use crate::sys::Links;

/// Java's `ScanRequest`.
pub struct TraversalOptions {
    /// Whether to read attributes, or only types.
    pub attributes: bool,
    /// The greatest depth visited. The root's own entries have depth 1.
    pub max_depth: usize,
    /// Names of directories to leave out, sorted.
    pub skipped_names: Vec<Vec<u8>>,
    /// Whether links below the root are followed. The root always is.
    pub links: Links,
    /// Whether directories on another device than the root are listed but not entered.
    pub one_file_system: bool,
    /// Whether to sort by the bytes of the names.
    pub sorted: bool,
    /// Whether it is a failure if we may not `stat` the target of a followed symlink. Otherwise
    /// the symlink itself is listed.
    pub needs_every_target: bool,
    /// What to leave out by name.
    pub filter: Filter,
}
