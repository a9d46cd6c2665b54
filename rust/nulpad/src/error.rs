//! Why a conversion fails.

use std::fmt;

/// What is wrong with a refused character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// It is NUL, which would cut a C string short.
    Nul,
    /// It is above U+00FF and the encoding is Latin-1.
    NotLatin1,
    /// It is half of a surrogate pair and does not stand for a byte.
    LoneSurrogate,
}

/// The first character of a text that its encoding cannot represent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// Its position, in code units.
    pub index: usize,
    /// What is wrong with it.
    pub cause: Cause,
}

/// Why no record was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A character cannot be encoded.
    Refused(Refusal),
    /// The contents exceed [`MAX_LEN`](crate::MAX_LEN), or might exceed the space given.
    TooLong,
    /// The allocator has no memory left.
    OutOfMemory,
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Error::Refused(refusal)
    }
}

impl From<std::collections::TryReserveError> for Error {
    fn from(_: std::collections::TryReserveError) -> Self {
        Error::OutOfMemory
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = match self.cause {
            Cause::Nul => "NUL character",
            Cause::NotLatin1 => "Character outside Latin-1",
            Cause::LoneSurrogate => "Lone surrogate",
        };
        write!(f, "{what} at index {}", self.index)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Refused(refusal) => refusal.fmt(f),
            Error::TooLong => f.write_str("String too long"),
            Error::OutOfMemory => f.write_str("Out of memory"),
        }
    }
}

impl std::error::Error for Refusal {}
impl std::error::Error for Error {}
