//! The scalar kernel. The vector kernels fall back to it for blocks with unusual characters.

use super::{Form, Functions, Output, Rules};
use crate::{Cause, Encoding, Nul, Refusal};
use std::mem::MaybeUninit;

pub(super) static FUNCTIONS: Functions = Functions {
    name: "reference",
    is_supported: || true,
    encode_latin1: encode,
    encode_utf16: encode,
    is_verbatim,
    decode_utf8,
};

/// How far a conversion has come.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    pub read: usize,
    pub written: usize,
}

fn encode<Unit: Copy + Into<u32>>(
    units: &[Unit],
    encoding: Encoding,
    rules: Rules,
    output: &mut Output,
) -> Result<usize, Refusal> {
    encode_until(units, units.len(), encoding, rules, output, Progress::default())
        .map(|end| end.written)
}

/// Goes on from `at` until `end` units are read, or one more if a surrogate pair straddles `end`.
#[inline(never)]
pub(super) fn encode_until<Unit: Copy + Into<u32>>(
    units: &[Unit],
    end: usize,
    encoding: Encoding,
    rules: Rules,
    output: &mut Output,
    mut at: Progress,
) -> Result<Progress, Refusal> {
    while at.read < end {
        let index = at.read;
        let refuse = |cause| Err(Refusal { index, cause });
        let mut put = |byte: u32| {
            output[at.written].write(byte as u8);
            at.written += 1;
        };
        let trail = |bits: u32| 0x80 | (bits & 0x3F);
        let unit: u32 = units[index].into();
        let point = match (unit, units.get(index + 1).map(|&next| next.into())) {
            (0xD800..0xDC00, Some(low @ 0xDC00..0xE000)) => {
                at.read += 1;
                0x10000 + ((unit & 0x3FF) << 10) + (low & 0x3FF)
            }
            _ => unit,
        };
        match (encoding, point, rules) {
            (_, 0, Rules::Name | Rules::Text(Nul::Refuse)) => return refuse(Cause::Nul),
            (Encoding::Latin1, ..0x100, _) | (_, ..0x80, _) => put(point),
            (Encoding::Latin1, _, Rules::Text(_)) | (_, 0xD800..0xE000, Rules::Text(_)) => {
                put(b'?'.into())
            }
            (Encoding::Latin1, _, Rules::Name) => return refuse(Cause::NotLatin1),
            (_, 0xDC80..0xDD00, Rules::Name) => put(point & 0xFF),
            (_, 0xD800..0xE000, Rules::Name) => return refuse(Cause::LoneSurrogate),
            (_, ..0x800, _) => [0xC0 | point >> 6, trail(point)].into_iter().for_each(put),
            (_, ..0x10000, _) => {
                [0xE0 | point >> 12, trail(point >> 6), trail(point)].into_iter().for_each(put)
            }
            _ => [0xF0 | point >> 18, trail(point >> 12), trail(point >> 6), trail(point)]
                .into_iter()
                .for_each(put),
        }
        at.read += 1;
    }
    Ok(at)
}

fn is_verbatim(characters: &[u8], encoding: Encoding) -> bool {
    !characters.contains(&0) && (encoding == Encoding::Latin1 || characters.is_ascii())
}

fn decode_utf8(bytes: &[u8], output: &mut [MaybeUninit<u16>]) -> Form {
    if bytes.is_ascii() {
        return Form::Ascii;
    }
    let (mut rest, mut len, mut is_latin1) = (bytes, 0, true);
    while !rest.is_empty() {
        let Some(character) = take_character(&mut rest) else { return Form::IllFormed };
        is_latin1 &= character <= '\u{FF}';
        for &mut unit in character.encode_utf16(&mut [0; 2]) {
            output[len].write(unit);
            len += 1;
        }
    }
    if !is_latin1 {
        return Form::Utf16(len);
    }
    let units = output.as_mut_ptr().cast::<u16>();
    for index in 0..len {
        // SAFETY: `len` units are initialised, and each is read before a byte overwrites it.
        unsafe { units.cast::<u8>().add(index).write(units.add(index).read() as u8) };
    }
    Form::Latin1(len)
}

/// Not `str::chars`, which trusts an earlier check of bytes that may have changed since.
fn take_character(rest: &mut &[u8]) -> Option<char> {
    let first = *rest.split_off_first()?;
    let len = match first.leading_ones() as usize {
        0 => return Some(first.into()),
        len @ 2..=4 => len,
        _ => return None,
    };
    let mut point = u32::from(first & 0x7F >> len);
    for &byte in rest.split_off(..len - 1)? {
        point = (byte & 0xC0 == 0x80).then_some(point << 6 | u32::from(byte & 0x3F))?;
    }
    char::from_u32(point).filter(|character| character.len_utf8() == len)
}
