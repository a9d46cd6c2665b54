//! The owned form of a record.
#![allow(unsafe_code)]

use crate::kernel::Rules;
use crate::record::{PREFIX, body, words_for};
use crate::slice::by_contents;
use crate::{Encoding, Error, Kernel, MAX_LEN, Nul, PadStr, Text};
use std::mem::MaybeUninit;

/// A record on the heap. Running out of memory is an [`Error`], not an abort.
///
/// ```
/// use nulpad::{Encoding, PadBuf, Text};
///
/// let mut path = PadBuf::from_bytes(b"out/")?;
/// path.push(Text::Utf16(&[0xD83C, 0xDF35]), Encoding::Utf8)?;
/// assert_eq!(path.as_bytes(), "out/🌵".as_bytes());
/// # Ok::<(), nulpad::Error>(())
/// ```
#[derive(Clone)]
pub struct PadBuf {
    /// Starts with a whole record, and has at least `words_for(len)` words.
    space: Vec<MaybeUninit<u64>>,
    len: usize,
    nul_free: bool,
}

impl PadBuf {
    /// Encodes `text`.
    pub fn encode(text: Text<'_>, encoding: Encoding) -> Result<Self, Error> {
        if text.len() > MAX_LEN {
            return Err(Error::TooLong);
        }
        let mut buffer = Self::with_capacity(text.max_encoded_len(encoding))?;
        buffer.push(text, encoding)?;
        Ok(buffer)
    }

    /// Copies counted bytes, which may hold NULs.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        if bytes.len() > MAX_LEN {
            return Err(Error::TooLong);
        }
        let mut buffer = Self::with_capacity(bytes.len())?;
        for (slot, &byte) in body(&mut buffer.space).iter_mut().zip(bytes) {
            slot.write(byte);
        }
        buffer.nul_free = memchr::memchr(0, bytes).is_none();
        // SAFETY: the loop wrote that many bytes.
        unsafe { buffer.set_len(bytes.len()) };
        Ok(buffer)
    }

    /// An empty record with room for `bytes` bytes.
    pub fn with_capacity(bytes: usize) -> Result<Self, Error> {
        let mut buffer = PadBuf { space: Vec::new(), len: 0, nul_free: true };
        buffer.reserve(bytes)?;
        // SAFETY: there are no contents to initialise.
        unsafe { buffer.set_len(0) };
        Ok(buffer)
    }

    /// Makes room, so that pushing text whose [`Text::max_encoded_len`] is at most `bytes` does
    /// not allocate.
    pub fn reserve(&mut self, bytes: usize) -> Result<(), Error> {
        if bytes > 3 * MAX_LEN {
            return Err(Error::TooLong);
        }
        let words = words_for(self.len.saturating_add(bytes).min(isize::MAX as usize));
        if words > self.space.len() {
            self.space.try_reserve(words - self.space.len())?;
            self.space.resize(words, MaybeUninit::uninit());
        }
        Ok(())
    }

    /// Appends `text`. After an error the contents are as before.
    pub fn push(&mut self, text: Text<'_>, encoding: Encoding) -> Result<(), Error> {
        self.push_by(text, encoding, Rules::Name)
    }

    /// As [`push`](Self::push), by the rules of [`Kernel::encode_text`].
    pub fn push_text(&mut self, text: Text<'_>, encoding: Encoding, nul: Nul) -> Result<(), Error> {
        self.push_by(text, encoding, Rules::Text(nul))
    }

    fn push_by(&mut self, text: Text<'_>, encoding: Encoding, rules: Rules) -> Result<(), Error> {
        if text.len() > MAX_LEN - self.len {
            return Err(Error::TooLong);
        }
        self.reserve(text.max_encoded_len(encoding))?;
        let old_len = self.len;
        let tail = &mut body(&mut self.space)[old_len..];
        let new_len = match Kernel::best().encode_contents(text, encoding, rules, tail) {
            Ok((added, nul_free)) if added <= MAX_LEN - old_len => {
                self.nul_free &= nul_free;
                Ok(old_len + added)
            }
            Ok(_) => Err(Error::TooLong),
            Err(refusal) => Err(refusal.into()),
        };
        // SAFETY: the kernel wrote the added bytes. After an error this restores the padding.
        unsafe { self.set_len(new_len.unwrap_or(old_len)) };
        new_len.map(drop)
    }

    /// Borrows the record.
    pub fn as_pad_str(&self) -> PadStr<'_> {
        // SAFETY: `space` starts with a whole record, and `nul_free` describes it.
        unsafe { PadStr::from_ptr(self.space.as_ptr().byte_add(PREFIX).cast(), self.nul_free) }
    }

    /// The contents.
    pub fn as_bytes(&self) -> &[u8] {
        self.as_pad_str().as_bytes()
    }

    /// # Safety
    /// Room for `len` bytes was reserved, and they are initialised.
    unsafe fn set_len(&mut self, len: usize) {
        self.len = len;
        // SAFETY: reserved room includes the kernels' slack, which covers the padding.
        unsafe { PadStr::seal(self.space.as_mut_ptr().cast(), len, self.nul_free) };
    }
}

by_contents!(PadBuf);
