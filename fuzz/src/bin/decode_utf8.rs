//! The libFuzzer entry point of [`nulpad_fuzz::decode_utf8`].
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| nulpad_fuzz::decode_utf8(input));
