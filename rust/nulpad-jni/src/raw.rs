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

use crate::make::make;
use crate::read::read;
use crate::{Error, Rules, call};
use jni_sys::{JNIEnv, jstring};
use nulpad::{Encoding, Nul, PadStr, PathStackBuf};
use std::ffi::CStr;
use std::io::Write;

/// Lends the bytes of `string.getBytes(UTF_8)`, which may hold NULs, to `use_bytes`.
///
/// # Safety
/// As for [`with_c_str`].
#[inline]
pub unsafe fn with_text<R>(
    env: *mut JNIEnv,
    string: jstring,
    use_bytes: impl FnOnce(&[u8]) -> R,
) -> Result<R, Error> {
    // SAFETY: the caller's contract.
    unsafe { lend(env, string, Rules::Text(Nul::Keep), |record| use_bytes(record.as_bytes())) }
}

/// Lends the bytes of `string.getBytes(UTF_8)` to `use_string` as a C string. A NUL is an error.
///
/// # Safety
/// As for [`with_c_str`].
#[inline]
pub unsafe fn with_c_text<R>(
    env: *mut JNIEnv,
    string: jstring,
    use_string: impl FnOnce(&CStr) -> R,
) -> Result<R, Error> {
    // SAFETY: the caller's contract.
    unsafe { lend(env, string, Rules::Text(Nul::Refuse), |record| use_string(c_str(record))) }
}

/// Makes what `new String(bytes, UTF_8)` makes of up to 1 GiB, and returns a local reference to it.
///
/// # Safety
/// `env` is this thread's, and no exception is pending.
pub unsafe fn new_text(env: *mut JNIEnv, bytes: &[u8]) -> Result<jstring, Error> {
    // SAFETY: the caller's contract.
    unsafe { make(env, bytes, Rules::Text(Nul::Keep)) }
}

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
    // SAFETY: the caller's contract.
    unsafe { lend(env, string, Rules::Name(encoding), |record| use_string(c_str(record))) }
}

#[inline]
unsafe fn lend<R>(
    env: *mut JNIEnv,
    string: jstring,
    rules: Rules,
    use_record: impl FnOnce(PadStr<'_>) -> R,
) -> Result<R, Error> {
    let (mut stack, mut heap) = (PathStackBuf::new(), None);
    // SAFETY: the contract of `with_c_str`.
    unsafe { read(env, string, rules, &mut stack, &mut heap) }.map(use_record)
}

#[inline]
fn c_str(record: PadStr<'_>) -> &CStr {
    record.as_c_str().expect("the rules refuse NUL")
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
    // SAFETY: the caller's contract.
    unsafe { make(env, bytes, Rules::Name(encoding)) }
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
