//! The operations that the generic kernels need from an instruction set.

/// What a partial load puts in the lanes past the input: a character that encodes as one byte.
pub(super) const FILLER: u8 = b' ';
pub(super) const BYTE_FILLER: u16 = u16::from_ne_bytes([FILLER; 2]);

/// A register of bytes or 16-bit lanes; operations work on lanes unless their name says bytes.
///
/// Only the unsafe loads make a first value, and they require the instruction set. Holding a
/// value therefore proves that the processor has it, which makes the arithmetic safe.
pub(super) trait Vector: Copy {
    const BYTES: usize;
    const LANES: usize = Self::BYTES / 2;

    /// One boolean for each lane.
    type Mask: Copy;

    /// # Safety
    /// The processor has the instruction set, and `BYTES` bytes are readable at `from`.
    unsafe fn load(from: *const u8) -> Self;

    /// Loads `len` bytes, fewer than `BYTES`, and takes the rest from the repeated `filler`.
    ///
    /// # Safety
    /// The processor has the instruction set, and `len` bytes are readable at `from`.
    #[inline(always)]
    unsafe fn load_partial(from: *const u8, len: usize, filler: u16) -> Self {
        const { assert!(Self::BYTES == 16) };
        let filler = u128::from(filler) * (u128::MAX / 0xFFFF);
        // SAFETY: the reads end at `len`, and a `u128` has `BYTES` bytes.
        unsafe { Self::load(std::ptr::from_ref(&read_short(from, len, filler)).cast()) }
    }

    /// # Safety
    /// For this and the other stores: `BYTES` bytes are writable at `to`.
    unsafe fn store(self, to: *mut u8);
    /// Stores each lane's low byte, then its high byte unless that is 0. Returns the count.
    /// A byte after a lane's first is 0 or at least 0x80, as in UTF-8.
    unsafe fn store_pairs(self, to: *mut u8) -> usize;
    /// As `store_pairs`, with the same lane of `third` as a third byte unless that is 0.
    /// Needs `2 * BYTES` writable bytes.
    unsafe fn store_triples(self, third: Self, to: *mut u8) -> usize;
    /// Stores the bytes at which `dropped` is 0 and not 0xFF. Returns the count.
    unsafe fn store_bytes_except(self, dropped: Self, to: *mut u8) -> usize;
    /// As `store_bytes_except`, but stores units, whose high bytes are those of `high`.
    /// Needs `BYTES` writable units.
    unsafe fn store_units_except(self, high: Self, dropped: Self, to: *mut u16) -> usize;

    fn splat(self, lane: u16) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn add(self, other: Self) -> Self;
    fn shl(self, bits: i32) -> Self;
    fn shr(self, bits: i32) -> Self;
    /// Each lane's predecessor, with `first` before the first.
    fn previous(self, first: u16) -> Self;
    /// The lanes of both as bytes. One that does not fit becomes 0 or 0xFF.
    fn narrow(self, second: Self) -> Self;
    /// The first and second half of the bytes, each byte as a lane.
    fn widen_bytes(self) -> [Self; 2];

    /// The bytes one, two and three places before each byte, given the block before this one.
    fn bytes_before(self, previous: Self) -> [Self; 3];
    fn add_bytes(self, other: Self) -> Self;
    /// The unsigned maximum.
    fn max_bytes(self, other: Self) -> Self;
    /// 0xFF where the bytes are equal, and 0 elsewhere.
    fn eq_bytes(self, other: Self) -> Self;

    /// Each byte is positive if and only if it is in both inputs.
    fn fold_positive_bytes(self, other: Self) -> Self;
    /// Each byte is non-zero if and only if it is in both inputs.
    fn fold_nonzero_bytes(self, other: Self) -> Self;
    fn all_bytes_positive(self) -> bool;
    fn all_bytes_nonzero(self) -> bool;

    fn eq(self, other: Self) -> Self::Mask;
    /// Unsigned `self <= other`.
    fn at_most(self, other: Self) -> Self::Mask;
    /// `self` where `mask` holds, `other` elsewhere.
    fn select(self, mask: Self::Mask, other: Self) -> Self;
    /// `mask` as an integer, with the same number of equal bits for each lane.
    fn bits(self, mask: Self::Mask) -> u64;
    /// What `bits` gives when every lane is true.
    const ALL: u64;
}

/// Defines arithmetic methods of [`Vector`] whose bodies are intrinsics.
macro_rules! arithmetic {
    ($(fn $name:ident($this:ident $(, $argument:ident: $type:ty)*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name($this $(, $argument: $type)*) -> $result {
            // SAFETY: holding `self` proves that the processor has the instruction set.
            #[allow(unused_unsafe)]
            unsafe { $body }
        }
    )*};
}
pub(super) use arithmetic;

#[inline(always)]
unsafe fn read<T>(from: *const u8) -> T {
    // SAFETY: the callers stay within their input, and read only integers.
    unsafe { from.cast::<T>().read_unaligned() }
}

/// Loads fewer than 16 bytes, padded with `filler`, by two overlapping loads. A copy through the
/// stack would stall the vector load that follows it.
///
/// # Safety
/// `len` bytes are readable at `from`.
#[inline(always)]
unsafe fn read_short(from: *const u8, len: usize, filler: u128) -> u128 {
    macro_rules! both_ends {
        ($word:ty) => {{
            let last = len - size_of::<$word>();
            u128::from(read::<$word>(from))
                | u128::from(read::<$word>(from.add(last))) << (8 * last)
        }};
    }
    // SAFETY: each word is no longer than `len`.
    let bytes = unsafe {
        match len {
            8.. => both_ends!(u64),
            4.. => both_ends!(u32),
            2.. => both_ends!(u16),
            1 => read::<u8>(from).into(),
            0 => 0,
        }
    };
    bytes | filler << (8 * len)
}
