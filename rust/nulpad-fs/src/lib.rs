//! Path calls and tree work over C strings. Knows no JVM.
//!
//! Each folder uses only those after it in this list: [`tree`], [`batch`], [`pattern`], [`pool`],
//! [`mod@write`], [`sys`], [`base`].
//!
//! Where a function takes a `dir`, relative paths start there, and it may be [`sys::CWD`]. Every
//! descriptor is close-on-exec, and `EINTR` is retried for every call but `close`.

pub mod base;
pub mod batch;
pub mod pattern;
pub mod pool;
pub mod sys;
pub mod tree;
pub mod write;
