//! The native methods, grouped as in Java's `Native`, which documents them.
//!
//! Each converts its arguments, makes one call into `nulpad-fs` or `nulpad`, and hands back the
//! result. None decides what a call may do.

mod answers;
mod building;
mod bulk;
mod contents;
mod handshake;
mod library;
mod memory;
mod paths;
#[cfg(feature = "sabotage")]
mod sabotage;
mod strings;
mod walk;

use crate::jvm::Method;

pub const FIRST: &[Method] = handshake::METHODS;

const REST: [&[Method]; 8] = [
    building::METHODS,
    bulk::METHODS,
    contents::METHODS,
    library::METHODS,
    memory::METHODS,
    paths::METHODS,
    strings::METHODS,
    walk::METHODS,
];
