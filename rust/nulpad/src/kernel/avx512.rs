//! AVX-512 with VBMI2: masked loads for the tail, and one instruction that packs bytes.

use super::vector::{Vector, arithmetic};
use std::arch::x86_64::*;

super::generic::instantiate!(
    "avx512",
    Avx512,
    is_x86_feature_detected,
    "avx512f",
    "avx512bw",
    "avx512vbmi",
    "avx512vbmi2",
    "bmi2",
    "popcnt"
);

#[derive(Clone, Copy)]
struct Avx512(__m512i);

/// The lane indices `first + position / repeat`, with every second one taken from a second
/// register if `repeat` is 2.
const fn lane_indices(first: u16, repeat: u16) -> __m512i {
    let mut lanes = [0; 32];
    let mut position = 0;
    while position < 32 {
        lanes[position as usize] = first + position / repeat + 32 * (position % repeat);
        position += 1;
    }
    // SAFETY: a register is plain bits of the same size.
    unsafe { std::mem::transmute::<[u16; 32], __m512i>(lanes) }
}

/// Indices wrap at 32, so this names the lane before each lane.
const LANE_BEFORE: __m512i = lane_indices(31, 1);
const INTERLEAVE_LOW: __m512i = lane_indices(0, 2);
const INTERLEAVE_HIGH: __m512i = lane_indices(16, 2);

/// The byte indices that pair the bytes of two registers, from `first` on.
const fn byte_pairs(first: u16) -> __m512i {
    let mut lanes = [0; 32];
    let mut position = 0;
    while position < 32 {
        lanes[position as usize] = (first + position) * 0x0101 + (64 << 8);
        position += 1;
    }
    // SAFETY: a register is plain bits of the same size.
    unsafe { std::mem::transmute::<[u16; 32], __m512i>(lanes) }
}

impl Vector for Avx512 {
    const BYTES: usize = 64;
    const ALL: u64 = 0xFFFF_FFFF;
    type Mask = __mmask32;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for AVX-512 and the 64 bytes.
        Self(unsafe { _mm512_loadu_si512(from.cast()) })
    }

    #[inline(always)]
    unsafe fn load_partial(from: *const u8, len: usize, filler: u16) -> Self {
        // SAFETY: bytes that the mask leaves out are not read and cannot fault.
        Self(unsafe {
            _mm512_mask_loadu_epi8(_mm512_set1_epi16(filler as i16), (1 << len) - 1, from.cast())
        })
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the caller vouches for the 64 bytes.
        unsafe { _mm512_storeu_si512(to.cast(), self.0) }
    }

    #[inline(always)]
    unsafe fn store_pairs(self, to: *mut u8) -> usize {
        // SAFETY: the caller vouches for the 64 bytes.
        unsafe {
            let keep = _mm512_test_epi8_mask(self.0, self.0);
            // Merging into the source avoids a false dependency of the zeroing form on Zen 4.
            Self(_mm512_mask_compress_epi8(self.0, keep, self.0)).store(to);
            keep.count_ones() as usize
        }
    }

    #[inline(always)]
    unsafe fn store_triples(self, third: Self, to: *mut u8) -> usize {
        // SAFETY: two steps of at most 64 stay within 128 bytes.
        unsafe {
            let low = Self(_mm512_permutex2var_epi16(self.0, INTERLEAVE_LOW, third.0));
            let high = Self(_mm512_permutex2var_epi16(self.0, INTERLEAVE_HIGH, third.0));
            let count = low.store_pairs(to);
            count + high.store_pairs(to.add(count))
        }
    }

    #[inline(always)]
    unsafe fn store_bytes_except(self, dropped: Self, to: *mut u8) -> usize {
        // SAFETY: the caller vouches for the 64 bytes.
        unsafe {
            let keep = !_mm512_movepi8_mask(dropped.0);
            Self(_mm512_mask_compress_epi8(self.0, keep, self.0)).store(to);
            keep.count_ones() as usize
        }
    }

    #[inline(always)]
    unsafe fn store_units_except(self, high: Self, dropped: Self, to: *mut u16) -> usize {
        // SAFETY: the caller vouches for the 64 units.
        unsafe {
            let keep = !_mm512_movepi8_mask(dropped.0);
            let low = _mm512_mask_compress_epi8(self.0, keep, self.0);
            let high = _mm512_mask_compress_epi8(high.0, keep, high.0);
            Self(_mm512_permutex2var_epi8(low, const { byte_pairs(0) }, high)).store(to.cast());
            Self(_mm512_permutex2var_epi8(low, const { byte_pairs(32) }, high))
                .store(to.add(32).cast());
            keep.count_ones() as usize
        }
    }

    arithmetic! {
        fn splat(self, lane: u16) -> Self { Self(_mm512_set1_epi16(lane as i16)) }
        fn and(self, other: Self) -> Self { Self(_mm512_and_si512(self.0, other.0)) }
        fn or(self, other: Self) -> Self { Self(_mm512_or_si512(self.0, other.0)) }
        fn xor(self, other: Self) -> Self { Self(_mm512_xor_si512(self.0, other.0)) }
        fn add(self, other: Self) -> Self { Self(_mm512_add_epi16(self.0, other.0)) }
        fn shl(self, bits: i32) -> Self { Self(_mm512_sll_epi16(self.0, _mm_cvtsi32_si128(bits))) }
        fn shr(self, bits: i32) -> Self { Self(_mm512_srl_epi16(self.0, _mm_cvtsi32_si128(bits))) }
        fn previous(self, first: u16) -> Self {
            Self(_mm512_mask_permutexvar_epi16(self.splat(first).0, !1, LANE_BEFORE, self.0))
        }
        fn narrow(self, second: Self) -> Self {
            // Packing works within each 128-bit quarter.
            let in_order = _mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7);
            Self(_mm512_permutexvar_epi64(in_order, _mm512_packus_epi16(self.0, second.0)))
        }
        fn widen_bytes(self) -> [Self; 2] {
            let low = _mm512_castsi512_si256(self.0);
            let high = _mm512_extracti64x4_epi64::<1>(self.0);
            [Self(_mm512_cvtepu8_epi16(low)), Self(_mm512_cvtepu8_epi16(high))]
        }
        fn bytes_before(self, previous: Self) -> [Self; 3] {
            let quarter_before = _mm512_alignr_epi64::<6>(self.0, previous.0);
            [
                Self(_mm512_alignr_epi8::<15>(self.0, quarter_before)),
                Self(_mm512_alignr_epi8::<14>(self.0, quarter_before)),
                Self(_mm512_alignr_epi8::<13>(self.0, quarter_before)),
            ]
        }
        fn add_bytes(self, other: Self) -> Self { Self(_mm512_add_epi8(self.0, other.0)) }
        fn max_bytes(self, other: Self) -> Self { Self(_mm512_max_epu8(self.0, other.0)) }
        fn eq_bytes(self, other: Self) -> Self {
            Self(_mm512_movm_epi8(_mm512_cmpeq_epi8_mask(self.0, other.0)))
        }
        fn fold_positive_bytes(self, other: Self) -> Self { Self(_mm512_min_epi8(self.0, other.0)) }
        fn fold_nonzero_bytes(self, other: Self) -> Self { Self(_mm512_min_epu8(self.0, other.0)) }
        fn all_bytes_positive(self) -> bool {
            _mm512_cmple_epi8_mask(self.0, _mm512_setzero_si512()) == 0
        }
        fn all_bytes_nonzero(self) -> bool { _mm512_testn_epi8_mask(self.0, self.0) == 0 }
        fn eq(self, other: Self) -> __mmask32 { _mm512_cmpeq_epi16_mask(self.0, other.0) }
        fn at_most(self, other: Self) -> __mmask32 { _mm512_cmple_epu16_mask(self.0, other.0) }
        fn select(self, mask: __mmask32, other: Self) -> Self {
            Self(_mm512_mask_blend_epi16(mask, other.0, self.0))
        }
        fn bits(self, mask: __mmask32) -> u64 { mask.into() }
    }
}
