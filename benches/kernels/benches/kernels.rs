//! The encoders at 4,000 characters against `memcpy`, and against simdutf plus a NUL search. The
//! decoders at 16, 96 and 4,000 against simdutf.
#![allow(missing_docs, unsafe_code)]

use criterion::{Criterion, criterion_group, criterion_main};
use nulpad::{Encoding, Kernel, Text};
use std::hint::black_box;
use std::mem::MaybeUninit;
use std::ops::RangeInclusive;
use std::time::Duration;

const LENGTH: usize = 4000;

/// A path: runs of letters from one range, between slashes.
fn path(letters: RangeInclusive<char>) -> Vec<u16> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut units = Vec::new();
    while units.len() < LENGTH {
        let is_slash = units.len() == LENGTH - 1 || random.u8(..8) == 0;
        let character = if is_slash { '/' } else { random.char(letters.clone()) };
        units.extend_from_slice(character.encode_utf16(&mut [0; 2]));
    }
    units
}

fn add_kernels(
    criterion: &mut Criterion,
    group: &str,
    text: Text<'_>,
    output: &mut [MaybeUninit<u8>],
) {
    for kernel in Kernel::available().skip(1) {
        criterion.bench_function(&format!("{group}/{kernel:?}"), |bencher| {
            bencher.iter(|| {
                kernel.encode(black_box(text), Encoding::Utf8, black_box(output)).unwrap().len()
            });
        });
    }
}

fn encoders(criterion: &mut Criterion) {
    let mut space = vec![MaybeUninit::<u8>::uninit(); 3 * LENGTH + Kernel::SLACK + 4];
    // Where a record's contents start.
    let output = &mut space[4..];

    let ascii: Vec<u8> = path('a'..='z').into_iter().map(|unit| unit as u8).collect();
    criterion.bench_function("ascii/memcpy", |bencher| {
        bencher.iter(|| {
            let from = black_box(&ascii[..]);
            // SAFETY: the output is larger than the input.
            unsafe {
                from.as_ptr()
                    .copy_to_nonoverlapping(black_box(output.as_mut_ptr()).cast(), from.len())
            }
        });
    });
    add_kernels(criterion, "ascii", Text::Latin1(&ascii), output);

    let scripts = [
        ("utf16-ascii", 'a'..='z'),
        ("greek", 'α'..='ω'),
        ("cjk", '一'..='龥'),
        ("emoji", '🌀'..='🗿'),
    ];
    for (script, letters) in scripts {
        let units = path(letters);
        criterion.bench_function(&format!("{script}/simdutf"), |bencher| {
            bencher.iter(|| {
                let (from, to) = (black_box(&units[..]), black_box(output.as_mut_ptr()).cast());
                // SAFETY: the output has 3 bytes for each unit, and the result says how many are set.
                let bytes = unsafe {
                    let len = simdutf::convert_utf16_to_utf8(from.as_ptr(), from.len(), to);
                    std::slice::from_raw_parts(to, len)
                };
                assert!(!bytes.is_empty() && memchr::memchr(0, bytes).is_none());
            });
        });
        add_kernels(criterion, script, Text::Utf16(&units), output);
    }
}

/// simdutf is told which form the result has, and the kernels find that out.
fn decoders(criterion: &mut Criterion) {
    let mut output = vec![MaybeUninit::<u16>::uninit(); 3 * LENGTH + Kernel::DECODE_SLACK];
    let scripts = [("latin1", 'à'..='ÿ'), ("cjk", '一'..='龥'), ("emoji", '🌀'..='🗿')];
    for (script, letters) in scripts {
        let units = path(letters);
        for length in [16, 96, LENGTH] {
            let text: String =
                char::decode_utf16(units[..length].iter().copied()).flatten().collect();
            let (group, is_latin1) = (format!("decode-{script}-{length}"), script == "latin1");
            criterion.bench_function(&format!("{group}/simdutf"), |bencher| {
                bencher.iter(|| {
                    let (from, to) = (black_box(text.as_bytes()), black_box(output.as_mut_ptr()));
                    // SAFETY: the output has a unit for each byte.
                    let len = unsafe {
                        match is_latin1 {
                            true => simdutf::convert_utf8_to_latin1(
                                from.as_ptr(),
                                from.len(),
                                to.cast(),
                            ),
                            false => {
                                simdutf::convert_utf8_to_utf16(from.as_ptr(), from.len(), to.cast())
                            }
                        }
                    };
                    assert!(len > 0);
                });
            });
            for kernel in Kernel::available().skip(1) {
                criterion.bench_function(&format!("{group}/{kernel:?}"), |bencher| {
                    bencher.iter(|| {
                        kernel
                            .decode_utf8(black_box(text.as_bytes()), black_box(&mut output))
                            .unwrap()
                            .len()
                    });
                });
            }
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = encoders, decoders
}
criterion_main!(benches);
