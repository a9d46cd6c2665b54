//! A string argument: the address of a record, with its form and encoding in the low bits.
#![allow(unsafe_code)]

use crate::status::Result;
use nulpad::{Encoding, PadStr, PathStackBuf, Text};
use nulpad_fs::{Errno, PATH_MAX};
use std::ffi::CStr;

// `dev.nulpad.Frame` has the same numbers.
const FORM: usize = 3;
/// A finished record with no NUL in it.
const ENCODED: usize = 0;
/// A count of characters, then Latin-1 storage, in a frame that this call alone uses.
const LATIN1: usize = 1;
/// The same with UTF-16 storage. The fourth form has no address: the text fits no frame.
const UTF16: usize = 2;
const TO_LATIN1: usize = 4;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Operand(i64);

impl Operand {
    #[inline]
    fn record(self) -> *mut u8 {
        std::ptr::with_exposed_provenance_mut(self.0 as usize & !7)
    }

    #[inline]
    fn encoding(self) -> Encoding {
        if self.0 as usize & TO_LATIN1 == 0 { Encoding::Utf8 } else { Encoding::Latin1 }
    }

    /// Lends the encoded string. `space` is touched only if it has to be transcoded.
    #[inline(always)]
    pub fn encode(self, space: &mut PathStackBuf) -> Result<PadStr<'_>> {
        let (record, form) = (self.record(), self.0 as usize & FORM);
        // SAFETY: Java passes only the forms described above, with room for the padding after
        // staged text, and holds the memory until the call returns.
        unsafe {
            let text = match form {
                ENCODED => return Ok(PadStr::from_ptr(record.add(4).cast(), true)),
                LATIN1 | UTF16 => {
                    let len = record.cast::<u32>().read() as usize;
                    if form == LATIN1
                        && let Some(in_place) = PadStr::adopt_latin1(record, len, self.encoding())
                    {
                        return Ok(in_place);
                    }
                    staged_text(record, len, form == UTF16)
                }
                _ => return Err(Errno::NAMETOOLONG.into()),
            };
            Ok(space.encode(text, self.encoding())?)
        }
    }

    /// Lends the string as a path.
    #[inline(always)]
    pub fn with_path<T>(self, call: impl FnOnce(&CStr) -> Result<T>) -> Result<T> {
        let mut space = PathStackBuf::new();
        let record = self.encode(&mut space)?;
        if record.len() >= PATH_MAX {
            return Err(Errno::NAMETOOLONG.into());
        }
        call(record.as_c_str().expect("operands hold no NUL"))
    }

    /// Lends this string and a second one as paths.
    #[inline(always)]
    pub fn with_paths<T>(
        self,
        second: Operand,
        call: impl FnOnce(&CStr, &CStr) -> Result<T>,
    ) -> Result<T> {
        self.with_path(|first| {
            second
                .with_path(|second| Ok(call(first, second)))
                .map_err(|status| status.in_second_operand())?
        })
    }
}

/// # Safety
/// `len` characters of that width follow the 4 bytes at the aligned `record`, and stay for `'a`.
#[inline]
pub unsafe fn staged_text<'a>(record: *const u8, len: usize, is_utf16: bool) -> Text<'a> {
    // SAFETY: the caller's contract.
    unsafe {
        match is_utf16 {
            true => Text::Utf16(std::slice::from_raw_parts(record.add(4).cast(), len)),
            false => Text::Latin1(std::slice::from_raw_parts(record.add(4), len)),
        }
    }
}
