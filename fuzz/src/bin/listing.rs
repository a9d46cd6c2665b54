//! The libFuzzer entry point of [`nulpad_fuzz::listing`].
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| nulpad_fuzz::listing(input));
