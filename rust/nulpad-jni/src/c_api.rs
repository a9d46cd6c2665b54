//! The functions of `include/nulpad.h`, which documents them.
#![allow(unsafe_code)]

use crate::read::read;
use crate::{Error, call, raw};
use jni_sys::{JNIEnv, jstring};
use nulpad::{Encoding, PadBuf, PathStackBuf};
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

/// Runs `body`. After any failure an exception is pending and the result is `None`.
unsafe fn guarded<T>(
    env: *mut JNIEnv,
    encoding: c_int,
    body: impl FnOnce(Encoding) -> Result<T, Error>,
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
        let encoding = match encoding {
            0 => Encoding::Utf8,
            1 => Encoding::Latin1,
            _ => return throw(c"java/lang/IllegalArgumentException", c"Unknown nulpad_encoding"),
        };
        match catch_unwind(AssertUnwindSafe(|| body(encoding))) {
            Ok(outcome) => outcome.map_err(|error| raw::throw(env, error)).ok(),
            Err(_) => throw(c"java/lang/IllegalStateException", c"nulpad panicked"),
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn nulpad_get_chars(
    env: *mut JNIEnv,
    string: jstring,
    encoding: c_int,
    buffer: *mut Buffer,
) -> *const c_char {
    // SAFETY: the header's contract. Once the first two fields are written, the buffer is valid.
    unsafe {
        (&raw mut (*buffer).heap).write(None);
        (&raw mut (*buffer).is_filled).write(1);
        let Buffer { heap, stack, .. } = &mut *buffer;
        guarded(env, encoding, |encoding| Ok(read(env, string, encoding, stack, heap)?.as_ptr()))
            .unwrap_or(null())
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn nulpad_release_chars(buffer: *mut Buffer) {
    // SAFETY: the header requires a buffer that is initialised or that `nulpad_get_chars` filled.
    unsafe {
        if (*buffer).is_filled != 0 {
            (*buffer).heap = None;
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn nulpad_new_string(
    env: *mut JNIEnv,
    bytes: *const c_char,
    length: usize,
    encoding: c_int,
) -> jstring {
    // SAFETY: the header requires this thread's `env`, and `length` readable bytes.
    unsafe {
        let string = guarded(env, encoding, |encoding| match length {
            0 => raw::new_string(env, &[], encoding),
            _ if bytes.is_null() => Err(Error::Null),
            _ if length > nulpad::MAX_LEN => Err(nulpad::Error::TooLong.into()),
            _ => raw::new_string(env, std::slice::from_raw_parts(bytes.cast(), length), encoding),
        });
        string.unwrap_or(null_mut())
    }
}
