//! Talking to the JVM: typed wrappers for the JNI functions and Java objects that we use, and
//! the macro that turns a Rust function into a native method.
//!
//! A call that leaves an exception pending returns an error. The native method then returns at
//! once, so no other JNI call is made with an exception pending.

mod arrays;
mod callbacks;
pub mod entry;
pub mod env;
mod internals;
pub mod method;

pub use arrays::{Array, OutArray};
pub use callbacks::{GitCallback, ProgressCallback, Reply};
pub(crate) use entry::natives;
pub(crate) use env::call;
pub use env::{Class, DirectBuffer, Env, JavaString};
pub use internals::{string_constructor, string_getter};
pub(crate) use method::signatures;
pub use method::{Method, register};
