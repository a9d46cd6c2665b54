//! The API for `jni-sys` users.
//!
//! ```no_run
//! use jni_sys::{JNIEnv, jclass, jint, jstring};
//! use nulpad_jni::{Encoding, raw};
//!
//! #[unsafe(no_mangle)]
//! unsafe extern "system" fn Java_Names_size(env: *mut JNIEnv, _: jclass, name: jstring) -> jint {
//!     // SAFETY: the JVM has just passed both arguments.
//!     unsafe {
//!         raw::with_c_str(env, name, Encoding::Utf8, |name| name.count_bytes() as jint)
//!             .unwrap_or_else(|error| {
//!                 raw::throw(env, error);
//!                 -1
//!             })
//!     }
//! }
//! ```
#![allow(unsafe_code)]

use crate::read::read;
use crate::{Error, call};
use jni_sys::{JNIEnv, jstring};
use nulpad::{Decoded, Encoding, PadStr, PathStackBuf};
use std::ffi::CStr;
use std::io::Write;

/// Lends `string`, encoded, to `use_string` as a C string.
///
/// # Safety
/// `env` is this thread's, no exception is pending, and `string` is null or a live
/// `java.lang.String`.
#[inline]
pub unsafe fn with_c_str<R>(
    env: *mut JNIEnv,
    string: jstring,
    encoding: Encoding,
    use_string: impl FnOnce(&CStr) -> R,
) -> Result<R, Error> {
    let lend = |record: PadStr<'_>| use_string(record.as_c_str().expect("encoding refuses NUL"));
    let (mut stack, mut heap) = (PathStackBuf::new(), None);
    // SAFETY: the caller's contract.
    unsafe { read(env, string, encoding, &mut stack, &mut heap) }.map(lend)
}

/// Lends `string`, encoded, to `use_bytes` as counted bytes.
///
/// # Safety
/// As for [`with_c_str`].
#[inline]
pub unsafe fn with_bytes<R>(
    env: *mut JNIEnv,
    string: jstring,
    encoding: Encoding,
    use_bytes: impl FnOnce(&[u8]) -> R,
) -> Result<R, Error> {
    // SAFETY: the caller's contract.
    unsafe { with_c_str(env, string, encoding, |string| use_bytes(string.to_bytes())) }
}

/// Makes a Java string from up to 1 GiB of any bytes, and returns a local reference to it.
///
/// # Safety
/// `env` is this thread's, and no exception is pending.
pub unsafe fn new_string(
    env: *mut JNIEnv,
    bytes: &[u8],
    encoding: Encoding,
) -> Result<jstring, Error> {
    if bytes.len() > nulpad::MAX_LEN {
        return Err(nulpad::Error::TooLong.into());
    }
    let units = match nulpad::decode(bytes, encoding)? {
        // At this length a UTF-16 string's storage would overflow a Java array.
        Decoded::Utf16(units) if units.len() >= nulpad::MAX_LEN - 1 => {
            return Err(nulpad::Error::TooLong.into());
        }
        Decoded::Utf16(units) => units,
        // JNI takes only UTF-16. The JVM stores it compactly again.
        Decoded::Latin1(characters) => {
            let mut units = Vec::new();
            units.try_reserve_exact(characters.len()).map_err(nulpad::Error::from)?;
            units.extend(characters.iter().map(|&character| u16::from(character)));
            units
        }
    };
    // SAFETY: the caller's contract, and the length is that of `units`.
    let string = unsafe { call!(env, NewString, units.as_ptr(), units.len() as i32) };
    if string.is_null() { Err(Error::JavaException) } else { Ok(string) }
}

/// Leaves `error` pending as a `NullPointerException`, an `OutOfMemoryError` or an
/// `IllegalArgumentException`. An exception that is pending already stays.
///
/// # Safety
/// `env` is this thread's.
pub unsafe fn throw(env: *mut JNIEnv, error: Error) {
    let class = match error {
        Error::Null => c"java/lang/NullPointerException",
        Error::Conversion(nulpad::Error::OutOfMemory) => c"java/lang/OutOfMemoryError",
        _ => c"java/lang/IllegalArgumentException",
    };
    // On the stack, because the error may be that there is no memory. Every message is short ASCII.
    let mut message = [0; 96];
    let _ = write!(&mut message[..95], "{error}");
    let message = CStr::from_bytes_until_nul(&message).unwrap_or_default();
    // SAFETY: the caller's contract.
    unsafe { throw_new(env, class, message) }
}

/// Throws, unless an exception is pending already.
///
/// # Safety
/// `env` is this thread's, and `message` is ASCII.
pub(crate) unsafe fn throw_new(env: *mut JNIEnv, class: &CStr, message: &CStr) {
    // SAFETY: the caller's contract. A class that is not found leaves an exception of its own.
    unsafe {
        if !call!(env, ExceptionCheck) {
            let class = call!(env, FindClass, class.as_ptr());
            if !class.is_null() {
                call!(env, ThrowNew, class, message.as_ptr());
                call!(env, DeleteLocalRef, class);
            }
        }
    }
}
