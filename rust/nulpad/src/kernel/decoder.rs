//! The vector decoder from UTF-8, written once over [`Vector`].
//!
//! A first pass finds the highest byte, which tells ASCII, Latin-1 and UTF-16 apart. The second
//! looks at every byte together with the three before it. From those it checks the byte, and
//! computes the code unit that would end there. It then *packs* the units: it stores them without
//! those of the bytes at which none ends.
//!
//! ```text
//! bytes   61   C3 A9   E6 BC A2     F0 9F 8C   B5
//! units   61   -  E9   -  -  6F22   -  -  D83C DF35
//! ```
//!
//! - Blocks start at fixed offsets, and a character may straddle two.
//! - The last block is always short, even if that leaves it empty, and is padded with ASCII. That
//!   makes a character which the end cuts off an error like any other.
//! - Only the length decides what is read, and a block stores at most one unit for each byte. So
//!   bytes that change meanwhile can spoil the text, but cannot lead an access astray.
//!
//! # Safety
//! Every function here needs `V`'s instruction set, and an output with a unit for each byte plus
//! `Kernel::DECODE_SLACK`, which is at least `V::BYTES`.

use super::Form;
use super::vector::{BYTE_FILLER, Vector};

/// The lowest first byte of a character above U+00FF.
const ABOVE_LATIN1: u8 = 0xC4;
/// The lowest first bytes of characters of two, three and four bytes.
const FIRST_OF_TWO: u8 = 0xC0;
const FIRST_OF_THREE: u8 = 0xE0;
const FIRST_OF_FOUR: u8 = 0xF0;

#[inline(always)]
pub(super) unsafe fn decode<V: Vector>(bytes: &[u8], to: *mut u16) -> Form {
    let (whole, rest) = bytes.split_at(bytes.len() - bytes.len() % V::BYTES);
    // SAFETY: the module's contract, and each load stays within its slice.
    unsafe {
        let last = V::load_partial(rest.as_ptr(), rest.len(), BYTE_FILLER);
        let mut highest = last;
        for block in whole.chunks_exact(V::BYTES) {
            highest = highest.max_bytes(V::load(block.as_ptr()));
        }
        let count = |stored: usize| stored.saturating_sub(V::BYTES - rest.len());
        if is_ascii(highest) {
            Form::Ascii
        } else if is_zero(at_least(highest, ABOVE_LATIN1)) {
            convert::<V, 2>(whole, last, to).map_or(Form::IllFormed, |n| Form::Latin1(count(n)))
        } else if is_zero(at_least(highest, FIRST_OF_FOUR)) {
            convert::<V, 3>(whole, last, to).map_or(Form::IllFormed, |n| Form::Utf16(count(n)))
        } else {
            convert::<V, 4>(whole, last, to).map_or(Form::IllFormed, |n| Form::Utf16(count(n)))
        }
    }
}

/// Decodes the blocks of `whole` and then `last`, and counts the units. No character has more than
/// `LONGEST` bytes. If that is 2, all are in Latin-1 and are stored as bytes.
#[inline(always)]
unsafe fn convert<V: Vector, const LONGEST: usize>(
    whole: &[u8],
    last: V,
    to: *mut u16,
) -> Option<usize> {
    let (mut previous, mut errors, mut stored) = (last.splat(0), last.splat(0), 0);
    // SAFETY: `stored` is at most the number of bytes before the block, which leaves `V::BYTES`
    // units of room.
    unsafe {
        for block in whole.chunks_exact(V::BYTES) {
            let block = V::load(block.as_ptr());
            stored += store_block::<V, LONGEST>(block, previous, &mut errors, to, stored);
            previous = block;
        }
        stored += store_block::<V, LONGEST>(last, previous, &mut errors, to, stored);
    }
    is_zero(errors).then_some(stored)
}

/// Stores the units that end in `block` from index `at` on, and counts them.
#[inline(always)]
unsafe fn store_block<V: Vector, const LONGEST: usize>(
    block: V,
    previous: V,
    errors: &mut V,
    to: *mut u16,
    at: usize,
) -> usize {
    let before = block.bytes_before(previous);
    let latin1 = to.cast::<u8>();
    // SAFETY: the module's contract.
    unsafe {
        // The byte before must be ASCII too, or it might begin a character that is cut off.
        if is_ascii(block.or(before[0])) {
            if LONGEST == 2 {
                block.store(latin1.add(at));
            } else {
                let [first, second] = block.widen_bytes();
                first.store(to.add(at).cast());
                second.store(to.add(at + V::LANES).cast());
            }
            return V::BYTES;
        }
        let units = units::<V, LONGEST>(block, before);
        *errors = errors.or(units.errors);
        match LONGEST {
            2 => units.low.store_bytes_except(units.unfinished, latin1.add(at)),
            _ => units.low.store_units_except(units.high, units.unfinished, to.add(at)),
        }
    }
}

/// What each byte of a block yields.
struct Units<V> {
    /// The two bytes of the code unit that ends here.
    low: V,
    high: V,
    /// 0xFF where none ends.
    unfinished: V,
    /// Not 0 where the input is ill-formed.
    errors: V,
}

#[inline(always)]
fn units<V: Vector, const LONGEST: usize>(block: V, [back1, back2, back3]: [V; 3]) -> Units<V> {
    let splat = |byte| splat_byte(block, byte);
    let never = splat(0);
    let not_ascii = at_least(block, 0x80);
    let is_first = at_least(block, FIRST_OF_TWO);
    let is_second = at_least(back1, FIRST_OF_TWO);
    let is_second_of_more = if LONGEST > 2 { at_least(back1, FIRST_OF_THREE) } else { never };
    let is_third = if LONGEST > 2 { at_least(back2, FIRST_OF_THREE) } else { never };
    let is_third_of_four = if LONGEST > 3 { at_least(back2, FIRST_OF_FOUR) } else { never };
    let is_fourth = if LONGEST > 3 { at_least(back3, FIRST_OF_FOUR) } else { never };

    // Shifts work on lanes, so each is followed by a mask that drops the neighbour's bits.
    let mut low = blend(not_ascii.and(splat(0xC0)), back1.shl(6), block);
    let mut high = blend(splat(0x0F), back1.shr(2), back2.shl(4).and(is_third)).and(not_ascii);

    let is_continuation = not_ascii.xor(is_first);
    let mut errors = is_continuation.xor(is_second.or(is_third).or(is_fourth));
    // C0 and C1 begin only overlong forms.
    errors = errors.or(block.and(splat(0xFE)).eq_bytes(splat(0xC0)));
    // Three bytes must give at least U+0800, and no surrogate.
    let top = high.and(splat(0xF8));
    let is_forbidden = top.eq_bytes(splat(0)).or(top.eq_bytes(splat(0xD8)));
    errors = errors.or(is_forbidden.and(is_third.xor(is_third_of_four)));

    if LONGEST > 3 {
        // At the third of four bytes, `high` and `low` hold the code point without its last six
        // bits. Less 0x10000 it must fit 20 bits, of which the first surrogate takes ten.
        let reduced = high.add_bytes(splat(4u8.wrapping_neg()));
        errors = errors.or(reduced.and(splat(0xC0)).and(is_third_of_four));
        low = blend(is_third_of_four, blend(splat(0x0F), low.shr(4), reduced.shl(4)), low);
        high = blend(is_third_of_four, reduced.shr(4).and(splat(3)).or(splat(0xD8)), high);
        high = high.or(is_fourth.and(splat(0xDC)));
    }
    Units { low, high, unfinished: is_first.or(is_second_of_more), errors }
}

#[inline(always)]
fn splat_byte<V: Vector>(any: V, byte: u8) -> V {
    any.splat(u16::from_ne_bytes([byte; 2]))
}

/// 0xFF in each byte that is at least `lowest`, and 0 in the others.
#[inline(always)]
fn at_least<V: Vector>(bytes: V, lowest: u8) -> V {
    bytes.max_bytes(splat_byte(bytes, lowest)).eq_bytes(bytes)
}

/// The bits of `set` where `mask` has a 1, and those of `clear` elsewhere.
#[inline(always)]
fn blend<V: Vector>(mask: V, set: V, clear: V) -> V {
    set.xor(clear).and(mask).xor(clear)
}

#[inline(always)]
fn is_zero<V: Vector>(bytes: V) -> bool {
    bytes.bits(bytes.eq(bytes.splat(0))) == V::ALL
}

#[inline(always)]
fn is_ascii<V: Vector>(bytes: V) -> bool {
    is_zero(bytes.and(splat_byte(bytes, 0x80)))
}
