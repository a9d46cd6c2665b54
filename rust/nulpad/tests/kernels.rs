//! Every kernel's encoders against the reference, with input and output against guard pages.

mod guarded;

use guarded::Guarded;
use nulpad::{Cause, Encoding, Kernel, Nul, Refusal, Text};
use std::mem::MaybeUninit;

const ENCODINGS: [Encoding; 2] = [Encoding::Utf8, Encoding::Latin1];

fn reference(text: Text<'_>, encoding: Encoding) -> Result<Vec<u8>, Refusal> {
    let mut output = vec![MaybeUninit::uninit(); text.max_encoded_len(encoding) + Kernel::SLACK];
    Kernel::reference().encode(text, encoding, &mut output).map(<[u8]>::to_vec)
}

/// What Java's `getBytes` gives, by way of the standard library.
fn get_bytes(text: Text<'_>, encoding: Encoding, nul: Nul) -> Result<Vec<u8>, Refusal> {
    let units = match text {
        Text::Latin1(bytes) => bytes.iter().map(|&byte| byte.into()).collect(),
        Text::Utf16(units) => units.to_vec(),
    };
    if let (Nul::Refuse, Some(index)) = (nul, units.iter().position(|&unit| unit == 0)) {
        return Err(Refusal { index, cause: Cause::Nul });
    }
    let characters = char::decode_utf16(units).map(|character| character.unwrap_or('?'));
    Ok(match encoding {
        Encoding::Utf8 => String::from_iter(characters).into_bytes(),
        Encoding::Latin1 => characters.map(|each| each.try_into().unwrap_or(b'?')).collect(),
    })
}

struct Bench {
    input: Guarded,
    output: Guarded,
}

impl Bench {
    fn new() -> Self {
        Bench { input: Guarded::new(), output: Guarded::new() }
    }

    /// Compares the kernels on `units`, also in Latin-1 storage if they fit it.
    fn check(&mut self, units: &[u16]) {
        self.check_text(Text::Utf16(units));
        if let Ok(bytes) =
            units.iter().map(|&unit| u8::try_from(unit)).collect::<Result<Vec<_>, _>>()
        {
            self.check_text(Text::Latin1(&bytes));
        }
    }

    fn check_text(&mut self, text: Text<'_>) {
        for encoding in ENCODINGS {
            let expected = reference(text, encoding);
            for (at_end, nul) in [(true, Nul::Keep), (false, Nul::Refuse)] {
                let replaced = get_bytes(text, encoding, nul);
                let placed = match text {
                    Text::Latin1(bytes) => Text::Latin1(self.input.copy(bytes, at_end)),
                    Text::Utf16(units) => Text::Utf16(self.input.copy(units, at_end)),
                };
                for kernel in Kernel::available() {
                    let room = text.max_encoded_len(encoding) + Kernel::SLACK;
                    let output = self.output.place(room, at_end);
                    output.fill(MaybeUninit::new(0));
                    let actual = kernel.encode(placed, encoding, output);
                    let expected = expected.as_deref().map_err(|refusal| *refusal);
                    assert_eq!(actual, expected, "{kernel:?} {encoding:?} {text:x?}");
                    output.fill(MaybeUninit::new(0));
                    let actual = kernel.encode_text(placed, encoding, nul, output);
                    let replaced = replaced.as_deref().map_err(|refusal| *refusal);
                    assert_eq!(actual, replaced, "{kernel:?} {encoding:?} {nul:?} {text:x?}");
                    if let Text::Latin1(bytes) = placed {
                        let verbatim = kernel.is_verbatim(bytes, encoding);
                        assert_eq!(verbatim, expected == Ok(bytes), "{kernel:?} {text:x?}");
                    }
                }
            }
        }
    }
}

#[test]
fn a_vector_kernel_is_in_use() {
    assert_ne!(Kernel::best().name(), "reference");
    assert_eq!(Kernel::best().name(), Kernel::available().last().unwrap().name());
}

#[test]
fn every_character_encodes_as_in_the_standard_library() {
    let all: Vec<char> = ('\u{1}'..=char::MAX).collect();
    let mut bench = Bench::new();
    for chunk in all.chunks(1001) {
        let string = String::from_iter(chunk);
        let units: Vec<u16> = string.encode_utf16().collect();
        assert_eq!(reference(Text::Utf16(&units), Encoding::Utf8).unwrap(), string.as_bytes());
        bench.check(&units);
    }
}

#[test]
fn the_reference_refuses_and_escapes_as_documented() {
    let refusal = |index, cause| Err(Refusal { index, cause });
    let utf8 = |units: &[u16]| reference(Text::Utf16(units), Encoding::Utf8);
    assert_eq!(utf8(&[0x61, 0]), refusal(1, Cause::Nul));
    assert_eq!(utf8(&[0x61, 0xD83C]), refusal(1, Cause::LoneSurrogate));
    assert_eq!(utf8(&[0xD83C, 0xD83C, 0xDF35]), refusal(0, Cause::LoneSurrogate));
    assert_eq!(utf8(&[0xDC7F]), refusal(0, Cause::LoneSurrogate));
    assert_eq!(utf8(&[0xDD00, 0xDC80]), refusal(0, Cause::LoneSurrogate));
    assert_eq!(utf8(&[0xDC80, 0xDCFF]), Ok(vec![0x80, 0xFF]));
    assert_eq!(utf8(&[0xD800, 0xDC80]), Ok("\u{10080}".into()));
    let latin1 = |units: &[u16]| reference(Text::Utf16(units), Encoding::Latin1);
    assert_eq!(latin1(&[0xFF, 0x100]), refusal(1, Cause::NotLatin1));
    assert_eq!(latin1(&[0xDC80]), refusal(0, Cause::NotLatin1));
    assert_eq!(latin1(&[0xE9]), Ok(vec![0xE9]));
}

#[test]
fn each_seed_at_every_length_and_offset() {
    let seeds: [&[u16]; 12] = [
        &[0],
        &[0x7F],
        &[0x80],
        &[0xFF],
        &[0x100],
        &[0x7FF],
        &[0x800],
        &[0xFFFF],
        &[0xD83C, 0xDF35],
        &[0xD83C],
        &[0xDF35],
        &[0xDCE9],
    ];
    let mut bench = Bench::new();
    for (background, longest) in [(0x61, 131), (0xE9, 131), (0x3A9, 67), (0x6F22, 67)] {
        bench.check(&[]);
        for len in 1..=longest {
            for seed in seeds.iter().filter(|seed| seed.len() <= len) {
                for offset in 0..=len - seed.len() {
                    let mut units = vec![background; len];
                    units[offset..][..seed.len()].copy_from_slice(seed);
                    bench.check(&units);
                }
            }
        }
    }
}

#[test]
fn pairs_that_straddle_blocks_with_each_seed_at_every_offset() {
    let mut bench = Bench::new();
    for lead in [&[][..], &[0x61], &[0x6F22]] {
        let whole = [lead, &[0xD83C, 0xDF35].repeat(34)].concat();
        for len in 1..=whole.len() {
            bench.check(&whole[..len]);
            for offset in 0..len {
                for seed in [0, 0x61, 0x6F22, 0xD83C, 0xDF35, 0xDCE9] {
                    let mut units = whole[..len].to_vec();
                    units[offset] = seed;
                    bench.check(&units);
                }
            }
        }
    }
}

#[test]
fn long_runs_stop_at_each_offset() {
    let mut bench = Bench::new();
    for len in [129, 256, 257, 512, 513, 577, 768, 831, 1025] {
        for offset in 0..len {
            for seed in [0, 0xE9, 0x161, 0x8061] {
                let mut units: Vec<u16> =
                    (0..len).map(|index| 0x21 + (index % 90) as u16).collect();
                units[offset] = seed;
                bench.check(&units);
            }
        }
    }
}

#[test]
fn random_mixtures() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut bench = Bench::new();
    for _ in 0..10_000 {
        let (len, kinds) = (random.usize(..700), random.u8(1..=7));
        let mut units = Vec::new();
        while units.len() < len {
            match random.u8(..kinds) {
                0 => units.push(random.u16(1..0x80)),
                1 => units.push(random.u16(0x80..0x100)),
                2 => units.push(random.u16(0x100..0x800)),
                3 => units.push(random.u16(0x800..0xD800)),
                4 => units.extend([random.u16(0xD800..0xDC00), random.u16(0xDC00..0xE000)]),
                5 => units.push(random.u16(0xDC80..0xDD00)),
                _ => units.push(random.u16(..)),
            }
        }
        bench.check(&units);
    }
}
