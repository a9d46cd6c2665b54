//! A string argument, passed as one `long`: an address, with the form and the target encoding in
//! its low three bits.
//!
//! The address is that of a finished record, or of characters that Java has *staged*: copied
//! unchanged into its off-heap workspace. Staged ASCII only needs checking and padding where it
//! is. Other text is transcoded to the stack.
#![allow(unsafe_code)]

use crate::jvm::signatures;
use crate::strings::text_at;
use crate::wire::Result;
use crate::wire::protocol::wire;
use nulpad::{Encoding, PadStr, PathStackBuf, Text};
use nulpad_fs::base::{Errno, PATH_MAX};
use std::ffi::CStr;

signatures!(Operand => "J");

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Operand(i64);

impl Operand {
    #[inline]
    fn record(self) -> *mut u8 {
        std::ptr::with_exposed_provenance_mut(self.0 as usize & !7)
    }

    #[inline]
    fn form(self) -> usize {
        self.0 as usize & wire::FORM_MASK
    }

    #[inline]
    fn encoding(self) -> Encoding {
        if self.0 as usize & wire::TO_LATIN1 == 0 { Encoding::Utf8 } else { Encoding::Latin1 }
    }

    /// Calls `call` with the encoded string.
    #[inline(always)]
    fn with_record<T>(self, call: impl FnOnce(PadStr<'_>) -> Result<T>) -> Result<T> {
        if self.form() != wire::FORM_ENCODED {
            return self.with_staged(call);
        }
        // SAFETY: Java holds the record until the call returns.
        call(unsafe { PadStr::from_ptr(self.record().add(4).cast(), true) })
    }

    /// Finishes the record where Java put the characters, if they need no transcoding.
    #[inline(never)]
    fn with_staged<T>(self, call: impl FnOnce(PadStr<'_>) -> Result<T>) -> Result<T> {
        if self.form() == wire::FORM_LATIN1 {
            // SAFETY: Java leaves room for the padding, and holds the buffer until the call
            // returns.
            let in_place = unsafe {
                PadStr::adopt_latin1(
                    self.record(),
                    self.record().cast::<u32>().read() as usize,
                    self.encoding(),
                )
            };
            if let Some(record) = in_place {
                return call(record);
            }
        }
        self.with_transcoded(call)
    }

    /// Not inlined, so that the other forms do not pay for its three pages of stack.
    #[inline(never)]
    fn with_transcoded<T>(self, call: impl FnOnce(PadStr<'_>) -> Result<T>) -> Result<T> {
        call(PathStackBuf::new().encode(self.staged_text()?, self.encoding())?)
    }

    /// The characters that Java has staged. They stay until the native method returns.
    #[inline]
    fn staged_text(&self) -> Result<Text<'_>> {
        let (record, form) = (self.record(), self.form());
        if form == wire::FORM_TOO_LONG {
            return Err(Errno::NAMETOOLONG.into());
        }
        // SAFETY: Java has staged the text, and holds the buffer until the call returns.
        Ok(unsafe {
            text_at(record.add(4), record.cast::<u32>().read() as usize, form == wire::FORM_UTF16)
        })
    }

    /// Calls `call` with the string as a path.
    #[inline(always)]
    pub fn with_path<T>(self, call: impl FnOnce(&CStr) -> Result<T>) -> Result<T> {
        self.with_record(|record| match record.len() < PATH_MAX {
            true => call(record.as_c_str().expect("operands hold no NUL")),
            false => Err(Errno::NAMETOOLONG.into()),
        })
    }

    /// Calls `call` with this string and a second one as paths.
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
