//! From a string's characters to its record.
#![allow(unsafe_code)]

use crate::wire::protocol::modes;
use nulpad::{Encoding, Kernel, Nul, Text};
use std::mem::MaybeUninit;
use std::ptr::with_exposed_provenance_mut;
use std::slice::{from_raw_parts, from_raw_parts_mut};

const _: () = assert!(4 + Kernel::SLACK <= modes::SLACK as usize);

/// Appends `count` characters from index `start` of `storage` to a record that has `done` bytes,
/// and writes its length and padding. Returns the new length, or -1 to leave the text to Java.
///
/// Java also calls this in a critical FFM downcall, on a string's own array. The garbage collector
/// waits meanwhile, so this must be short and must not call the JVM.
///
/// # Safety
/// `storage` has those characters, as wide as `mode` says. `record` is aligned to 8, and nobody
/// else uses `done + 3 * count + SLACK` bytes there.
#[inline]
pub unsafe extern "C" fn append(
    storage: *const u8,
    start: u32,
    count: u32,
    mode: u32,
    record: i64,
    done: u32,
) -> i32 {
    let (len, record) = (count as usize, with_exposed_provenance_mut::<u8>(record as usize));
    // SAFETY: the caller's contract.
    unsafe {
        let (from, to) = (storage.add(start as usize), record.add(4 + done as usize));
        if mode & (modes::WIDE | modes::UTF_16) == 0 && copy_short_ascii(from, len, to) {
            return finish(record, done + count);
        }
        append_by_kernel(storage, start, count, mode, record, done)
    }
}

/// Checks and copies in one pass. For so few bytes, that is done before a kernel is even chosen.
///
/// # Safety
/// `len` bytes are readable at `from` and writable at `to`.
#[inline(always)]
unsafe fn copy_short_ascii(from: *const u8, len: usize, to: *mut u8) -> bool {
    /// Copies the first `N` bytes and the last, which may overlap.
    #[inline(always)]
    unsafe fn ends<const N: usize>(from: *const u8, len: usize, to: *mut u8) -> bool {
        // SAFETY: the caller's contract, and `N` is at most `len`.
        let [first, last] = [0, len - N].map(|at| unsafe {
            let bytes = from.add(at).cast::<[i8; N]>().read_unaligned();
            to.add(at).cast::<[i8; N]>().write_unaligned(bytes);
            bytes
        });
        first.iter().zip(last).fold(true, |all, (&a, b)| all & (a > 0) & (b > 0))
    }
    // SAFETY: the caller's contract.
    unsafe {
        match len {
            16..=32 => ends::<16>(from, len, to),
            33..=64 => ends::<32>(from, len, to),
            65..=128 => ends::<64>(from, len, to),
            _ => false,
        }
    }
}

/// # Safety
/// The record has room for `len` bytes and 8 more.
#[inline(always)]
unsafe fn finish(record: *mut u8, len: u32) -> i32 {
    // SAFETY: the caller's contract.
    unsafe {
        record.add(4 + len as usize).cast::<u64>().write_unaligned(0);
        record.cast::<u32>().write(len);
    }
    len as i32
}

/// # Safety
/// As for [`append`].
#[inline(never)]
unsafe extern "C" fn append_by_kernel(
    storage: *const u8,
    start: u32,
    count: u32,
    mode: u32,
    record: *mut u8,
    done: u32,
) -> i32 {
    let (count, is_wide) = (count as usize, mode & modes::WIDE != 0);
    // SAFETY: the caller's contract. The slack has room for the padding.
    let appended = std::panic::catch_unwind(|| unsafe {
        let text = text_at(storage.add((start as usize) << usize::from(is_wide)), count, is_wide);
        let to = record.add(4 + done as usize);
        let len = convert(text, mode, from_raw_parts_mut(to.cast(), 3 * count + Kernel::SLACK))?;
        Some(finish(record, done + len as u32))
    });
    appended.ok().flatten().unwrap_or(-1)
}

#[inline(always)]
fn convert(text: Text<'_>, mode: u32, output: &mut [MaybeUninit<u8>]) -> Option<usize> {
    let nul = if mode & modes::KEEP_NUL == 0 { Nul::Refuse } else { Nul::Keep };
    let encoding = match mode & modes::CHARSET {
        modes::UTF_8 => Encoding::Utf8,
        modes::LATIN_1 => Encoding::Latin1,
        _ => return to_utf16(text, nul, output),
    };
    let bytes = match mode & modes::NAME {
        0 => Kernel::best().encode_text(text, encoding, nul, output),
        _ => Kernel::best().encode(text, encoding, output),
    };
    bytes.ok().map(<[u8]>::len)
}

/// The loops have no early exit, so that the compiler makes vector code of them.
#[inline(never)]
fn to_utf16(text: Text<'_>, nul: Nul, output: &mut [MaybeUninit<u8>]) -> Option<usize> {
    let (mut has_nul, mut has_surrogate) = (false, false);
    let mut copy = |(unit, to): (u16, &mut [MaybeUninit<u8>; 2])| {
        has_nul |= unit == 0;
        has_surrogate |= is_surrogate(unit);
        *to = unit.to_ne_bytes().map(MaybeUninit::new);
    };
    let (pairs, _) = output.as_chunks_mut();
    let is_whole = match text {
        Text::Latin1(bytes) => {
            bytes.iter().map(|&byte| u16::from(byte)).zip(pairs).for_each(&mut copy);
            true
        }
        Text::Utf16(units) => {
            units.iter().copied().zip(pairs).for_each(&mut copy);
            !has_surrogate || is_well_formed(units)
        }
    };
    (is_whole && (!has_nul || nul == Nul::Keep)).then_some(2 * text.len())
}

pub(super) fn is_surrogate(unit: u16) -> bool {
    unit & 0xF800 == 0xD800
}

/// Whether a low surrogate follows each high one, and nothing else.
pub(super) fn is_well_formed(units: &[u16]) -> bool {
    let (Some(first), Some(last)) = (units.first(), units.last()) else { return true };
    let is_high = |unit: &u16| unit & 0xFC00 == 0xD800;
    let is_low = |unit: &u16| unit & 0xFC00 == 0xDC00;
    let pairs = units.iter().zip(&units[1..]);
    pairs.fold(!is_low(first) && !is_high(last), |all, (a, b)| all & (is_high(a) == is_low(b)))
}

/// # Safety
/// `len` characters of that width are at the aligned `start`, and stay for `'a`.
#[inline]
pub unsafe fn text_at<'a>(start: *const u8, len: usize, is_utf16: bool) -> Text<'a> {
    // SAFETY: the caller's contract.
    unsafe {
        match is_utf16 {
            true => Text::Utf16(from_raw_parts(start.cast(), len)),
            false => Text::Latin1(from_raw_parts(start, len)),
        }
    }
}
