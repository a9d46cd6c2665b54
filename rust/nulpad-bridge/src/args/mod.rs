//! The arguments that Java passes as plain numbers: strings, descriptors, addresses and flags.
//!
//! Each has a type of its own with the layout of the Java primitive. Only the JVM can make a value
//! of one, so its methods may rely on what the Java side guarantees.

mod flags;
mod memory;
mod operand;

pub use flags::{CopyBits, FollowLinks, Latin1, OpenBits, ScanBits, ThreadLimit};
pub use memory::{AttributesOut, Fd, NativeMemory, ReleasedFd, StringList};
pub use operand::Operand;
