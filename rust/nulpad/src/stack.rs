//! The stack form of a record.

use crate::kernel::Rules;
use crate::record::words_for;
use crate::{Encoding, Error, Nul, PadBuf, PadStr, Text};
use std::mem::MaybeUninit;

/// The most code units that always fit a [`PathStackBuf`]: no longer path fits Linux's `PATH_MAX`.
pub const PATH_UNITS: usize = 4095;

/// Stack space for any text of up to [`PATH_UNITS`] code units.
pub type PathStackBuf = StackBuf<{ words_for(3 * PATH_UNITS) }>;

/// `WORDS` 8-byte words of space for one record. Creating it writes nothing.
pub struct StackBuf<const WORDS: usize>([MaybeUninit<u64>; WORDS]);

impl<const WORDS: usize> StackBuf<WORDS> {
    /// Uninitialised space.
    #[inline]
    pub const fn new() -> Self {
        StackBuf([const { MaybeUninit::uninit() }; WORDS])
    }

    /// Encodes `text` here. [`Error::TooLong`] if [`PadStr::words_needed`] exceeds `WORDS`.
    #[inline]
    pub fn encode(&mut self, text: Text<'_>, encoding: Encoding) -> Result<PadStr<'_>, Error> {
        PadStr::encode_into(text, encoding, &mut self.0)
    }

    /// As [`encode`](Self::encode), by the rules of [`crate::Kernel::encode_text`].
    #[inline]
    pub fn encode_text(
        &mut self,
        text: Text<'_>,
        encoding: Encoding,
        nul: Nul,
    ) -> Result<PadStr<'_>, Error> {
        PadStr::encode_by(text, encoding, Rules::Text(nul), &mut self.0)
    }

    /// The space itself, for [`PadStr::adopt_latin1`].
    #[inline]
    pub fn space(&mut self) -> &mut [MaybeUninit<u64>] {
        &mut self.0
    }
}

impl<const WORDS: usize> Default for StackBuf<WORDS> {
    fn default() -> Self {
        Self::new()
    }
}

/// Lends `text`, encoded, to `use_record`. Up to [`PATH_UNITS`] code units nothing is allocated.
///
/// ```
/// use nulpad::{Encoding, Text, with_encoded};
///
/// assert_eq!(with_encoded(Text::Latin1(b"caf\xE9"), Encoding::Utf8, |path| path.len()), Ok(5));
/// let refused = with_encoded(Text::Latin1(b"keep\0.tmp"), Encoding::Utf8, |_| ());
/// assert_eq!(refused.unwrap_err().to_string(), "NUL character at index 4");
/// ```
#[inline]
pub fn with_encoded<R>(
    text: Text<'_>,
    encoding: Encoding,
    use_record: impl FnOnce(PadStr<'_>) -> R,
) -> Result<R, Error> {
    if text.len() > PATH_UNITS {
        return with_encoded_on_heap(text, encoding, use_record);
    }
    PathStackBuf::new().encode(text, encoding).map(use_record)
}

#[cold]
fn with_encoded_on_heap<R>(
    text: Text<'_>,
    encoding: Encoding,
    use_record: impl FnOnce(PadStr<'_>) -> R,
) -> Result<R, Error> {
    Ok(use_record(PadBuf::encode(text, encoding)?.as_pad_str()))
}
