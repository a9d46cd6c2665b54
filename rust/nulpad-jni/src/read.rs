//! Getting a string's characters out of the JVM and into a record.
#![allow(unsafe_code)]

use crate::layout::Layout;
use crate::{Error, Rules, call};
use jni_sys::{JNIEnv, jstring};
use nulpad::{Encoding, MAX_LEN, PATH_UNITS, PadBuf, PadStr, PathStackBuf, Refusal, Text};
use std::mem::MaybeUninit;

/// Aligned, so that no vector load straddles two cache lines.
#[repr(align(64))]
struct Units([MaybeUninit<u16>; PATH_UNITS]);

/// Encodes `string` in `stack`, or in `heap` if it is longer than any path.
///
/// # Safety
/// `env` is this thread's, no exception is pending, and `string` is null or a live string.
#[inline]
pub(crate) unsafe fn read<'a>(
    env: *mut JNIEnv,
    string: jstring,
    rules: Rules,
    stack: &'a mut PathStackBuf,
    heap: &'a mut Option<PadBuf>,
) -> Result<PadStr<'a>, Error> {
    if string.is_null() {
        return Err(Error::Null);
    }
    let mut units = Units([const { MaybeUninit::uninit() }; PATH_UNITS]);
    // SAFETY: the caller's contract. `units` has room for `PATH_UNITS` characters.
    unsafe {
        let len = call!(env, GetStringLength, string) as usize;
        if len > PATH_UNITS {
            return Ok(heap
                .insert(read_in_pieces(env, string, len, rules, &mut units)?)
                .as_pad_str());
        }
        let text = match Layout::get(env) {
            Some(layout)
                if len >= layout.shortest_worth_reading && layout.is_latin1(env, string) =>
            {
                layout.copy_latin1(env, string, len, units.0.as_mut_ptr().cast());
                Text::Latin1(std::slice::from_raw_parts(units.0.as_ptr().cast(), len))
            }
            _ => Text::Utf16(region(env, string, 0, len, &mut units)),
        };
        Ok(match rules {
            Rules::Name(encoding) => stack.encode(text, encoding),
            Rules::Text(nul) => stack.encode_text(text, Encoding::Utf8, nul),
        }?)
    }
}

/// # Safety
/// As for `read`, and `start + len` is within the string.
#[inline]
unsafe fn region(
    env: *mut JNIEnv,
    string: jstring,
    start: usize,
    len: usize,
    units: &mut Units,
) -> &[u16] {
    let units = units.0[..len].as_mut_ptr().cast();
    // SAFETY: the region is in bounds, so the call cannot throw and fills `len` units.
    unsafe {
        call!(env, GetStringRegion, string, start as i32, len as i32, units);
        std::slice::from_raw_parts(units, len)
    }
}

#[cold]
unsafe fn read_in_pieces(
    env: *mut JNIEnv,
    string: jstring,
    len: usize,
    rules: Rules,
    units: &mut Units,
) -> Result<PadBuf, nulpad::Error> {
    if len > MAX_LEN {
        return Err(nulpad::Error::TooLong);
    }
    let mut record = PadBuf::with_capacity(len)?;
    let mut start = 0;
    while start < len {
        // SAFETY: the contract of `read`, and the piece ends within the string.
        let mut piece = unsafe { region(env, string, start, (len - start).min(PATH_UNITS), units) };
        if let [before @ .., 0xD800..=0xDBFF] = piece
            && start + piece.len() < len
        {
            piece = before;
        }
        let pushed = match rules {
            Rules::Name(encoding) => record.push(Text::Utf16(piece), encoding),
            Rules::Text(nul) => record.push_text(Text::Utf16(piece), Encoding::Utf8, nul),
        };
        pushed.map_err(|error| match error {
            nulpad::Error::Refused(refusal) => {
                Refusal { index: start + refusal.index, ..refusal }.into()
            }
            other => other,
        })?;
        start += piece.len();
    }
    Ok(record)
}
