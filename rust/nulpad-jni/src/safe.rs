//! The API for users of the `jni` crate.
#![allow(unsafe_code)]

use crate::{Error, raw};
use jni::Env;
use jni::objects::JString;
use nulpad::Encoding;
use std::ffi::CStr;

/// Lends `string`, encoded, to `use_string` as a C string.
///
/// ```no_run
/// use jni::{Env, objects::JString};
/// use nulpad_jni::Encoding;
///
/// fn size(env: &mut Env<'_>, name: &JString<'_>) -> jni::errors::Result<usize> {
///     nulpad_jni::with_c_str(env, name, Encoding::Utf8, |name| name.count_bytes())
///         .map_err(|error| error.throw(env))
/// }
/// ```
#[inline]
pub fn with_c_str<R>(
    env: &Env<'_>,
    string: &JString<'_>,
    encoding: Encoding,
    use_string: impl FnOnce(&CStr) -> R,
) -> Result<R, Error> {
    if env.exception_check() {
        return Err(Error::JavaException);
    }
    // SAFETY: an `Env` is this thread's, and a `JString` is null or a live string.
    unsafe { raw::with_c_str(env.get_raw(), string.as_raw(), encoding, use_string) }
}

/// Lends `string`, encoded, to `use_bytes` as counted bytes.
#[inline]
pub fn with_bytes<R>(
    env: &Env<'_>,
    string: &JString<'_>,
    encoding: Encoding,
    use_bytes: impl FnOnce(&[u8]) -> R,
) -> Result<R, Error> {
    with_c_str(env, string, encoding, |string| use_bytes(string.to_bytes()))
}

/// Makes a Java string from up to 1 GiB of any bytes.
pub fn new_string<'local>(
    env: &mut Env<'local>,
    bytes: &[u8],
    encoding: Encoding,
) -> Result<JString<'local>, Error> {
    // The new reference belongs to the innermost local frame, which must be the one of `'local`.
    env.assert_top();
    if env.exception_check() {
        return Err(Error::JavaException);
    }
    // SAFETY: an `Env` is this thread's, and the result is a new local reference to a string.
    unsafe { Ok(JString::from_raw(env, raw::new_string(env.get_raw(), bytes, encoding)?)) }
}

impl Error {
    /// Leaves this error pending as [`raw::throw`] does, and returns the `jni` error that says so.
    pub fn throw(self, env: &Env<'_>) -> jni::errors::Error {
        // SAFETY: an `Env` is this thread's.
        unsafe { raw::throw(env.get_raw(), self) };
        jni::errors::Error::JavaException
    }
}
