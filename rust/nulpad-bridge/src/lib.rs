//! The native methods of Java's `Native`. This is not an API.
//!
//! Each module uses only those after it in this list: `onload`, `natives`, `args`, `jvm`, `wire`.
//!
//! Java passes addresses, descriptors and arrays that it has checked and keeps alive. The argument
//! types here can be made only by the JVM, and rely on those checks. The library keeps no state
//! that belongs to a class loader.

mod args;
mod jvm;
mod natives;
mod onload;
mod wire;
