//! What each fuzz target checks. Buffers have their exact size, so that AddressSanitizer sees any
//! step past them. An input that ever fails belongs in the tests of the crate at fault.

use nulpad::{Encoding, Kernel, PadBuf, Text};
use nulpad_fs::sys::{Kind, Listing};
use std::collections::VecDeque;
use std::ffi::CString;

const ENCODINGS: [Encoding; 2] = [Encoding::Utf8, Encoding::Latin1];

/// Every kernel agrees with the reference, and the reference with the standard library.
pub fn encode(input: &[u8]) {
    let units: Box<[u16]> =
        input.chunks_exact(2).map(|pair| u16::from_le_bytes([pair[0], pair[1]])).collect();
    for text in [Text::Latin1(input), Text::Utf16(&units)] {
        for encoding in ENCODINGS {
            let with = |kernel: Kernel| {
                let mut output =
                    Box::new_uninit_slice(text.max_encoded_len(encoding) + Kernel::SLACK);
                kernel.encode(text, encoding, &mut output).map(<[u8]>::to_vec)
            };
            let expected = with(Kernel::reference());
            for kernel in Kernel::available() {
                assert_eq!(with(kernel), expected, "{kernel:?}");
                if let Text::Latin1(bytes) = text {
                    assert_eq!(
                        kernel.is_verbatim(bytes, encoding),
                        expected.as_deref() == Ok(bytes)
                    );
                }
            }
            if let (Text::Utf16(units), Encoding::Utf8) = (text, encoding)
                && let Ok(string) = String::from_utf16(units)
            {
                assert_eq!(expected.ok(), (!string.contains('\0')).then(|| string.into_bytes()));
            }
        }
    }
}

/// Decoding agrees with a plain decoder, is as narrow as it can be, and can be undone.
pub fn decode(input: &[u8]) {
    let (mut expected, mut rest) = (Vec::new(), input);
    while let Some(&first) = rest.first() {
        let character = (1..=4).find_map(|len| std::str::from_utf8(rest.get(..len)?).ok());
        match character {
            Some(character) => expected.extend(character.encode_utf16()),
            None => expected.push(0xDC00 + u16::from(first)),
        }
        rest = &rest[character.map_or(1, str::len)..];
    }
    let narrow: Result<Vec<u8>, _> = expected.iter().map(|&unit| u8::try_from(unit)).collect();
    let expected = narrow.as_deref().map_or(Text::Utf16(&expected), Text::Latin1);
    assert_eq!(nulpad::decode(input, Encoding::Utf8).unwrap().as_text(), expected);

    for encoding in ENCODINGS {
        let again = PadBuf::encode(nulpad::decode(input, encoding).unwrap().as_text(), encoding);
        assert_eq!(
            again.as_ref().ok().map(PadBuf::as_bytes),
            (!input.contains(&0)).then_some(input)
        );
    }
}

/// Every kernel's decoder agrees with the standard library, on the input and on the well-formed
/// text nearest to it.
pub fn decode_utf8(input: &[u8]) {
    let repaired = String::from_utf8_lossy(input).replace(char::REPLACEMENT_CHARACTER, "é");
    for bytes in [input, repaired.as_bytes()].map(Box::<[u8]>::from) {
        let units = str::from_utf8(&bytes).ok().map(|text| Vec::from_iter(text.encode_utf16()));
        let narrow: Option<Vec<u8>> =
            units.as_ref().and_then(|all| all.iter().map(|&unit| unit.try_into().ok()).collect());
        let expected = narrow.as_deref().map(Text::Latin1).or(units.as_deref().map(Text::Utf16));
        for kernel in Kernel::available() {
            let mut output = Box::new_uninit_slice(bytes.len() + Kernel::DECODE_SLACK);
            assert_eq!(kernel.decode_utf8(&bytes, &mut output), expected, "{kernel:?}");
        }
    }
}

/// Directory records behave as a plain queue under any sequence of operations.
pub fn listing(input: &[u8]) {
    let (mut listing, mut model) = (Listing::default(), VecDeque::<(Kind, CString)>::new());
    let mut current = None;
    let drain = |mut listing: Listing| {
        let next =
            || listing.advance().then(|| (listing.current().0, listing.current().1.to_owned()));
        std::iter::from_fn(next).collect::<VecDeque<_>>()
    };
    for command in input.split(|&byte| byte == 0) {
        let Some((&operation, name)) = command.split_first() else { continue };
        match operation % 16 {
            0..=3 => {
                assert_eq!(listing.advance(), !model.is_empty());
                current = model.pop_front().or(current);
            }
            4 => assert_eq!(
                drain(listing.split_off_half().unwrap()),
                model.split_off(model.len() / 2)
            ),
            5 => {
                listing.sort().unwrap();
                // Equal names may come in any order, so a name's kind depends on the name alone.
                model.make_contiguous().sort_by(|a, b| a.1.cmp(&b.1));
            }
            6 => {
                listing.skip_rest();
                model.clear();
            }
            7 => {
                listing.clear();
                model.clear();
                current = None;
            }
            _ => {
                let entry = (Kind(name.len() as u8), CString::new(name).unwrap());
                let pushed = listing.push(entry.0, &entry.1);
                assert_eq!(pushed.is_ok(), name.len() <= u16::MAX.into());
                if pushed.is_ok() && !matches!(name, b"." | b"..") {
                    model.push_back(entry);
                }
            }
        }
        assert_eq!(listing.remaining(), model.len());
        if let Some((kind, name)) = &current {
            assert_eq!(listing.current(), (*kind, name.as_c_str()));
        }
    }
    assert_eq!(drain(listing), model);
}

#[cfg(test)]
mod tests {
    fn on_seeded_inputs(check: fn(&[u8])) {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..5000 {
            // A small alphabet makes valid sequences and repeated names likely.
            let alphabet: Vec<u8> = (0..random.usize(1..12))
                .map(|_| random.u8(..))
                .chain([0, b'.', 0xD8, 0xDC])
                .collect();
            let alphabet = &alphabet[..random.usize(1..=alphabet.len())];
            check(
                &(0..random.usize(..400))
                    .map(|_| alphabet[random.usize(..alphabet.len())])
                    .collect::<Vec<_>>(),
            );
        }
    }

    #[test]
    fn encode() {
        on_seeded_inputs(super::encode);
    }

    #[test]
    fn decode() {
        on_seeded_inputs(super::decode);
    }

    #[test]
    fn decode_utf8() {
        on_seeded_inputs(super::decode_utf8);
    }

    #[test]
    fn listing() {
        on_seeded_inputs(super::listing);
    }
}
