//! Decoding bytes to characters.

use crate::{Encoding, Error, Text};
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
    let valid = simdutf8::basic::from_utf8(bytes);
    // 0xC4 is the first lead byte of a character above U+00FF.
    if let Some(text) = valid.ok().filter(|text| text.bytes().all(|byte| byte < 0xC4)) {
        let mut characters = Vec::new();
        characters.try_reserve_exact(bytes.len())?;
        characters.extend(text.chars().map(|character| character as u8));
        return Ok(Decoded::Latin1(Cow::Owned(characters)));
    }
    // No byte yields more than one code unit.
    let mut units = Vec::new();
    units.try_reserve_exact(bytes.len())?;
    match valid {
        Ok(text) => text.encode_utf16().for_each(|unit| units.push(unit)),
        Err(_) => {
            for chunk in bytes.utf8_chunks() {
                chunk.valid().encode_utf16().for_each(|unit| units.push(unit));
                units.extend(chunk.invalid().iter().map(|&byte| 0xDC00 | u16::from(byte)));
            }
        }
    }
    Ok(Decoded::Utf16(units))
}
