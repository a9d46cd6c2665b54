//! The native methods, grouped as in Java's `Native`, which documents them.
//!
//! Each converts its arguments, makes one call into `nulpad-fs` or `nulpad`, and hands back the
//! result. None decides what a call may do.

mod answers;
mod bulk;
mod contents;
mod edit;
mod handshake;
mod inotify;
mod library;
mod memory;
mod paths;
mod results;
#[cfg(feature = "sabotage")]
mod sabotage;
mod strings;
mod walk;

use crate::jvm::Method;

/// Registered when the library is loaded.
pub const FIRST: &[Method] = handshake::METHODS;

/// Registered by `bind`, once Java has checked the version.
const REST: [&[Method]; 9] = [
    bulk::METHODS,
    contents::METHODS,
    edit::METHODS,
    inotify::METHODS,
    library::METHODS,
    memory::METHODS,
    paths::METHODS,
    strings::METHODS,
    walk::METHODS,
];
