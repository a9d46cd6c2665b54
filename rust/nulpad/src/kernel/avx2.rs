//! AVX2. Bytes are packed 16 at a time, with shuffles from a table.

use super::shuffles::{KEPT_BYTES, KEPT_UNITS, PAIRS, Shuffles, TRIPLES};
use super::sse2::Sse2;
use super::vector::{Vector, arithmetic};
use std::arch::x86_64::*;

super::generic::instantiate!("avx2", Avx2, is_x86_feature_detected, "avx2", "popcnt");

#[derive(Clone, Copy)]
struct Avx2(__m256i);

/// Stores `bytes` packed, and returns how many optional bytes that kept.
///
/// # Safety
/// The processor has AVX2, and 16 bytes are writable at `to`.
#[inline(always)]
unsafe fn store_closed(bytes: __m128i, shuffles: &Shuffles, bits: u8, to: *mut u8) -> usize {
    // SAFETY: the caller's contract, and a shuffle has 16 bytes.
    unsafe {
        let shuffle = _mm_loadu_si128(shuffles.get(bits).cast());
        _mm_storeu_si128(to.cast(), _mm_shuffle_epi8(bytes, shuffle));
    }
    bits.count_ones() as usize
}

impl Avx2 {
    arithmetic! {
        fn low(self) -> __m128i { _mm256_castsi256_si128(self.0) }
        fn high(self) -> __m128i { _mm256_extracti128_si256::<1>(self.0) }
    }
}

impl Vector for Avx2 {
    const BYTES: usize = 32;
    const ALL: u64 = 0xFFFF_FFFF;
    type Mask = __m256i;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for AVX2 and the 32 bytes.
        Self(unsafe { _mm256_loadu_si256(from.cast()) })
    }

    #[inline(always)]
    unsafe fn load_partial(from: *const u8, len: usize, filler: u16) -> Self {
        // SAFETY: the caller vouches for AVX2, and each load ends at `len` or before.
        unsafe {
            let fillers = _mm_set1_epi16(filler as i16);
            if len < 16 {
                return Self(_mm256_set_m128i(fillers, Sse2::load_partial(from, len, filler).0));
            }
            // The last 16 bytes overlap the first, so move them down. An index that passes 0x7F
            // is past the input.
            let from_0x70 = _mm_set_epi64x(0x7F7E_7D7C_7B7A_7978, 0x7776_7574_7372_7170);
            let indices = _mm_add_epi8(from_0x70, _mm_set1_epi8(32 - len as i8));
            let rest = _mm_shuffle_epi8(Sse2::load(from.add(len - 16)).0, indices);
            Self(_mm256_set_m128i(_mm_blendv_epi8(rest, fillers, indices), Sse2::load(from).0))
        }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the caller vouches for the 32 bytes.
        unsafe { _mm256_storeu_si256(to.cast(), self.0) }
    }

    #[inline(always)]
    unsafe fn store_pairs(self, to: *mut u8) -> usize {
        // SAFETY: two steps of at most 16 stay within 32 bytes.
        unsafe {
            // Packing keeps each lane's sign, which is that of its second byte.
            let [low, _, high, _] =
                _mm256_movemask_epi8(_mm256_packs_epi16(self.0, self.0)).to_le_bytes();
            let count = 8 + store_closed(self.low(), &PAIRS, low, to);
            count + 8 + store_closed(self.high(), &PAIRS, high, to.add(count))
        }
    }

    #[inline(always)]
    unsafe fn store_triples(self, third: Self, to: *mut u8) -> usize {
        // SAFETY: four steps of at most 16 stay within 64 bytes.
        unsafe {
            // Unpacking works within each 128-bit half.
            let even = Self(_mm256_unpacklo_epi16(self.0, third.0));
            let odd = Self(_mm256_unpackhi_epi16(self.0, third.0));
            let bits = _mm256_movemask_epi8(self.shr(8).or(third.shl(8)).0).to_le_bytes();
            let mut count = 0;
            for (quarter, bits) in
                [even.low(), odd.low(), even.high(), odd.high()].into_iter().zip(bits)
            {
                count += 4 + store_closed(quarter, &TRIPLES, bits, to.add(count));
            }
            count
        }
    }

    #[inline(always)]
    unsafe fn store_bytes_except(self, dropped: Self, to: *mut u8) -> usize {
        // SAFETY: four steps of at most 8 stay within 32 bytes, and a shuffle has 16 bytes.
        unsafe {
            let odd = Self(_mm256_bsrli_epi128::<8>(self.0));
            let bits = (!_mm256_movemask_epi8(dropped.0)).to_le_bytes();
            let mut count = 0;
            for (quarter, bits) in
                [self.low(), odd.low(), self.high(), odd.high()].into_iter().zip(bits)
            {
                let shuffle = _mm_loadu_si128(KEPT_BYTES.get(bits).cast());
                _mm_storel_epi64(to.add(count).cast(), _mm_shuffle_epi8(quarter, shuffle));
                count += bits.count_ones() as usize;
            }
            count
        }
    }

    #[inline(always)]
    unsafe fn store_units_except(self, high: Self, dropped: Self, to: *mut u16) -> usize {
        // SAFETY: four steps of at most 8 stay within 32 units.
        unsafe {
            let even = Self(_mm256_unpacklo_epi8(self.0, high.0));
            let odd = Self(_mm256_unpackhi_epi8(self.0, high.0));
            let bits = (!_mm256_movemask_epi8(dropped.0)).to_le_bytes();
            let mut count = 0;
            for (quarter, bits) in
                [even.low(), odd.low(), even.high(), odd.high()].into_iter().zip(bits)
            {
                count += store_closed(quarter, &KEPT_UNITS, bits, to.add(count).cast());
            }
            count
        }
    }

    arithmetic! {
        fn splat(self, lane: u16) -> Self { Self(_mm256_set1_epi16(lane as i16)) }
        fn and(self, other: Self) -> Self { Self(_mm256_and_si256(self.0, other.0)) }
        fn or(self, other: Self) -> Self { Self(_mm256_or_si256(self.0, other.0)) }
        fn xor(self, other: Self) -> Self { Self(_mm256_xor_si256(self.0, other.0)) }
        fn add(self, other: Self) -> Self { Self(_mm256_add_epi16(self.0, other.0)) }
        fn shl(self, bits: i32) -> Self { Self(_mm256_sll_epi16(self.0, _mm_cvtsi32_si128(bits))) }
        fn shr(self, bits: i32) -> Self { Self(_mm256_srl_epi16(self.0, _mm_cvtsi32_si128(bits))) }
        fn previous(self, first: u16) -> Self {
            let half_before = _mm256_inserti128_si256::<1>(self.splat(first).0, self.low());
            Self(_mm256_alignr_epi8::<14>(self.0, half_before))
        }
        fn narrow(self, second: Self) -> Self {
            Self(_mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packus_epi16(self.0, second.0)))
        }
        fn widen_bytes(self) -> [Self; 2] {
            [Self(_mm256_cvtepu8_epi16(self.low())), Self(_mm256_cvtepu8_epi16(self.high()))]
        }
        fn bytes_before(self, previous: Self) -> [Self; 3] {
            let half_before = _mm256_permute2x128_si256::<0x21>(previous.0, self.0);
            [
                Self(_mm256_alignr_epi8::<15>(self.0, half_before)),
                Self(_mm256_alignr_epi8::<14>(self.0, half_before)),
                Self(_mm256_alignr_epi8::<13>(self.0, half_before)),
            ]
        }
        fn add_bytes(self, other: Self) -> Self { Self(_mm256_add_epi8(self.0, other.0)) }
        fn max_bytes(self, other: Self) -> Self { Self(_mm256_max_epu8(self.0, other.0)) }
        fn eq_bytes(self, other: Self) -> Self { Self(_mm256_cmpeq_epi8(self.0, other.0)) }
        fn fold_positive_bytes(self, other: Self) -> Self { Self(_mm256_min_epi8(self.0, other.0)) }
        fn fold_nonzero_bytes(self, other: Self) -> Self { Self(_mm256_min_epu8(self.0, other.0)) }
        fn all_bytes_positive(self) -> bool {
            self.bits(_mm256_cmpgt_epi8(self.0, _mm256_setzero_si256())) == Self::ALL
        }
        fn all_bytes_nonzero(self) -> bool {
            self.bits(_mm256_cmpeq_epi8(self.0, _mm256_setzero_si256())) == 0
        }
        fn eq(self, other: Self) -> __m256i { _mm256_cmpeq_epi16(self.0, other.0) }
        fn at_most(self, other: Self) -> __m256i {
            _mm256_cmpeq_epi16(_mm256_min_epu16(self.0, other.0), self.0)
        }
        fn select(self, mask: __m256i, other: Self) -> Self {
            Self(_mm256_blendv_epi8(other.0, self.0, mask))
        }
        fn bits(self, mask: __m256i) -> u64 { (_mm256_movemask_epi8(mask) as u32).into() }
    }
}
