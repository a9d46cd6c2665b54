//! Decoding bytes to characters.

use crate::{Encoding, Error, Kernel, Text};
use std::borrow::Cow;

/// Decoded characters, in the narrowest form that holds them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Decoded<'a> {
    /// Every character is below U+0100. Borrowed if the bytes needed no conversion.
    Latin1(Cow<'a, [u8]>),
    /// Some character is above U+00FF.
    Utf16(Vec<u16>),
}

impl Decoded<'_> {
    /// Borrows the characters.
    pub fn as_text(&self) -> Text<'_> {
        match self {
            Decoded::Latin1(bytes) => Text::Latin1(bytes),
            Decoded::Utf16(units) => Text::Utf16(units),
        }
    }
}

/// Decodes any bytes. Under UTF-8, each byte that is not part of a valid sequence becomes
/// U+DC00 plus the byte, so encoding the result gives the same bytes again.
///
/// ```
/// use nulpad::{Decoded, Encoding, decode};
///
/// assert_eq!(decode(b"a\xFF", Encoding::Utf8)?, Decoded::Utf16(vec![0x61, 0xDCFF]));
/// # Ok::<(), nulpad::Error>(())
/// ```
pub fn decode(bytes: &[u8], encoding: Encoding) -> Result<Decoded<'_>, Error> {
    if encoding == Encoding::Latin1 || bytes.is_ascii() {
        return Ok(Decoded::Latin1(Cow::Borrowed(bytes)));
    }
    let mut units = Vec::new();
    units.try_reserve_exact(bytes.len() + Kernel::DECODE_SLACK)?;
    match Kernel::best().decode_utf8(bytes, units.spare_capacity_mut()) {
        Some(Text::Latin1(characters)) => return Ok(Decoded::Latin1(copy(characters)?.into())),
        Some(Text::Utf16(decoded)) => return Ok(Decoded::Utf16(copy(decoded)?)),
        None => {}
    }
    // No byte yields more than one code unit.
    for chunk in bytes.utf8_chunks() {
        chunk.valid().encode_utf16().for_each(|unit| units.push(unit));
        units.extend(chunk.invalid().iter().map(|&byte| 0xDC00 | u16::from(byte)));
    }
    Ok(Decoded::Utf16(units))
}

/// As `to_vec`, which would abort when memory runs out.
fn copy<T: Copy>(items: &[T]) -> Result<Vec<T>, Error> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(items.len())?;
    copy.extend_from_slice(items);
    Ok(copy)
}
