//! Byte shuffles that pack 16 bytes, for instruction sets that have no instruction for it.

#[repr(align(16))]
pub(super) struct Shuffles([[u8; 16]; 256]);

/// For eight lanes of two bytes. Bit `n` says that lane `n` has a second byte.
pub(super) static PAIRS: Shuffles = Shuffles::new(2, 1);

/// For four lanes of four bytes. Bits `2n` and `2n + 1` say that lane `n` has a second and a third.
pub(super) static TRIPLES: Shuffles = Shuffles::new(4, 2);

/// For eight bytes, and for eight lanes of two. Bit `n` says that number `n` is kept.
pub(super) static KEPT_BYTES: Shuffles = Shuffles::keeping(1);
pub(super) static KEPT_UNITS: Shuffles = Shuffles::keeping(2);

impl Shuffles {
    /// Keeps those of the first eight lanes whose bits are set.
    const fn keeping(lane_bytes: usize) -> Shuffles {
        let mut table = [[0; 16]; 256];
        let mut bits = 0;
        while bits < 256 {
            let (mut from, mut to) = (0, 0);
            while from < 8 * lane_bytes {
                if bits >> (from / lane_bytes) & 1 == 1 {
                    table[bits][to] = from as u8;
                    to += 1;
                }
                from += 1;
            }
            bits += 1;
        }
        Shuffles(table)
    }

    /// Keeps each lane's first byte, and those of the `optional` next ones whose bits are set.
    const fn new(lane_bytes: usize, optional: usize) -> Shuffles {
        let mut table = [[0; 16]; 256];
        let mut bits = 0;
        while bits < 256 {
            let (mut from, mut to) = (0, 0);
            while from < 16 {
                let (lane, byte) = (from / lane_bytes, from % lane_bytes);
                if byte == 0 || byte <= optional && bits >> (lane * optional + byte - 1) & 1 == 1 {
                    table[bits][to] = from as u8;
                    to += 1;
                }
                from += 1;
            }
            bits += 1;
        }
        Shuffles(table)
    }

    /// The address of 16 bytes.
    #[inline(always)]
    pub fn get(&self, bits: u8) -> *const u8 {
        self.0[usize::from(bits)].as_ptr()
    }
}
