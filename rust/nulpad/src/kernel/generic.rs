//! The vector kernels, written once over [`Vector`].
//!
//! The plain algorithm takes a block of characters, computes each one's bytes in its own lane,
//! and stores them closed up. A block with anything unusual in it (a NUL, an unmappable
//! character, an escaped byte) goes to the reference kernel, which also words the refusal.
//!
//! - NUL is refused, so no output byte is 0. Unused bytes of a lane are left 0, and closing up
//!   means dropping the zero bytes.
//! - A surrogate pair makes four bytes, so each half is treated as a character of two.
//! - A short last block is topped up with [`FILLER`], whose bytes are left out of the count.
//!   Input is never read past its end; output may be overwritten up to `Kernel::SLACK` further.
//!
//! # Safety
//! Every function here needs `V`'s instruction set, and an output with room for the longest
//! possible result plus `Kernel::SLACK`, which is at least `2 * V::BYTES`.

use super::Output;
use super::reference::{self, Progress};
use super::vector::{FILLER, Vector};
use crate::{Encoding, Refusal};

/// Defines `FUNCTIONS` for one instruction set, compiled with its target features.
macro_rules! instantiate {
    ($name:literal, $vector:ty, $detected:ident, $($feature:tt),+) => {
        pub(super) static FUNCTIONS: super::Functions = {
            use super::{Output, generic};
            use crate::{Encoding, Refusal};

            $(#[target_feature(enable = $feature)])+
            unsafe fn latin1(text: &[u8], to: Encoding, out: &mut Output) -> Result<usize, Refusal> {
                // SAFETY: the contract of `Functions` is that of the generic kernels.
                unsafe { generic::encode_latin1::<$vector>(text, to, out) }
            }
            $(#[target_feature(enable = $feature)])+
            unsafe fn utf16(text: &[u16], to: Encoding, out: &mut Output) -> Result<usize, Refusal> {
                // SAFETY: as above.
                unsafe { generic::encode_utf16::<$vector>(text, to, out) }
            }
            $(#[target_feature(enable = $feature)])+
            unsafe fn is_verbatim(text: &[u8], to: Encoding) -> bool {
                // SAFETY: as above.
                unsafe { generic::is_verbatim::<$vector>(text, to) }
            }
            super::Functions {
                name: $name,
                is_supported: || $(std::arch::$detected!($feature))&&+,
                encode_latin1: latin1,
                encode_utf16: utf16,
                is_verbatim,
            }
        };
    };
}
pub(super) use instantiate;

const BYTE_FILLER: u16 = u16::from_ne_bytes([FILLER; 2]);

/// Loads the block at the start of `rest`, and says how many units of it are input.
#[inline(always)]
unsafe fn load_block<V: Vector, Unit>(rest: &[Unit], filler: u16) -> (V, usize) {
    let from = rest.as_ptr().cast();
    // SAFETY: either load stays within `rest`.
    unsafe {
        if size_of_val(rest) >= V::BYTES {
            (V::load(from), V::BYTES / size_of::<Unit>())
        } else {
            (V::load_partial(from, size_of_val(rest), filler), rest.len())
        }
    }
}

/// Folds two blocks into one that is verbatim only if both are.
#[inline(always)]
fn worse<V: Vector>(a: V, b: V, encoding: Encoding) -> V {
    match encoding {
        Encoding::Utf8 => a.fold_positive_bytes(b),
        Encoding::Latin1 => a.fold_nonzero_bytes(b),
    }
}

#[inline(always)]
fn block_is_verbatim<V: Vector>(block: V, encoding: Encoding) -> bool {
    match encoding {
        Encoding::Utf8 => block.all_bytes_positive(),
        Encoding::Latin1 => block.all_bytes_nonzero(),
    }
}

#[inline(always)]
pub(super) unsafe fn is_verbatim<V: Vector>(text: &[u8], encoding: Encoding) -> bool {
    // SAFETY: the module's contract. The two calls give the loop a constant encoding.
    unsafe {
        match encoding {
            Encoding::Utf8 => is_verbatim_in::<V>(text, Encoding::Utf8),
            Encoding::Latin1 => is_verbatim_in::<V>(text, Encoding::Latin1),
        }
    }
}

#[inline(always)]
unsafe fn is_verbatim_in<V: Vector>(text: &[u8], encoding: Encoding) -> bool {
    // The last block may overlap the one before it, which saves a partial load.
    let last = &text[text.len().saturating_sub(V::BYTES)..];
    // SAFETY: the module's contract.
    let (mut worst, _) = unsafe { load_block::<V, u8>(last, BYTE_FILLER) };
    for block in text.chunks_exact(V::BYTES) {
        // SAFETY: `block` has `V::BYTES` bytes.
        worst = worse(worst, unsafe { V::load(block.as_ptr()) }, encoding);
    }
    block_is_verbatim(worst, encoding)
}

#[inline(always)]
pub(super) unsafe fn encode_latin1<V: Vector>(
    text: &[u8],
    encoding: Encoding,
    output: &mut Output,
) -> Result<usize, Refusal> {
    // SAFETY: the module's contract. The two calls give the loops a constant encoding.
    unsafe {
        match encoding {
            Encoding::Utf8 => encode_latin1_in::<V>(text, Encoding::Utf8, output),
            Encoding::Latin1 => encode_latin1_in::<V>(text, Encoding::Latin1, output),
        }
    }
}

#[inline(always)]
unsafe fn encode_latin1_in<V: Vector>(
    text: &[u8],
    encoding: Encoding,
    output: &mut Output,
) -> Result<usize, Refusal> {
    // SAFETY: the module's contract.
    let copied = unsafe { copy_verbatim::<V>(text, encoding, output.as_mut_ptr().cast()) };
    let mut at = Progress { read: copied, written: copied };
    while at.read < text.len() {
        // SAFETY: `written` is at most the longest result for `read` characters, so the room for
        // the others and the slack remain, and a block writes at most `2 * V::BYTES`.
        unsafe {
            let (block, count) = load_block::<V, u8>(&text[at.read..], BYTE_FILLER);
            let to = output.as_mut_ptr().cast::<u8>().add(at.written);
            let stored = if block_is_verbatim(block, encoding) {
                block.store(to);
                V::BYTES
            } else if block.all_bytes_nonzero() {
                let [first, second] = block.widen_bytes();
                let stored = one_or_two_bytes(first).store_pairs(to);
                stored + one_or_two_bytes(second).store_pairs(to.add(stored))
            } else {
                at = reference::encode_until(text, at.read + count, encoding, output, at)?;
                continue;
            };
            at.read += count;
            at.written += stored - (V::BYTES - count);
        }
    }
    Ok(at.written)
}

/// Copies leading characters that are their own encoding, and returns how many it is sure of.
#[inline(always)]
unsafe fn copy_verbatim<V: Vector>(text: &[u8], encoding: Encoding, to: *mut u8) -> usize {
    let (len, width) = (text.len(), V::BYTES);
    if len < width {
        return 0;
    }
    // SAFETY: every `offset` below is at most `len - width`, and the output is at least as long.
    unsafe {
        macro_rules! copy {
            ($offset:expr) => {{
                let block = V::load(text.as_ptr().add($offset));
                block.store(to.add($offset));
                block
            }};
        }
        let mut worst = copy!(0);
        if !block_is_verbatim(worst, encoding) {
            return 0;
        }
        let (mut sure, mut copied) = (width, width);
        if len > 8 * width {
            // Stores that straddle cache lines would halve the speed of a long copy.
            copied -= to.addr() % width;
            while copied + 4 * width <= len {
                for _ in 0..4 {
                    worst = worse(worst, copy!(copied), encoding);
                    copied += width;
                }
                if !block_is_verbatim(worst, encoding) {
                    return sure;
                }
                sure = copied;
            }
        }
        while copied + width < len {
            worst = worse(worst, copy!(copied), encoding);
            copied += width;
        }
        worst = worse(worst, copy!(len - width), encoding);
        if block_is_verbatim(worst, encoding) { len } else { sure }
    }
}

#[inline(always)]
pub(super) unsafe fn encode_utf16<V: Vector>(
    text: &[u16],
    encoding: Encoding,
    output: &mut Output,
) -> Result<usize, Refusal> {
    let highest_verbatim = match encoding {
        Encoding::Utf8 => 0x7F,
        Encoding::Latin1 => 0xFF,
    };
    let mut at = Progress::default();
    while at.read < text.len() {
        // SAFETY: as in `encode_latin1_in`.
        unsafe {
            let (units, count) = load_block::<V, u16>(&text[at.read..], FILLER.into());
            let to = output.as_mut_ptr().cast::<u8>().add(at.written);
            let block = if all_from_one_to(units, highest_verbatim) {
                units.store_narrow(to);
                Some(Progress { read: V::LANES, written: V::LANES })
            } else if encoding == Encoding::Utf8 {
                store_utf8(units, to)
            } else {
                None
            };
            match block {
                Some(block) => {
                    let filler = V::LANES - count;
                    at.read += block.read - filler;
                    at.written += block.written - filler;
                }
                None => at = reference::encode_until(text, at.read + count, encoding, output, at)?,
            }
        }
    }
    Ok(at.written)
}

/// Whether every lane is in `1..=highest`. Subtracting 1 turns NUL into the largest value.
#[inline(always)]
fn all_from_one_to<V: Vector>(units: V, highest: u16) -> bool {
    units.bits(units.add(units.splat(u16::MAX)).at_most(units.splat(highest - 1))) == V::ALL
}

/// Stores a block as UTF-8, or gives `None` if it holds a NUL or an unpaired surrogate.
#[inline(always)]
unsafe fn store_utf8<V: Vector>(units: V, to: *mut u8) -> Option<Progress> {
    let splat = |lane| units.splat(lane);
    if all_from_one_to(units, 0x7FF) {
        // SAFETY: the module's contract.
        let written = unsafe { one_or_two_bytes(units).store_pairs(to) };
        return Some(Progress { read: V::LANES, written });
    }
    let is_surrogate = units.and(splat(0xF800)).eq(splat(0xD800));
    if units.bits(units.eq(splat(0))) != 0 {
        return None;
    }
    let is_short = units.at_most(splat(0x7FF));
    let three_byte_start = units.shr(12).or(units.shl(2).and(splat(0x3F00))).or(splat(0x80E0));
    let mut pairs = one_or_two_bytes(units).select(is_short, three_byte_start);
    let mut third = splat(0).select(is_short, units.and(splat(0x3F)).or(splat(0x80)));
    let mut held_back = 0;
    if units.bits(is_surrogate) != 0 {
        let previous = units.previous();
        let is_high = units.and(splat(0xFC00)).eq(splat(0xD800));
        let is_low = units.and(splat(0xFC00)).eq(splat(0xDC00));
        let follows_high = previous.and(splat(0xFC00)).eq(splat(0xD800));
        if units.bits(is_low) != units.bits(follows_high) {
            return None;
        }
        pairs = surrogate_bytes(units, previous, is_high).select(is_surrogate, pairs);
        third = splat(0).select(is_surrogate, third);
        // A high half in the last lane is taken again with the next block.
        held_back = usize::from(units.bits(is_high) > V::ALL >> 1);
    }
    // SAFETY: the module's contract.
    let written = unsafe { pairs.store_triples(third, to) };
    Some(Progress { read: V::LANES - held_back, written: written - 2 * held_back })
}

/// The UTF-8 of lanes below U+0800, first byte lowest.
#[inline(always)]
fn one_or_two_bytes<V: Vector>(units: V) -> V {
    let two = units.shr(6).or(units.shl(8).and(units.splat(0x3F00))).or(units.splat(0x80C0));
    units.select(units.at_most(units.splat(0x7F)), two)
}

/// The first two bytes of a four-byte character in its high half's lane, the others in the low's.
#[inline(always)]
fn surrogate_bytes<V: Vector>(units: V, previous: V, is_high: V::Mask) -> V {
    let splat = |lane| units.splat(lane);
    let top_bits = units.and(splat(0x3FF)).add(splat(0x40));
    let high = top_bits.shr(8).or(top_bits.shl(6).and(splat(0x3F00))).or(splat(0x80F0));
    let third_byte = previous.and(splat(3)).shl(4).or(units.shr(6).and(splat(0xF)));
    let low = third_byte.or(units.shl(8).and(splat(0x3F00))).or(splat(0x8080));
    high.select(is_high, low)
}
