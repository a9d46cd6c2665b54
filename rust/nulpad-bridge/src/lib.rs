//! The native methods of the dev.nulpad module. This is not an API.
//!
//! Each module uses only those after it in this list: `onload`, `handshake`, `natives` (the file
//! calls), `args`, `strings`, `jvm`, `wire`. The library for Windows has no file calls.
//!
//! Java passes addresses, descriptors and arrays that it has checked and keeps alive. The argument
//! types here can be made only by the JVM, and rely on those checks. The library keeps no state
//! that belongs to a class loader.
#![cfg_attr(windows, allow(dead_code, unused_imports))]

#[cfg(unix)]
mod args;
mod handshake;
mod jvm;
#[cfg(unix)]
mod natives;
mod onload;
mod strings;
mod wire;
