//! SSE2, which every x86-64 processor has. It lacks a byte shuffle, so lanes are packed one by one.

use super::vector::{Vector, arithmetic};
use std::arch::x86_64::*;
use std::mem::transmute;

super::generic::instantiate!("sse2", Sse2, is_x86_feature_detected, "sse2");

#[derive(Clone, Copy)]
pub(super) struct Sse2(pub __m128i);

/// Stores those of `items` whose byte of `dropped` is 0, and counts them.
///
/// # Safety
/// 16 items are writable at `to`.
#[inline(always)]
unsafe fn store_except<T>(items: [T; 16], dropped: Sse2, to: *mut T) -> usize {
    let (kept, mut count) = (!dropped.bits(dropped.0), 0);
    for (index, item) in items.into_iter().enumerate() {
        // SAFETY: `count` is at most `index`.
        unsafe { to.add(count).write(item) };
        count += (kept >> index & 1) as usize;
    }
    count
}

impl Vector for Sse2 {
    const BYTES: usize = 16;
    const ALL: u64 = 0xFFFF;
    type Mask = __m128i;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for the 16 bytes.
        Self(unsafe { _mm_loadu_si128(from.cast()) })
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the caller vouches for the 16 bytes.
        unsafe { _mm_storeu_si128(to.cast(), self.0) }
    }

    #[inline(always)]
    unsafe fn store_pairs(self, to: *mut u8) -> usize {
        let mut count = 0;
        // SAFETY: a register is plain bits, and 8 steps of at most 2 stay within 16 bytes.
        unsafe {
            for lane in transmute::<__m128i, [u16; 8]>(self.0) {
                to.add(count).cast::<u16>().write_unaligned(lane);
                count += 1 + usize::from(lane > 0xFF);
            }
        }
        count
    }

    #[inline(always)]
    unsafe fn store_triples(self, third: Self, to: *mut u8) -> usize {
        let mut count = 0;
        // SAFETY: a register is plain bits, and 8 steps of at most 4 stay within 32 bytes.
        unsafe {
            let halves = [_mm_unpacklo_epi16(self.0, third.0), _mm_unpackhi_epi16(self.0, third.0)];
            for lane in transmute::<[__m128i; 2], [u32; 8]>(halves) {
                to.add(count).cast::<u32>().write_unaligned(lane);
                count += 1 + usize::from(lane > 0xFF) + usize::from(lane > 0xFFFF);
            }
        }
        count
    }

    #[inline(always)]
    unsafe fn store_bytes_except(self, dropped: Self, to: *mut u8) -> usize {
        // SAFETY: a register is plain bits, and the caller vouches for the 16 bytes.
        unsafe { store_except(transmute::<__m128i, [u8; 16]>(self.0), dropped, to) }
    }

    #[inline(always)]
    unsafe fn store_units_except(self, high: Self, dropped: Self, to: *mut u16) -> usize {
        // SAFETY: a register is plain bits, and the caller vouches for the 16 units.
        unsafe {
            let halves = [_mm_unpacklo_epi8(self.0, high.0), _mm_unpackhi_epi8(self.0, high.0)];
            store_except(transmute::<[__m128i; 2], [u16; 16]>(halves), dropped, to)
        }
    }

    arithmetic! {
        fn splat(self, lane: u16) -> Self { Self(_mm_set1_epi16(lane as i16)) }
        fn and(self, other: Self) -> Self { Self(_mm_and_si128(self.0, other.0)) }
        fn or(self, other: Self) -> Self { Self(_mm_or_si128(self.0, other.0)) }
        fn xor(self, other: Self) -> Self { Self(_mm_xor_si128(self.0, other.0)) }
        fn add(self, other: Self) -> Self { Self(_mm_add_epi16(self.0, other.0)) }
        fn shl(self, bits: i32) -> Self { Self(_mm_sll_epi16(self.0, _mm_cvtsi32_si128(bits))) }
        fn shr(self, bits: i32) -> Self { Self(_mm_srl_epi16(self.0, _mm_cvtsi32_si128(bits))) }
        fn previous(self, first: u16) -> Self {
            Self(_mm_insert_epi16::<0>(_mm_slli_si128::<2>(self.0), first.into()))
        }
        fn narrow(self, second: Self) -> Self { Self(_mm_packus_epi16(self.0, second.0)) }
        fn widen_bytes(self) -> [Self; 2] {
            let zero = _mm_setzero_si128();
            [Self(_mm_unpacklo_epi8(self.0, zero)), Self(_mm_unpackhi_epi8(self.0, zero))]
        }
        fn bytes_before(self, previous: Self) -> [Self; 3] {
            [
                Self(_mm_or_si128(_mm_slli_si128::<1>(self.0), _mm_srli_si128::<15>(previous.0))),
                Self(_mm_or_si128(_mm_slli_si128::<2>(self.0), _mm_srli_si128::<14>(previous.0))),
                Self(_mm_or_si128(_mm_slli_si128::<3>(self.0), _mm_srli_si128::<13>(previous.0))),
            ]
        }
        fn add_bytes(self, other: Self) -> Self { Self(_mm_add_epi8(self.0, other.0)) }
        fn max_bytes(self, other: Self) -> Self { Self(_mm_max_epu8(self.0, other.0)) }
        fn eq_bytes(self, other: Self) -> Self { Self(_mm_cmpeq_epi8(self.0, other.0)) }
        fn fold_positive_bytes(self, other: Self) -> Self {
            Self(_mm_and_si128(self.0, _mm_cmpgt_epi8(other.0, _mm_setzero_si128())))
        }
        fn fold_nonzero_bytes(self, other: Self) -> Self { Self(_mm_min_epu8(self.0, other.0)) }
        fn all_bytes_positive(self) -> bool {
            self.bits(_mm_cmpgt_epi8(self.0, _mm_setzero_si128())) == Self::ALL
        }
        fn all_bytes_nonzero(self) -> bool {
            self.bits(_mm_cmpeq_epi8(self.0, _mm_setzero_si128())) == 0
        }
        fn eq(self, other: Self) -> __m128i { _mm_cmpeq_epi16(self.0, other.0) }
        fn at_most(self, other: Self) -> __m128i {
            _mm_cmpeq_epi16(_mm_subs_epu16(self.0, other.0), _mm_setzero_si128())
        }
        fn select(self, mask: __m128i, other: Self) -> Self {
            Self(_mm_or_si128(_mm_and_si128(mask, self.0), _mm_andnot_si128(mask, other.0)))
        }
        fn bits(self, mask: __m128i) -> u64 { _mm_movemask_epi8(mask) as u64 }
    }
}
