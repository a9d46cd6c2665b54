//! The record layout, and the borrowed form of a record.
#![allow(unsafe_code)]

use crate::kernel::Rules;
use crate::slice::by_contents;
use crate::{Encoding, Error, Kernel, Slice, Text};
use std::ffi::{CStr, c_char};
use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::ptr::NonNull;

/// The most bytes that a record holds: 1 GiB.
pub const MAX_LEN: usize = 1 << 30;

pub(crate) const PREFIX: usize = size_of::<u32>();
pub(crate) const WORD: usize = size_of::<u64>();

/// The size in bytes of a record with `len` bytes of contents.
#[inline]
pub const fn record_size(len: usize) -> usize {
    (PREFIX + len + WORD) & !(WORD - 1)
}

/// The words of space needed to encode text that may take `max_len` bytes.
#[inline]
pub(crate) const fn words_for(max_len: usize) -> usize {
    (PREFIX + max_len + Kernel::SLACK).div_ceil(WORD)
}

/// The part of `space` that follows the length prefix.
#[inline]
pub(crate) fn body(space: &mut [MaybeUninit<u64>]) -> &mut [MaybeUninit<u8>] {
    // SAFETY: the same memory, and `MaybeUninit<u8>` accepts any alignment and any contents.
    let bytes =
        unsafe { std::slice::from_raw_parts_mut(space.as_mut_ptr().cast(), size_of_val(space)) };
    &mut bytes[PREFIX..]
}

/// A borrowed record.
#[derive(Clone, Copy)]
pub struct PadStr<'a> {
    contents: NonNull<u8>,
    len: u32,
    nul_free: bool,
    record: PhantomData<&'a [u64]>,
}

// SAFETY: a `PadStr` is a shared borrow of bytes.
unsafe impl Send for PadStr<'_> {}
// SAFETY: as for `Send`.
unsafe impl Sync for PadStr<'_> {}

impl<'a> PadStr<'a> {
    /// The words of space that [`encode_into`](Self::encode_into) needs for `text`.
    #[inline]
    pub fn words_needed(text: Text<'_>, encoding: Encoding) -> usize {
        words_for(text.max_encoded_len(encoding))
    }

    /// Encodes `text` as a record at the start of `space`. The rest of `space` is scratch.
    #[inline]
    pub fn encode_into(
        text: Text<'_>,
        encoding: Encoding,
        space: &'a mut [MaybeUninit<u64>],
    ) -> Result<Self, Error> {
        Self::encode_by(text, encoding, Rules::Name, space)
    }

    #[inline]
    pub(crate) fn encode_by(
        text: Text<'_>,
        encoding: Encoding,
        rules: Rules,
        space: &'a mut [MaybeUninit<u64>],
    ) -> Result<Self, Error> {
        if space.len() < Self::words_needed(text, encoding) {
            return Err(Error::TooLong);
        }
        let (len, nul_free) = Kernel::best().encode_contents(text, encoding, rules, body(space))?;
        if len > MAX_LEN {
            return Err(Error::TooLong);
        }
        // SAFETY: the kernel wrote `len` bytes, and its slack covers the padding.
        Ok(unsafe { Self::seal(space.as_mut_ptr().cast(), len, nul_free) })
    }

    /// Finishes a record whose Latin-1 characters are already in place, without moving them.
    /// `None` means that they need converting for `encoding`, or that one is NUL.
    ///
    /// # Safety
    /// `record` is 8-aligned and valid for writes of `4 + len + 8` bytes during `'a`, the `len`
    /// bytes from offset 4 are initialised, and `len` is at most [`MAX_LEN`].
    #[inline(always)]
    pub unsafe fn adopt_latin1(record: *mut u8, len: usize, encoding: Encoding) -> Option<Self> {
        // SAFETY: the caller vouches for the characters.
        let characters = unsafe { std::slice::from_raw_parts(record.add(PREFIX), len) };
        // SAFETY: the caller vouches for the space, and the check found no NUL.
        crate::kernel::is_verbatim(characters, encoding)
            .then(|| unsafe { Self::seal(record, len, true) })
    }

    /// Writes the length and the padding around contents that are in place.
    ///
    /// # Safety
    /// As for [`adopt_latin1`](Self::adopt_latin1), and the contents hold no NUL if `nul_free`.
    #[inline]
    pub(crate) unsafe fn seal(record: *mut u8, len: usize, nul_free: bool) -> Self {
        // SAFETY: both writes are within the space that the caller vouches for.
        unsafe {
            record.cast::<u32>().write(len as u32);
            record.add(PREFIX + len).cast::<u64>().write_unaligned(0);
            Self::from_ptr(record.add(PREFIX).cast(), nul_free)
        }
    }

    /// Borrows the record whose contents start at `contents`, in constant time.
    ///
    /// # Safety
    /// `contents` points 4 bytes into a whole record that does not change during `'a`. If
    /// `nul_free`, the contents hold no NUL.
    #[inline]
    pub unsafe fn from_ptr(contents: *const c_char, nul_free: bool) -> Self {
        // SAFETY: a record is not at address 0, and its aligned length precedes its contents.
        unsafe {
            PadStr {
                contents: NonNull::new_unchecked(contents.cast_mut().cast()),
                len: contents.cast::<u32>().sub(1).read(),
                nul_free,
                record: PhantomData,
            }
        }
    }

    /// The start of the contents. The length is the `u32` before it.
    #[inline]
    pub fn as_ptr(self) -> *const c_char {
        self.contents.as_ptr().cast()
    }

    /// The length of the contents in bytes.
    #[inline]
    pub fn len(self) -> usize {
        self.len as usize
    }

    /// Whether the contents are empty.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// The whole record: length, contents and padding.
    #[inline]
    pub fn as_record(self) -> &'a [u8] {
        // SAFETY: every constructor requires a whole record that lives for `'a`.
        unsafe {
            std::slice::from_raw_parts(self.contents.as_ptr().sub(PREFIX), record_size(self.len()))
        }
    }

    /// The contents.
    #[inline]
    pub fn as_bytes(self) -> &'a [u8] {
        &self.as_record()[PREFIX..][..self.len()]
    }

    /// The contents as a C string, in constant time. `None` if they hold a NUL.
    #[inline]
    pub fn as_c_str(self) -> Option<&'a CStr> {
        let with_nul = &self.as_record()[PREFIX..][..=self.len()];
        // SAFETY: the first byte of the padding is NUL, and `nul_free` rules out an earlier one.
        self.nul_free.then(|| unsafe { CStr::from_bytes_with_nul_unchecked(with_nul) })
    }

    /// The contents as a view that can be sliced.
    #[inline]
    pub fn as_slice(self) -> Slice<'a> {
        self.as_c_str().map_or_else(|| self.as_bytes().into(), Slice::from)
    }
}

by_contents!(PadStr<'_>);
