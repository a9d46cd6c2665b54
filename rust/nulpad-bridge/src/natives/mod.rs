//! The file calls, grouped as in Java's `Native`, which documents them.
//!
//! Each converts its arguments, makes one call into `nulpad-fs`, and hands back the result.
//! None decides what a call may do.

mod answers;
mod bulk;
mod contents;
mod directories;
mod errnos;
mod inotify;
mod paths;
mod results;
#[cfg(feature = "sabotage")]
mod sabotage;
mod walk;

use crate::jvm::Method;

pub const METHODS: &[&[Method]] = &[
    bulk::METHODS,
    contents::METHODS,
    directories::METHODS,
    inotify::METHODS,
    errnos::METHODS,
    paths::METHODS,
    walk::METHODS,
];
