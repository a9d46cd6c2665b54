//! NEON. Bytes are closed up eight at a time, with shuffles from a table.

use super::vector::{KEEP, Vector, arithmetic};
use std::arch::aarch64::*;

super::generic::instantiate!("neon", Neon, is_aarch64_feature_detected, "neon");

#[derive(Clone, Copy)]
struct Neon(uint16x8_t);

impl Neon {
    arithmetic! {
        fn bytes(self) -> uint8x16_t { vreinterpretq_u8_u16(self.0) }
        fn signed_bytes(self) -> int8x16_t { vreinterpretq_s8_u16(self.0) }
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
    unsafe fn store_narrow(self, to: *mut u8) {
        // SAFETY: this writes 8 of the caller's 16 bytes.
        unsafe { vst1_u8(to, vmovn_u16(self.0)) }
    }

    #[inline(always)]
    unsafe fn store_pairs(self, to: *mut u8) -> usize {
        let mut count = 0;
        // SAFETY: two steps of at most 8 stay within 16 bytes.
        unsafe {
            let bit_of_each_byte = vcreate_u8(0x8040_2010_0804_0201);
            for half in [vget_low_u8(self.bytes()), vget_high_u8(self.bytes())] {
                let keep = vaddv_u8(vand_u8(vtst_u8(half, half), bit_of_each_byte));
                vst1_u8(to.add(count), vtbl1_u8(half, vcreate_u8(KEEP[usize::from(keep)])));
                count += keep.count_ones() as usize;
            }
        }
        count
    }

    #[inline(always)]
    unsafe fn store_triples(self, third: Self, to: *mut u8) -> usize {
        // SAFETY: two steps of at most 16 stay within 32 bytes.
        unsafe {
            let count = Self(vzip1q_u16(self.0, third.0)).store_pairs(to);
            count + Self(vzip2q_u16(self.0, third.0)).store_pairs(to.add(count))
        }
    }

    arithmetic! {
        fn splat(self, lane: u16) -> Self { Self(vdupq_n_u16(lane)) }
        fn and(self, other: Self) -> Self { Self(vandq_u16(self.0, other.0)) }
        fn or(self, other: Self) -> Self { Self(vorrq_u16(self.0, other.0)) }
        fn add(self, other: Self) -> Self { Self(vaddq_u16(self.0, other.0)) }
        fn shl(self, bits: i32) -> Self { Self(vshlq_u16(self.0, vdupq_n_s16(bits as i16))) }
        fn shr(self, bits: i32) -> Self { self.shl(-bits) }
        fn previous(self) -> Self { Self(vextq_u16::<7>(vdupq_n_u16(0), self.0)) }
        fn widen_bytes(self) -> [Self; 2] {
            [Self(vmovl_u8(vget_low_u8(self.bytes()))), Self(vmovl_high_u8(self.bytes()))]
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
