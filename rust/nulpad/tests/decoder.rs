//! Every kernel's decoder against the standard library, with input and output against guard pages.
#![allow(unsafe_code)]

mod guarded;

use guarded::Guarded;
use nulpad::{Kernel, Text};
use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

/// The bytes on both sides of every boundary in the definition of UTF-8.
const EDGES: [u8; 26] = [
    0, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0, 0xC1, 0xC2, 0xC3, 0xC4, 0xDF, 0xE0, 0xE1,
    0xEC, 0xED, 0xEE, 0xEF, 0xF0, 0xF1, 0xF4, 0xF5, 0xF8, 0xFF,
];

struct Bench {
    input: Guarded,
    output: Guarded,
}

impl Bench {
    fn new() -> Self {
        Bench { input: Guarded::new(), output: Guarded::new() }
    }

    fn check(&mut self, bytes: &[u8]) {
        let units = str::from_utf8(bytes).ok().map(|text| Vec::from_iter(text.encode_utf16()));
        let narrow: Option<Vec<u8>> =
            units.as_ref().and_then(|all| all.iter().map(|&unit| unit.try_into().ok()).collect());
        let expected = narrow.as_deref().map(Text::Latin1).or(units.as_deref().map(Text::Utf16));
        for at_end in [true, false] {
            let placed = self.input.copy(bytes, at_end);
            for kernel in Kernel::available() {
                let output = self.output.place(bytes.len() + Kernel::DECODE_SLACK, at_end);
                output.fill(MaybeUninit::new(0x5555));
                let actual = kernel.decode_utf8(placed, output);
                assert_eq!(actual, expected, "{kernel:?} {bytes:x?}");
                if let Some(Text::Latin1(characters)) = actual {
                    assert_eq!(std::ptr::eq(characters, placed), bytes.is_ascii());
                }
            }
        }
    }
}

#[test]
fn every_character() {
    let all: Vec<char> = ('\0'..=char::MAX).collect();
    let mut bench = Bench::new();
    bench.check(String::from_iter(&all[..0x100]).as_bytes());
    for chunk in all.chunks(1001) {
        bench.check(String::from_iter(chunk).as_bytes());
    }
}

#[test]
fn every_four_edge_bytes_across_the_end_of_a_block() {
    let mut bench = Bench::new();
    for number in 0..EDGES.len().pow(4) {
        let seed = [0, 1, 2, 3].map(|place| EDGES[number / EDGES.len().pow(place) % EDGES.len()]);
        bench.check(&[&[b'a'; 64][number % 5..], &seed].concat());
    }
}

#[test]
fn each_seed_at_every_length_and_offset() {
    let good = ["\0", "\u{80}", "ÿ", "\u{100}", "\u{800}", "\u{FFFF}", "\u{10000}", "\u{10FFFF}"];
    let bad: [&[u8]; 9] = [
        b"\x80",
        b"\xC3",
        b"\xC1\xBF",
        b"\xE6\xBC",
        b"\xE0\x9F\xBF",
        b"\xED\xA0\x80",
        b"\xF0\x9F\x8C",
        b"\xF0\x8F\xBF\xBF",
        b"\xF4\x90\x80\x80",
    ];
    let mut bench = Bench::new();
    for background in ["a", "é", "Ω", "漢", "🌵"] {
        let fill = |len: usize| {
            "a".repeat(len % background.len()) + &background.repeat(len / background.len())
        };
        for len in 0..=131 {
            bench.check(&background.repeat(len).as_bytes()[..len]);
            for offset in 0..=len {
                let (before, after) = (fill(offset), fill(len - offset));
                for seed in good.map(str::as_bytes).into_iter().chain(bad) {
                    bench.check(&[before.as_bytes(), seed, after.as_bytes()].concat());
                }
            }
        }
    }
}

fn mixture(random: &mut fastrand::Rng, len: usize) -> Vec<u8> {
    let highest = ['\x7F', 'ÿ', '\u{7FF}', '\u{FFFF}', char::MAX];
    let (kinds, rarity) = (random.usize(1..=highest.len()), random.u8(1..40));
    let character = |_| {
        let kind = if random.u8(..rarity) == 0 { random.usize(..kinds) } else { 0 };
        random.char(..=highest[kind])
    };
    String::from_iter((0..len).map(character)).into_bytes()
}

#[test]
fn random_mixtures_whole_and_damaged() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut bench = Bench::new();
    for round in 0..10_000 {
        let mut bytes = mixture(&mut random, 1 + round % 500);
        bench.check(&bytes);
        let index = random.usize(..bytes.len());
        bytes[index] = random.u8(..);
        bench.check(&bytes);
    }
}

/// Rust forbids this race, but a Java caller's buffer can be written by any thread.
#[test]
fn bytes_that_change_meanwhile_stay_in_bounds() {
    const LEN: usize = 132;
    let Bench { mut input, mut output } = Bench::new();
    let start = input.place::<u8>(LEN, true).as_mut_ptr();
    // SAFETY: an `AtomicU8` is laid out as a byte.
    let shared = unsafe { std::slice::from_raw_parts(start.cast::<AtomicU8>(), LEN) };
    let done = AtomicBool::new(false);
    let mut longest = 0;
    std::thread::scope(|scope| {
        scope.spawn(|| {
            for text in ["a", "é", "漢", "🌵"].iter().cycle().take_while(|_| !done.load(Relaxed))
            {
                for (slot, byte) in shared.iter().zip(text.bytes().cycle()) {
                    slot.store(byte, Relaxed);
                }
            }
        });
        for kernel in Kernel::available() {
            for _ in 0..50_000 {
                // SAFETY: the bytes are mapped, and the decoder promises to bear their changing.
                let bytes = unsafe { std::slice::from_raw_parts(std::hint::black_box(start), LEN) };
                let text =
                    kernel.decode_utf8(bytes, output.place(LEN + Kernel::DECODE_SLACK, true));
                longest = longest.max(text.map_or(0, Text::len));
            }
        }
        done.store(true, Relaxed);
    });
    assert!(longest <= LEN);
}
