//! Why a string was not lent or made.

use std::fmt;

/// Why a string was not lent or made. Only [`Error::JavaException`] leaves an exception pending.
///
/// ```
/// use nulpad::{Cause, Refusal};
///
/// let error = nulpad_jni::Error::Conversion(Refusal { index: 4, cause: Cause::Nul }.into());
/// assert_eq!(error.to_string(), "NUL character at index 4");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The string is `null`.
    Null,
    /// The text was refused, is too long, or needs more memory than there is.
    Conversion(nulpad::Error),
    /// A Java exception is pending.
    JavaException,
}

impl From<nulpad::Error> for Error {
    fn from(error: nulpad::Error) -> Self {
        Error::Conversion(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Null => f.write_str("The string is null"),
            Error::Conversion(error) => error.fmt(f),
            Error::JavaException => f.write_str("A Java exception is pending"),
        }
    }
}

impl std::error::Error for Error {}
