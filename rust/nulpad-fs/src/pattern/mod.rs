//! Choosing entries by name, with globs and with git's rules.
//!
//! Java parses globs, ignore files and git's index, and hands them over as arrays of integers.
//! This folder only matches names against those arrays, one directory level at a time.

mod automaton;
mod glob;
mod ignores;
mod questions;
mod tracked;

pub use automaton::Automaton;
pub(crate) use automaton::Matcher;
pub use glob::Glob;
pub(crate) use glob::GlobState;
pub(crate) use ignores::{IGNORE_FILE, REPOSITORY, read_ignore_file};
pub use ignores::{IgnoreFile, Ignores};
pub use questions::{Answer, Question, Questions};
pub use tracked::TrackedPaths;

/// Java: `internal.pattern.Tokens`
mod tokens {
    pub const END: i32 = -1;
    pub const STAR: i32 = -2;
    pub const ANY: i32 = -3;
    pub const SLASH: i32 = -4;
    pub const DIRECTORIES: i32 = -5;
    pub const UNDOTTED: i32 = -6;
    pub const BRANCH: i32 = -7;
    pub const FIRST_CLASS: i32 = 1 << 16;
    pub const BRANCH_WILDCARDS: i32 = 1;
    pub const BRANCH_MASK: usize = 8;
    pub const BRANCH_CHARACTERS: usize = 10;
    pub const BRANCH_CLASSES: usize = 11;
    pub const BRANCH_EDGES: usize = 12;
    pub const ROOT: usize = 1;
    pub const INCLUDE: u16 = 0;
    pub const EXCLUDE: u16 = 1;
}
