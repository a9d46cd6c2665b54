//! The native methods of Java's `Native`. This is not an API.
//!
//! Java passes addresses, descriptors and arrays that it has checked and keeps alive. The argument
//! types here can be made only by the JVM, and rest on that. The library keeps no state that
//! belongs to a class loader.

mod arguments;
mod entry;
mod internals;
mod jvm;
mod natives;
mod operand;
mod protocol;
mod registry;
mod status;
