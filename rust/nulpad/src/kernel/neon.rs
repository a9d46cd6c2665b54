//! NEON. Bytes are packed 16 at a time, with shuffles from a table.

use super::shuffles::{KEPT_BYTES, KEPT_UNITS, PAIRS, Shuffles, TRIPLES};
use super::vector::{Vector, arithmetic};
use std::arch::aarch64::*;

super::generic::instantiate!("neon", Neon, is_aarch64_feature_detected, "neon");

#[derive(Clone, Copy)]
struct Neon(uint16x8_t);

/// Stores `bytes` packed, and returns how many optional bytes that kept: those not 0 in
/// `optional`.
///
/// # Safety
/// 16 bytes are writable at `to`.
#[inline(always)]
unsafe fn store_closed(
    bytes: Neon,
    shuffles: &Shuffles,
    optional: uint8x8_t,
    to: *mut u8,
) -> usize {
    // SAFETY: the caller's contract, and a shuffle has 16 bytes.
    unsafe {
        let bit_of_each_byte = vcreate_u8(0x8040_2010_0804_0201);
        let bits = vaddv_u8(vand_u8(vtst_u8(optional, optional), bit_of_each_byte));
        vst1q_u8(to, vqtbl1q_u8(bytes.bytes(), vld1q_u8(shuffles.get(bits))));
        bits.count_ones() as usize
    }
}

impl Neon {
    arithmetic! {
        fn bytes(self) -> uint8x16_t { vreinterpretq_u8_u16(self.0) }
        fn signed_bytes(self) -> int8x16_t { vreinterpretq_s8_u16(self.0) }
        fn with_bytes(self, bytes: uint8x16_t) -> Self { Self(vreinterpretq_u16_u8(bytes)) }
        fn bits_of_zero_bytes(self) -> [u8; 2] {
            let bit_of_each_byte = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
            let bits = vbicq_u8(bit_of_each_byte, self.bytes());
            [vaddv_u8(vget_low_u8(bits)), vaddv_u8(vget_high_u8(bits))]
        }
    }
}

impl Vector for Neon {
    const BYTES: usize = 16;
    const ALL: u64 = u64::MAX;
    type Mask = uint16x8_t;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for the 16 bytes.
        Self(unsafe { vreinterpretq_u16_u8(vld1q_u8(from)) })
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the caller vouches for the 16 bytes.
        unsafe { vst1q_u8(to, self.bytes()) }
    }

    #[inline(always)]
    unsafe fn store_pairs(self, to: *mut u8) -> usize {
        // SAFETY: the caller vouches for the 16 bytes.
        8 + unsafe { store_closed(self, &PAIRS, vshrn_n_u16::<8>(self.0), to) }
    }

    #[inline(always)]
    unsafe fn store_triples(self, third: Self, to: *mut u8) -> usize {
        // SAFETY: two steps of at most 16 stay within 32 bytes.
        unsafe {
            let optional = self.shr(8).or(third.shl(8)).bytes();
            let (low, high) =
                (Self(vzip1q_u16(self.0, third.0)), Self(vzip2q_u16(self.0, third.0)));
            let count = 4 + store_closed(low, &TRIPLES, vget_low_u8(optional), to);
            count + 4 + store_closed(high, &TRIPLES, vget_high_u8(optional), to.add(count))
        }
    }

    #[inline(always)]
    unsafe fn store_bytes_except(self, dropped: Self, to: *mut u8) -> usize {
        let mut count = 0;
        // SAFETY: two steps of at most 8 stay within 16 bytes.
        unsafe {
            let halves = [vget_low_u8(self.bytes()), vget_high_u8(self.bytes())];
            for (half, bits) in halves.into_iter().zip(dropped.bits_of_zero_bytes()) {
                vst1_u8(to.add(count), vtbl1_u8(half, vld1_u8(KEPT_BYTES.get(bits))));
                count += bits.count_ones() as usize;
            }
        }
        count
    }

    #[inline(always)]
    unsafe fn store_units_except(self, high: Self, dropped: Self, to: *mut u16) -> usize {
        let mut count = 0;
        // SAFETY: two steps of at most 8 stay within 16 units.
        unsafe {
            let halves =
                [vzip1q_u8(self.bytes(), high.bytes()), vzip2q_u8(self.bytes(), high.bytes())];
            for (half, bits) in halves.into_iter().zip(dropped.bits_of_zero_bytes()) {
                vst1q_u8(to.add(count).cast(), vqtbl1q_u8(half, vld1q_u8(KEPT_UNITS.get(bits))));
                count += bits.count_ones() as usize;
            }
        }
        count
    }

    arithmetic! {
        fn splat(self, lane: u16) -> Self { Self(vdupq_n_u16(lane)) }
        fn and(self, other: Self) -> Self { Self(vandq_u16(self.0, other.0)) }
        fn or(self, other: Self) -> Self { Self(vorrq_u16(self.0, other.0)) }
        fn xor(self, other: Self) -> Self { Self(veorq_u16(self.0, other.0)) }
        fn add(self, other: Self) -> Self { Self(vaddq_u16(self.0, other.0)) }
        fn shl(self, bits: i32) -> Self { Self(vshlq_u16(self.0, vdupq_n_s16(bits as i16))) }
        fn shr(self, bits: i32) -> Self { self.shl(-bits) }
        fn previous(self, first: u16) -> Self { Self(vextq_u16::<7>(vdupq_n_u16(first), self.0)) }
        fn narrow(self, second: Self) -> Self {
            Self(vreinterpretq_u16_u8(vqmovn_high_u16(vqmovn_u16(self.0), second.0)))
        }
        fn widen_bytes(self) -> [Self; 2] {
            [Self(vmovl_u8(vget_low_u8(self.bytes()))), Self(vmovl_high_u8(self.bytes()))]
        }
        fn bytes_before(self, previous: Self) -> [Self; 3] {
            [
                self.with_bytes(vextq_u8::<15>(previous.bytes(), self.bytes())),
                self.with_bytes(vextq_u8::<14>(previous.bytes(), self.bytes())),
                self.with_bytes(vextq_u8::<13>(previous.bytes(), self.bytes())),
            ]
        }
        fn add_bytes(self, other: Self) -> Self {
            self.with_bytes(vaddq_u8(self.bytes(), other.bytes()))
        }
        fn max_bytes(self, other: Self) -> Self {
            self.with_bytes(vmaxq_u8(self.bytes(), other.bytes()))
        }
        fn eq_bytes(self, other: Self) -> Self {
            self.with_bytes(vceqq_u8(self.bytes(), other.bytes()))
        }
        fn fold_positive_bytes(self, other: Self) -> Self {
            Self(vreinterpretq_u16_s8(vminq_s8(self.signed_bytes(), other.signed_bytes())))
        }
        fn fold_nonzero_bytes(self, other: Self) -> Self {
            Self(vreinterpretq_u16_u8(vminq_u8(self.bytes(), other.bytes())))
        }
        fn all_bytes_positive(self) -> bool { vminvq_s8(self.signed_bytes()) > 0 }
        fn all_bytes_nonzero(self) -> bool { vminvq_u8(self.bytes()) != 0 }
        fn eq(self, other: Self) -> uint16x8_t { vceqq_u16(self.0, other.0) }
        fn at_most(self, other: Self) -> uint16x8_t { vcleq_u16(self.0, other.0) }
        fn select(self, mask: uint16x8_t, other: Self) -> Self {
            Self(vbslq_u16(mask, self.0, other.0))
        }
        fn bits(self, mask: uint16x8_t) -> u64 {
            vget_lane_u64::<0>(vreinterpret_u64_u8(vmovn_u16(mask)))
        }
    }
}
