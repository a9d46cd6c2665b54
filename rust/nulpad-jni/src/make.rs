//! Making a Java string from bytes.
#![allow(unsafe_code)]

use crate::{Error, Rules, call};
use jni_sys::{JNIEnv, jstring};
use nulpad::{Decoded, Encoding, Kernel, MAX_LEN, Text};
use std::mem::MaybeUninit;

/// # Safety
/// Here and below: `env` is this thread's, and no exception is pending.
pub(crate) unsafe fn make(env: *mut JNIEnv, bytes: &[u8], rules: Rules) -> Result<jstring, Error> {
    if bytes.len() > MAX_LEN {
        return Err(nulpad::Error::TooLong.into());
    }
    let kernel = Kernel::best();
    // SAFETY: the caller's contract.
    unsafe {
        if kernel.is_verbatim(bytes, Encoding::Utf8) {
            return from_ascii(env, bytes);
        }
        if rules == Rules::Name(Encoding::Latin1) {
            return from_text(env, Text::Latin1(bytes));
        }
        with_room(bytes.len() + Kernel::DECODE_SLACK, |room| {
            match (kernel.decode_utf8(bytes, room), rules) {
                (Some(text), _) => from_text(env, text),
                (None, Rules::Text(_)) => from_text(env, decode_as_the_jdk(bytes)?.as_text()),
                (None, Rules::Name(utf8)) => from_text(env, nulpad::decode(bytes, utf8)?.as_text()),
            }
        })
    }
}

/// ASCII without NUL is also modified UTF-8, which the JVM copies faster than it narrows UTF-16.
unsafe fn from_ascii(env: *mut JNIEnv, ascii: &[u8]) -> Result<jstring, Error> {
    with_room(ascii.len() + 1, |room: &mut [MaybeUninit<u8>]| {
        room[ascii.len()].write(0);
        // SAFETY: the caller's contract, and the room holds the characters and their terminator.
        unsafe {
            room.as_mut_ptr().copy_from_nonoverlapping(ascii.as_ptr().cast(), ascii.len());
            made(call!(env, NewStringUTF, room.as_ptr().cast()))
        }
    })
}

unsafe fn from_text(env: *mut JNIEnv, text: Text<'_>) -> Result<jstring, Error> {
    // SAFETY: the caller's contract, and both calls below pass `text.len()` units.
    let new = |units| made(unsafe { call!(env, NewString, units, text.len() as i32) });
    match text {
        // At this length a UTF-16 string's storage would overflow a Java array.
        Text::Utf16(units) if units.len() >= MAX_LEN - 1 => Err(nulpad::Error::TooLong.into()),
        Text::Utf16(units) => new(units.as_ptr()),
        // JNI takes only UTF-16. The JVM stores it compactly again.
        Text::Latin1(characters) => {
            with_room(characters.len(), |room: &mut [MaybeUninit<u16>]| {
                for (unit, &character) in room.iter_mut().zip(characters) {
                    unit.write(character.into());
                }
                new(room.as_ptr().cast())
            })
        }
    }
}

fn made(string: jstring) -> Result<jstring, Error> {
    if string.is_null() { Err(Error::JavaException) } else { Ok(string) }
}

/// Lends room for at least `len` items, on the stack if they are few.
#[inline]
fn with_room<T>(
    len: usize,
    use_room: impl FnOnce(&mut [MaybeUninit<T>]) -> Result<jstring, Error>,
) -> Result<jstring, Error> {
    let (mut stack, mut heap) = ([const { MaybeUninit::uninit() }; 1024], Vec::new());
    if len <= stack.len() {
        return use_room(&mut stack);
    }
    heap.try_reserve_exact(len).map_err(nulpad::Error::from)?;
    use_room(heap.spare_capacity_mut())
}

/// Puts U+FFFD for what is ill-formed. The JDK does so as `String::from_utf8_lossy`, except that an
/// encoded surrogate, whole or cut short, is one error and not one for each byte.
#[cold]
fn decode_as_the_jdk(mut bytes: &[u8]) -> Result<Decoded<'_>, nulpad::Error> {
    let mut units = Vec::new();
    // No byte yields more than one unit.
    units.try_reserve_exact(bytes.len())?;
    while let Some(chunk) = bytes.utf8_chunks().next() {
        chunk.valid().encode_utf16().for_each(|unit| units.push(unit));
        bytes = match &bytes[chunk.valid().len()..] {
            [] => break,
            [0xED, 0xA0..=0xBF, 0x80..=0xBF, rest @ ..] | [0xED, 0xA0..=0xBF, rest @ ..] => rest,
            rest => &rest[chunk.invalid().len()..],
        };
        units.push(0xFFFD);
    }
    Ok(Decoded::Utf16(units))
}
