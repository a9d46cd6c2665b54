//! The functions of `include/nulpad.h`, which documents them.
#![allow(unsafe_code)]

use crate::make::make;
use crate::read::read;
use crate::{Error, Rules, call, raw};
use jni_sys::{JNIEnv, jstring};
use nulpad::{Encoding, Nul, PadBuf, PathStackBuf};
use std::ffi::{CStr, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::{null, null_mut};

/// What the header's opaque `nulpad_buffer` holds.
#[repr(C)]
struct Buffer {
    /// The header's initialisers clear this word alone, which `Option` would not promise to do.
    is_filled: u64,
    heap: Option<PadBuf>,
    stack: PathStackBuf,
}

const WORDS_IN_HEADER: usize = 1600;
const _: () = assert!(size_of::<Buffer>() <= WORDS_IN_HEADER * 8 && align_of::<Buffer>() <= 8);

/// `None` for a number that is no `nulpad_encoding`.
fn rules_for_names(encoding: c_int) -> Option<Rules> {
    match encoding {
        0 => Some(Rules::Name(Encoding::Utf8)),
        1 => Some(Rules::Name(Encoding::Latin1)),
        _ => None,
    }
}

/// Runs `body`. After any failure an exception is pending and the result is `None`.
unsafe fn guarded<T>(
    env: *mut JNIEnv,
    rules: Option<Rules>,
    body: impl FnOnce(Rules) -> Result<T, Error>,
) -> Option<T> {
    // SAFETY: the header requires this thread's `env`.
    unsafe {
        let throw = |class: &CStr, message: &CStr| {
            raw::throw_new(env, class, message);
            None
        };
        // Callers often convert two strings in a row. If the first threw, the second must make no
        // JNI call.
        if call!(env, ExceptionCheck) {
            return None;
        }
        let Some(rules) = rules else {
            return throw(c"java/lang/IllegalArgumentException", c"Unknown nulpad_encoding");
        };
        match catch_unwind(AssertUnwindSafe(|| body(rules))) {
            Ok(outcome) => outcome.map_err(|error| raw::throw(env, error)).ok(),
            Err(_) => throw(c"java/lang/IllegalStateException", c"nulpad panicked"),
        }
    }
}

#[inline(always)]
unsafe fn get(
    env: *mut JNIEnv,
    string: jstring,
    rules: Option<Rules>,
    buffer: *mut Buffer,
) -> *const c_char {
    // SAFETY: the header's contract. Once the first two fields are written, the buffer is valid.
    unsafe {
        (&raw mut (*buffer).heap).write(None);
        (&raw mut (*buffer).is_filled).write(1);
        let Buffer { heap, stack, .. } = &mut *buffer;
        guarded(env, rules, |rules| Ok(read(env, string, rules, stack, heap)?.as_ptr()))
            .unwrap_or(null())
    }
}

unsafe fn new(
    env: *mut JNIEnv,
    bytes: *const c_char,
    length: usize,
    rules: Option<Rules>,
) -> jstring {
    // SAFETY: the header requires this thread's `env`, and `length` readable bytes.
    unsafe {
        let string = guarded(env, rules, |rules| match length {
            0 => make(env, &[], rules),
            _ if bytes.is_null() => Err(Error::Null),
            _ if length > nulpad::MAX_LEN => Err(nulpad::Error::TooLong.into()),
            _ => make(env, std::slice::from_raw_parts(bytes.cast(), length), rules),
        });
        string.unwrap_or(null_mut())
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn nulpad_get_text(
    env: *mut JNIEnv,
    string: jstring,
    buffer: *mut Buffer,
) -> *const c_char {
    // SAFETY: the header's contract.
    unsafe { get(env, string, Some(Rules::Text(Nul::Keep)), buffer) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn nulpad_get_c_text(
    env: *mut JNIEnv,
    string: jstring,
    buffer: *mut Buffer,
) -> *const c_char {
    // SAFETY: the header's contract.
    unsafe { get(env, string, Some(Rules::Text(Nul::Refuse)), buffer) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn nulpad_get_chars(
    env: *mut JNIEnv,
    string: jstring,
    encoding: c_int,
    buffer: *mut Buffer,
) -> *const c_char {
    // SAFETY: the header's contract.
    unsafe { get(env, string, rules_for_names(encoding), buffer) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn nulpad_release_chars(buffer: *mut Buffer) {
    // SAFETY: the header requires a buffer that is initialised or that `get` filled.
    unsafe {
        if (*buffer).is_filled != 0 {
            (*buffer).heap = None;
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn nulpad_new_text(
    env: *mut JNIEnv,
    bytes: *const c_char,
    length: usize,
) -> jstring {
    // SAFETY: the header's contract.
    unsafe { new(env, bytes, length, Some(Rules::Text(Nul::Keep))) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn nulpad_new_string(
    env: *mut JNIEnv,
    bytes: *const c_char,
    length: usize,
    encoding: c_int,
) -> jstring {
    // SAFETY: the header's contract.
    unsafe { new(env, bytes, length, rules_for_names(encoding)) }
}
