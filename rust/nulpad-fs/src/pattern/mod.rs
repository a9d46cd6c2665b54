//! Choosing entries by name: globs that Java has compiled, and git's ignore files.

mod automaton;
mod gitignore;
mod glob;

pub(crate) use automaton::Matcher;
pub(crate) use gitignore::{IGNORE_FILE, Ignores, REPOSITORY};
pub use glob::Glob;
pub(crate) use glob::Progress;

/// Java: `internal.Tokens`
mod tokens {
    pub const END: i32 = -1;
    pub const STAR: i32 = -2;
    pub const ANY: i32 = -3;
    pub const SLASH: i32 = -4;
    pub const DIRECTORIES: i32 = -5;
    pub const UNDOTTED: i32 = -6;
    pub const NEXT_SECTION: i32 = -7;
}
