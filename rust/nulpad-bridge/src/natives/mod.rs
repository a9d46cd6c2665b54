//! The native methods, grouped as in `dev.nulpad.Native`, which documents them.

mod bulk;
mod contents;
mod library;
mod paths;
#[cfg(feature = "sabotage")]
mod sabotage;
mod strings;
mod walk;
