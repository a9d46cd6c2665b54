//! Turns Latin-1 and UTF-16 text into length-prefixed, NUL-padded records in one pass.
//!
//! ```text
//! | length: u32, native byte order | length bytes | 1 to 8 NUL bytes |
//!                                  ^ the pointer handed out
//! ```
//!
//! A record starts at a multiple of 8 and is a multiple of 8 long. [`PadBuf`] owns one,
//! [`StackBuf`] holds one on the stack, [`PadStr`] borrows one and [`Slice`] borrows a part.
//! Text is never changed on the way: what an [`Encoding`] cannot represent is an [`Error`].
//! That suits file names. [`Kernel::encode_text`] replaces such characters instead, as Java does.
//! [`Kernel::decode_utf8`] and [`decode`] go the other way.
//!
//! ```
//! use nulpad::{Encoding, PadBuf, Text};
//!
//! let path = PadBuf::encode(Text::Latin1(b"menu/caf\xE9"), Encoding::Utf8)?;
//! assert_eq!(path.as_pad_str().as_c_str(), Some(c"menu/café"));
//! assert_eq!(path.as_pad_str().as_slice().base_name().as_c_str(), Some(c"café"));
//! # Ok::<(), nulpad::Error>(())
//! ```

mod decode;
mod error;
mod kernel;
mod owned;
mod record;
mod slice;
mod stack;
mod text;

pub use decode::{Decoded, decode};
pub use error::{Cause, Error, Refusal};
pub use kernel::Kernel;
pub use owned::PadBuf;
pub use record::{MAX_LEN, PadStr, record_size};
pub use slice::Slice;
pub use stack::{PATH_UNITS, PathStackBuf, StackBuf, with_encoded};
pub use text::{Encoding, Nul, Text};
