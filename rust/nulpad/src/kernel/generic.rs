//! The vector encoders, written once over [`Vector`].
//!
//! The basic algorithm loads a block of characters, computes each one's UTF-8 bytes in its own
//! lane, and then *packs* them: it stores them with the unused bytes of each lane squeezed out. A
//! block with anything unusual in it (a NUL, an unmappable character, an escaped byte) goes to the
//! reference kernel, which knows the [`Rules`] and reports any error.
//!
//! Text is *verbatim* if its bytes are already its encoding, as ASCII is in UTF-8. It is only
//! checked and copied.
//!
//! - No byte that a vector makes is 0. Unused bytes of a lane are left 0, and packing
//!   means dropping the zero bytes.
//! - A surrogate pair makes four bytes, so each half is treated as a character of two.
//! - A short last block is padded with [`FILLER`], whose bytes are left out of the count.
//!   Input is never read past its end; output may be overwritten up to `Kernel::SLACK` further.
//!
//! # Safety
//! Every function here needs `V`'s instruction set, and an output with room for the longest
//! possible result plus `Kernel::SLACK`, which is at least `2 * V::BYTES`.

use super::reference::{self, Progress};
use super::vector::{BYTE_FILLER, FILLER, Vector};
use super::{Output, Rules};
use crate::{Encoding, Refusal};
use std::ops::Range;

/// Compiles `$call` once for each encoding, so that its loops see a constant.
macro_rules! for_constant {
    ($encoding:ident, $call:expr) => {
        match $encoding {
            Encoding::Utf8 => {
                let $encoding = Encoding::Utf8;
                $call
            }
            Encoding::Latin1 => {
                let $encoding = Encoding::Latin1;
                $call
            }
        }
    };
}
pub(super) use for_constant;

/// Defines `FUNCTIONS` for one instruction set, compiled with its target features.
macro_rules! instantiate {
    ($name:literal, $vector:ty, $detected:ident, $($feature:tt),+) => {
        pub(super) static FUNCTIONS: super::Functions = {
            use super::{Form, Output, Rules, decoder, generic};
            use crate::{Encoding, Refusal};

            type Encoded = Result<usize, Refusal>;

            $(#[target_feature(enable = $feature)])+
            unsafe fn latin1(text: &[u8], to: Encoding, rules: Rules, out: &mut Output) -> Encoded {
                let start = out.as_mut_ptr().cast();
                // SAFETY: the contract of `Functions` is that of the generic kernels.
                unsafe {
                    match generic::for_constant!(to, generic::copy_verbatim::<$vector>(text, to, start)) {
                        copied if copied == text.len() => Ok(copied),
                        copied => latin1_from(copied, text, to, rules, out),
                    }
                }
            }
            // Apart, so that ASCII does not pay for the registers and constants that this needs.
            #[inline(never)]
            $(#[target_feature(enable = $feature)])+
            unsafe fn latin1_from(copied: usize, text: &[u8], to: Encoding, rules: Rules, out: &mut Output) -> Encoded {
                // SAFETY: as above.
                unsafe { generic::for_constant!(to, generic::encode_latin1::<$vector>(copied, text, to, rules, out)) }
            }
            $(#[target_feature(enable = $feature)])+
            unsafe fn utf16(text: &[u16], to: Encoding, rules: Rules, out: &mut Output) -> Encoded {
                // SAFETY: as above.
                unsafe { generic::for_constant!(to, generic::encode_utf16::<$vector>(text, to, rules, out)) }
            }
            $(#[target_feature(enable = $feature)])+
            unsafe fn is_verbatim(text: &[u8], to: Encoding) -> bool {
                // SAFETY: as above.
                unsafe { generic::for_constant!(to, generic::is_verbatim::<$vector>(text, to)) }
            }
            $(#[target_feature(enable = $feature)])+
            unsafe fn decode_utf8(bytes: &[u8], out: &mut [std::mem::MaybeUninit<u16>]) -> Form {
                // SAFETY: as above.
                unsafe { decoder::decode::<$vector>(bytes, out.as_mut_ptr().cast()) }
            }
            super::Functions {
                name: $name,
                is_supported: || $(std::arch::$detected!($feature))&&+,
                encode_latin1: latin1,
                encode_utf16: utf16,
                is_verbatim,
                decode_utf8,
            }
        };
    };
}
pub(super) use instantiate;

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

/// Combines two blocks into one that is verbatim only if both are, so that one test covers both.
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

/// Encodes what follows the `copied` characters of [`copy_verbatim`].
#[inline(always)]
pub(super) unsafe fn encode_latin1<V: Vector>(
    copied: usize,
    text: &[u8],
    encoding: Encoding,
    rules: Rules,
    output: &mut Output,
) -> Result<usize, Refusal> {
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
                at = reference::encode_until(text, at.read + count, encoding, rules, output, at)?;
                continue;
            };
            at.read += count;
            at.written += stored - (V::BYTES - count);
        }
    }
    Ok(at.written)
}

/// Copies leading verbatim characters, and returns how many. It may stop before the last of them.
#[inline(always)]
pub(super) unsafe fn copy_verbatim<V: Vector>(
    text: &[u8],
    encoding: Encoding,
    to: *mut u8,
) -> usize {
    let (len, width) = (text.len(), V::BYTES);
    if len < width {
        // SAFETY: the load stays within `text`, and the store within the slack.
        unsafe {
            let block = V::load_partial(text.as_ptr(), len, BYTE_FILLER);
            block.store(to);
            return if block_is_verbatim(block, encoding) { len } else { 0 };
        }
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
    rules: Rules,
    output: &mut Output,
) -> Result<usize, Refusal> {
    // SAFETY: the module's contract.
    let copied = unsafe { narrow_verbatim::<V>(text, encoding, output.as_mut_ptr().cast()) };
    let mut at = Progress { read: copied, written: copied };
    // SAFETY: `at` is within the text. The first loop is apart so that its blocks are known whole.
    unsafe {
        while at.read + V::LANES <= text.len() {
            let units = V::load(text.as_ptr().add(at.read).cast());
            if encoding == Encoding::Utf8 && is_ascii_and_triples(units) {
                at = encode_run_of_triples(units, text, at, output);
                continue;
            }
            at = encode_units(units, V::LANES, text, at, encoding, rules, output)?;
        }
        if at.read < text.len() {
            let (units, count) = load_block::<V, u16>(&text[at.read..], FILLER.into());
            at = encode_units(units, count, text, at, encoding, rules, output)?;
        }
    }
    Ok(at.written)
}

/// Whether some lanes take three bytes and all others are ASCII, as in a path of CJK names.
#[inline(always)]
fn is_ascii_and_triples<V: Vector>(units: V) -> bool {
    let top = units.and(units.splat(0xF800));
    let is_ascii = units.bits(units.add(units.splat(u16::MAX)).at_most(units.splat(0x7E)));
    let is_short = units.bits(top.eq(units.splat(0)));
    (is_ascii ^ is_short) | units.bits(top.eq(units.splat(0xD800))) == 0 && is_short != V::ALL
}

/// Encodes such blocks for as long as they come, starting with `units`. This separate loop needs
/// half the arithmetic, and few enough constants to keep them all in registers.
#[inline(always)]
unsafe fn encode_run_of_triples<V: Vector>(
    mut units: V,
    text: &[u16],
    mut at: Progress,
    output: &mut Output,
) -> Progress {
    loop {
        let splat = |lane| units.splat(lane);
        let is_ascii = units.and(splat(0xF800)).eq(splat(0));
        let pairs = units.select(is_ascii, first_two_of_three_bytes(units));
        let third = splat(0).select(is_ascii, units.and(splat(0x3F)).or(splat(0x80)));
        // SAFETY: as in `encode_latin1`, and the next block is loaded only if it is whole.
        unsafe {
            at.written +=
                pairs.store_triples(third, output.as_mut_ptr().cast::<u8>().add(at.written));
            at.read += V::LANES;
            if at.read + V::LANES > text.len() {
                return at;
            }
            units = V::load(text.as_ptr().add(at.read).cast());
        }
        if !is_ascii_and_triples(units) {
            return at;
        }
    }
}

#[inline(always)]
fn first_two_of_three_bytes<V: Vector>(units: V) -> V {
    units.shr(12).or(units.shl(2).and(units.splat(0x3F00))).or(units.splat(0x80E0))
}

/// As `copy_verbatim`, two blocks at a time.
#[inline(always)]
unsafe fn narrow_verbatim<V: Vector>(text: &[u16], encoding: Encoding, to: *mut u8) -> usize {
    let Some(last) = text.len().checked_sub(V::BYTES) else { return 0 };
    let mut sure = 0;
    // SAFETY: every `offset` below is at most `last`, and the output has a byte for each unit.
    unsafe {
        macro_rules! narrow {
            ($offset:expr) => {{
                let from = text.as_ptr().add($offset);
                let (first, second) = (V::load(from.cast()), V::load(from.add(V::LANES).cast()));
                let bytes = first.narrow(second);
                // What does not fit a byte becomes 0 or 0xFF, and only Latin-1 accepts the latter.
                let fits = encoding == Encoding::Utf8 || all_from_one_to(first.or(second), 0xFF);
                if !fits || !block_is_verbatim(bytes, encoding) {
                    return sure;
                }
                bytes.store(to.add($offset));
            }};
        }
        while sure < last {
            narrow!(sure);
            sure += V::BYTES;
        }
        narrow!(last);
    }
    text.len()
}

/// Encodes the block at `at`, of which `count` lanes are input.
#[inline(always)]
unsafe fn encode_units<V: Vector>(
    units: V,
    count: usize,
    text: &[u16],
    at: Progress,
    encoding: Encoding,
    rules: Rules,
    output: &mut Output,
) -> Result<Progress, Refusal> {
    let end = at.read + count;
    // SAFETY: as in `encode_latin1`.
    let stored = unsafe {
        let to = output.as_mut_ptr().cast::<u8>().add(at.written);
        if all_from_one_to(units, if encoding == Encoding::Utf8 { 0x7F } else { 0xFF }) {
            units.narrow(units).store(to);
            Some(V::LANES)
        } else if encoding == Encoding::Utf8 {
            store_utf8(units, text, at.read..end, to)
        } else {
            None
        }
    };
    if let Some(stored) = stored {
        return Ok(Progress { read: end, written: at.written + stored - (V::LANES - count) });
    }
    // The reference kernel needs a whole surrogate pair, so back up over one that the last block
    // began.
    let back = usize::from(is_high_half(unit_before(text, at.read)) && is_low_half(text[at.read]));
    let start = Progress { read: at.read - back, written: at.written - 2 * back };
    reference::encode_until(text, end, encoding, rules, output, start)
}

#[inline(always)]
fn unit_before(text: &[u16], index: usize) -> u16 {
    text.get(index.wrapping_sub(1)).copied().unwrap_or(0)
}

#[inline(always)]
fn is_high_half(unit: u16) -> bool {
    unit & 0xFC00 == 0xD800
}

#[inline(always)]
fn is_low_half(unit: u16) -> bool {
    unit & 0xFC00 == 0xDC00
}

/// Whether every lane is in `1..=highest`. Subtracting 1 turns NUL into the largest value.
#[inline(always)]
fn all_from_one_to<V: Vector>(units: V, highest: u16) -> bool {
    units.bits(units.add(units.splat(u16::MAX)).at_most(units.splat(highest - 1))) == V::ALL
}

/// Stores the block `text[range]` as UTF-8 and counts the bytes, or gives `None` if it holds a NUL
/// or an unpaired surrogate.
#[inline(always)]
unsafe fn store_utf8<V: Vector>(
    units: V,
    text: &[u16],
    range: Range<usize>,
    to: *mut u8,
) -> Option<usize> {
    let splat = |lane| units.splat(lane);
    if all_from_one_to(units, 0x7FF) {
        // SAFETY: the module's contract.
        return Some(unsafe { one_or_two_bytes(units).store_pairs(to) });
    }
    if units.bits(units.eq(splat(0))) != 0 {
        return None;
    }
    let is_surrogate = units.and(splat(0xF800)).eq(splat(0xD800));
    let is_short = units.at_most(splat(0x7FF));
    let three_byte_start = first_two_of_three_bytes(units);
    let mut pairs = one_or_two_bytes(units);
    let mut third = splat(0).select(is_short, units.and(splat(0x3F)).or(splat(0x80)));
    if units.bits(is_surrogate) == 0 {
        pairs = pairs.select(is_short, three_byte_start);
    } else {
        let previous = units.previous(unit_before(text, range.start));
        let is_high = units.and(splat(0xFC00)).eq(splat(0xD800));
        let is_low = units.and(splat(0xFC00)).eq(splat(0xDC00));
        let follows_high = previous.and(splat(0xFC00)).eq(splat(0xD800));
        // Looking ahead lets a pair straddle two blocks, so every block starts at a fixed offset.
        let goes_on_low = text.get(range.end).is_some_and(|&unit| is_low_half(unit));
        let ends_high = is_high_half(unit_before(text, range.end));
        if units.bits(is_low) != units.bits(follows_high) || ends_high != goes_on_low {
            return None;
        }
        let halves = surrogate_bytes(units, previous, is_high);
        if units.bits(is_surrogate) | units.bits(is_short) == V::ALL {
            // SAFETY: the module's contract.
            return Some(unsafe { halves.select(is_surrogate, pairs).store_pairs(to) });
        }
        pairs = halves.select(is_surrogate, pairs.select(is_short, three_byte_start));
        third = splat(0).select(is_surrogate, third);
    }
    // SAFETY: the module's contract.
    Some(unsafe { pairs.store_triples(third, to) })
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
