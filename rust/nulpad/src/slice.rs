//! Borrowed parts of a record.
#![allow(unsafe_code)]

use std::ffi::CStr;
use std::ops::{Bound, RangeBounds};

/// A pointer-and-length view of part of a record. A suffix of a C string is still a C string.
#[derive(Clone, Copy)]
pub struct Slice<'a> {
    /// The contents, followed by the terminator if `terminated`.
    bytes: &'a [u8],
    /// Whether `bytes` ends in its only NUL.
    terminated: bool,
}

impl<'a> Slice<'a> {
    /// The contents, without a terminator.
    #[inline]
    pub fn as_bytes(self) -> &'a [u8] {
        &self.bytes[..self.bytes.len() - usize::from(self.terminated)]
    }

    /// The view as a C string, in constant time. `None` unless it is a suffix of a C string.
    #[inline]
    pub fn as_c_str(self) -> Option<&'a CStr> {
        // SAFETY: `terminated` is set only for a `CStr` and for its suffixes.
        self.terminated.then(|| unsafe { CStr::from_bytes_with_nul_unchecked(self.bytes) })
    }

    /// A part of this view, or `None` if `range` is out of bounds.
    #[inline]
    pub fn get(self, range: impl RangeBounds<usize>) -> Option<Slice<'a>> {
        let contents = self.as_bytes();
        let start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(&before) => before.checked_add(1)?,
            Bound::Unbounded => 0,
        };
        let part = contents.get((Bound::Included(start), range.end_bound().cloned()))?;
        let is_suffix = start + part.len() == contents.len();
        Some(if is_suffix { self.suffix(start) } else { part.into() })
    }

    /// What follows the last `/`, or everything if there is none.
    #[inline]
    pub fn base_name(self) -> Slice<'a> {
        self.suffix(memchr::memrchr(b'/', self.as_bytes()).map_or(0, |slash| slash + 1))
    }

    /// `start` is at most the length of the contents, so a terminator stays.
    #[inline]
    fn suffix(self, start: usize) -> Slice<'a> {
        Slice { bytes: &self.bytes[start..], ..self }
    }
}

impl<'a> From<&'a CStr> for Slice<'a> {
    #[inline]
    fn from(string: &'a CStr) -> Self {
        Slice { bytes: string.to_bytes_with_nul(), terminated: true }
    }
}

impl<'a> From<&'a [u8]> for Slice<'a> {
    #[inline]
    fn from(bytes: &'a [u8]) -> Self {
        Slice { bytes, terminated: false }
    }
}

/// Implements equality, order, hash and `Debug` over `as_bytes()`, so that padding never counts.
macro_rules! by_contents {
    ($type:ty) => {
        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                self.as_bytes() == other.as_bytes()
            }
        }
        impl Eq for $type {}
        impl PartialOrd for $type {
            fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }
        impl Ord for $type {
            fn cmp(&self, other: &Self) -> std::cmp::Ordering {
                self.as_bytes().cmp(other.as_bytes())
            }
        }
        impl std::hash::Hash for $type {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.as_bytes().hash(state);
            }
        }
        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "\"{}\"", self.as_bytes().escape_ascii())
            }
        }
    };
}
pub(crate) use by_contents;

by_contents!(Slice<'_>);
