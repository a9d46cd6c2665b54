//! The record layout and the buffer types.

use nulpad::{Decoded, Encoding, Error, Nul, PadBuf, StackBuf, Text, decode, with_encoded};
use std::collections::HashSet;

#[test]
fn records_are_prefixed_aligned_and_padded_in_every_form() {
    for len in (0..40).chain([4095, 4096, 70_000]) {
        let contents = vec![b'x'; len];
        let mut expected = (len as u32).to_ne_bytes().to_vec();
        expected.extend(&contents);
        expected.resize((expected.len() + 1).next_multiple_of(8), 0);

        let owned = PadBuf::from_bytes(&contents).unwrap();
        assert_eq!(owned.clone().as_pad_str().as_record(), expected);
        assert_eq!(owned.as_pad_str().as_ptr().addr() % 8, 4);
        with_encoded(Text::Latin1(&contents), Encoding::Utf8, |record| {
            assert_eq!(record.as_record(), expected);
            assert_eq!(record.as_ptr().addr() % 8, 4);
            assert_eq!(record.as_c_str().unwrap().to_bytes(), contents);
        })
        .unwrap();
    }
}

#[test]
fn counted_data_with_a_nul_is_never_a_c_string() {
    let counted = PadBuf::from_bytes(b"keep\0.tmp").unwrap();
    assert_eq!(counted.as_bytes(), b"keep\0.tmp");
    assert_eq!(counted.as_pad_str().as_c_str(), None);
    assert_eq!(counted.as_pad_str().as_slice().get(2..).unwrap().as_c_str(), None);
}

#[test]
fn text_is_a_c_string_unless_it_holds_a_nul() {
    let (mut stack, mut owned) = (StackBuf::<32>::new(), PadBuf::from_bytes(b"").unwrap());
    let (half, with_nul) = (Text::Utf16(&[0xDCA1, 0x61]), Text::Latin1(b"\xE9\0"));
    assert_eq!(stack.encode_text(half, Encoding::Utf8, Nul::Keep).unwrap().as_c_str(), Some(c"?a"));
    let record = stack.encode_text(with_nul, Encoding::Utf8, Nul::Keep).unwrap();
    assert_eq!((record.as_bytes(), record.as_c_str()), ("é\0".as_bytes(), None));

    owned.push_text(half, Encoding::Utf8, Nul::Keep).unwrap();
    owned.push_text(with_nul, Encoding::Utf8, Nul::Refuse).unwrap_err();
    assert_eq!(owned.as_pad_str().as_c_str(), Some(c"?a"));
    for text in [with_nul, half] {
        owned.push_text(text, Encoding::Utf8, Nul::Keep).unwrap();
        assert_eq!(owned.as_pad_str().as_c_str(), None);
    }
    assert_eq!(owned.as_bytes(), "?aé\0?a".as_bytes());
}

#[test]
fn slices_borrow_and_suffixes_keep_the_terminator() {
    let path = PadBuf::from_bytes(b"src/main.rs").unwrap();
    let whole = path.as_pad_str().as_slice();
    assert_eq!(whole.base_name().as_c_str(), Some(c"main.rs"));
    assert_eq!(whole.base_name().as_bytes().as_ptr(), path.as_bytes()[4..].as_ptr());
    assert_eq!(whole.get(..3).unwrap().as_bytes(), b"src");
    assert_eq!(whole.get(..3).unwrap().as_c_str(), None);
    assert_eq!(whole.get(9..=10).unwrap().as_c_str(), Some(c"rs"));
    assert_eq!(whole.get(11..).unwrap().as_c_str(), Some(c""));
    assert_eq!(whole.get(12..), None);
    assert_eq!(whole.get(..12), None);
}

#[test]
fn comparison_ignores_padding_but_not_counted_nuls() {
    let of = |bytes: &[u8]| PadBuf::from_bytes(bytes).unwrap();
    assert!(of(b"a") < of(b"a\0") && of(b"a\0") < of(b"aa") && of(b"aaaaaaaaa") < of(b"\xFF"));
    let encoded = PadBuf::encode(Text::Utf16(&[0x61]), Encoding::Utf8).unwrap();
    assert_eq!(HashSet::from([of(b"a"), encoded, of(b"a\0")]).len(), 2);
}

#[test]
fn a_refused_push_changes_nothing() {
    let mut path = PadBuf::from_bytes(b"a").unwrap();
    let before = path.as_pad_str().as_record().to_vec();
    assert!(matches!(path.push(Text::Latin1(b"bcdef\0"), Encoding::Utf8), Err(Error::Refused(_))));
    assert_eq!(path.as_pad_str().as_record(), before);
}

#[test]
fn a_small_stack_buffer_refuses_what_might_not_fit() {
    let mut space = StackBuf::<20>::new();
    assert_eq!(space.encode(Text::Latin1(&[b'a'; 28]), Encoding::Latin1).unwrap().len(), 28);
    assert_eq!(space.encode(Text::Latin1(&[b'a'; 29]), Encoding::Latin1), Err(Error::TooLong));
    assert_eq!(StackBuf::<0>::new().encode(Text::Latin1(b""), Encoding::Utf8), Err(Error::TooLong));
}

#[test]
fn decoding_picks_the_narrowest_form() {
    let utf8 = |bytes| decode(bytes, Encoding::Utf8).unwrap();
    assert_eq!(utf8(b"caf\xC3\xA9").as_text(), Text::Latin1(b"caf\xE9"));
    assert_eq!(utf8(b"\xC4\x80"), Decoded::Utf16(vec![0x100]));
    assert_eq!(utf8(b"\xF0\xA0\xAE\xB7"), Decoded::Utf16(vec![0xD842, 0xDFB7]));
    assert_eq!(utf8(b"\xED\xA0\x80"), Decoded::Utf16(vec![0xDCED, 0xDCA0, 0xDC80]));
    assert_eq!(utf8(b"\xC0\x80"), Decoded::Utf16(vec![0xDCC0, 0xDC80]));
}

#[test]
fn any_name_survives_the_round_trip() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..50_000 {
        let mut name = Vec::new();
        for _ in 0..random.usize(..40) {
            match random.bool() {
                true => name.push(random.u8(1..)),
                false => name.extend(random.char('\u{1}'..).to_string().bytes()),
            }
        }
        for encoding in [Encoding::Utf8, Encoding::Latin1] {
            let decoded = decode(&name, encoding).unwrap();
            assert_eq!(PadBuf::encode(decoded.as_text(), encoding).unwrap().as_bytes(), name);
        }
    }
}
