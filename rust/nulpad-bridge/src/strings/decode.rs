//! From the bytes of a reply to the storage of a string.
#![allow(unsafe_code)]

use super::encode::{is_surrogate, is_well_formed};
use crate::wire::protocol::modes;
use nulpad::{Kernel, Text};
use std::ptr::{with_exposed_provenance, with_exposed_provenance_mut};
use std::slice::{from_raw_parts, from_raw_parts_mut};

const _: () = assert!(2 * Kernel::DECODE_SLACK <= modes::SLACK as usize);

/// Decodes the `limit` bytes at `from`, or without `KEEP_NUL` those before a terminator among them.
/// The characters are as narrow as they can be, and are left at `to` unless they are `IN_PLACE`.
/// Returns their size and form, or -1 to leave the bytes to Java: they are ill-formed, or there is
/// no terminator.
///
/// Java also calls this in a critical FFM downcall, so it must be short and must not call the JVM.
///
/// # Safety
/// Those bytes are readable. `to` is aligned to 8, and nobody else uses `2 * limit + SLACK` bytes
/// there.
#[inline]
pub unsafe extern "C" fn read(from: i64, limit: u32, mode: u32, to: i64) -> i32 {
    let from = with_exposed_provenance::<u8>(from as usize);
    let to = with_exposed_provenance_mut::<u16>(to as usize);
    let (limit, is_counted) = (limit as usize, mode & modes::KEEP_NUL != 0);
    // SAFETY: the caller's contract. `strnlen` reads no page after that of the terminator.
    let decoded = std::panic::catch_unwind(|| unsafe {
        if mode & modes::CHARSET == modes::UTF_16 {
            return from_utf16(from, limit, is_counted, to);
        }
        let len = if is_counted { limit } else { libc::strnlen(from.cast(), limit) };
        if len == limit && !is_counted {
            return None;
        } else if mode & modes::CHARSET == modes::LATIN_1 {
            return Some((len, modes::IN_PLACE));
        }
        let output = from_raw_parts_mut(to.cast(), len + modes::SLACK as usize / 2);
        Some(match Kernel::best().decode_utf8(from_raw_parts(from, len), output)? {
            Text::Latin1(bytes) if bytes.as_ptr() == from => (len, modes::IN_PLACE),
            Text::Latin1(bytes) => (bytes.len(), 0),
            Text::Utf16(units) => (2 * units.len(), modes::WIDE),
        })
    });
    decoded
        .ok()
        .flatten()
        .map_or(-1, |(size, form)| (size << modes::SIZE_SHIFT) as i32 | form as i32)
}

/// # Safety
/// As for [`read`]. `from` need not be aligned.
#[inline(never)]
unsafe fn from_utf16(
    from: *const u8,
    limit: usize,
    is_counted: bool,
    to: *mut u16,
) -> Option<(usize, u32)> {
    // SAFETY: the caller's contract. The search stops at the terminator. Once the units are copied,
    // the second half of the room is free for their narrow form.
    unsafe {
        let count = match is_counted {
            true => limit.is_multiple_of(2).then_some(limit / 2)?,
            false => (0..limit / 2).find(|&i| from.cast::<u16>().add(i).read_unaligned() == 0)?,
        };
        from.copy_to_nonoverlapping(to.cast(), 2 * count);
        let units = from_raw_parts(to, count);
        if units.iter().fold(0, |bits, unit| bits | unit) > 0xFF {
            let has_surrogate = units.iter().fold(false, |any, &unit| any | is_surrogate(unit));
            return (!has_surrogate || is_well_formed(units)).then_some((2 * count, modes::WIDE));
        }
        let narrow = to.add(count).cast::<u8>();
        units.iter().enumerate().for_each(|(i, &unit)| narrow.add(i).write(unit as u8));
        narrow.copy_to_nonoverlapping(to.cast(), count);
        Some((count, 0))
    }
}
