//! The API for users of the `jni` crate.
#![allow(unsafe_code)]

use crate::{Error, raw};
use jni::Env;
use jni::objects::JString;
use jni_sys::{JNIEnv, jstring};
use nulpad::Encoding;
use std::ffi::CStr;

/// Lends the bytes of `string.getBytes(UTF_8)`, which may hold NULs, to `use_bytes`.
#[inline]
pub fn with_text<R>(
    env: &Env<'_>,
    string: &JString<'_>,
    use_bytes: impl FnOnce(&[u8]) -> R,
) -> Result<R, Error> {
    // SAFETY: an `Env` is this thread's, and a `JString` is null or a live string.
    unsafe { raw::with_text(ready(env)?, string.as_raw(), use_bytes) }
}

/// Lends the bytes of `string.getBytes(UTF_8)` to `use_string` as a C string. A NUL is an error.
#[inline]
pub fn with_c_text<R>(
    env: &Env<'_>,
    string: &JString<'_>,
    use_string: impl FnOnce(&CStr) -> R,
) -> Result<R, Error> {
    // SAFETY: as in `with_text`.
    unsafe { raw::with_c_text(ready(env)?, string.as_raw(), use_string) }
}

/// Makes what `new String(bytes, UTF_8)` makes of up to 1 GiB.
pub fn new_text<'local>(env: &mut Env<'local>, bytes: &[u8]) -> Result<JString<'local>, Error> {
    // SAFETY: `adopt` passes this thread's `env`, with no exception pending.
    adopt(env, |env| unsafe { raw::new_text(env, bytes) })
}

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
    // SAFETY: as in `with_text`.
    unsafe { raw::with_c_str(ready(env)?, string.as_raw(), encoding, use_string) }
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
    // SAFETY: as in `new_text`.
    adopt(env, |env| unsafe { raw::new_string(env, bytes, encoding) })
}

/// Takes over the new local reference to a string that `make` returns.
fn adopt<'local>(
    env: &mut Env<'local>,
    make: impl FnOnce(*mut JNIEnv) -> Result<jstring, Error>,
) -> Result<JString<'local>, Error> {
    // The new reference belongs to the innermost local frame, which must be the one of `'local`.
    env.assert_top();
    let string = make(ready(env)?)?;
    // SAFETY: both callers return such a reference.
    Ok(unsafe { JString::from_raw(env, string) })
}

/// The raw `env`, unless an exception is pending.
#[inline]
fn ready(env: &Env<'_>) -> Result<*mut JNIEnv, Error> {
    if env.exception_check() { Err(Error::JavaException) } else { Ok(env.get_raw()) }
}

impl Error {
    /// Leaves this error pending as [`raw::throw`] does, and returns the `jni` error that says so.
    pub fn throw(self, env: &Env<'_>) -> jni::errors::Error {
        // SAFETY: an `Env` is this thread's.
        unsafe { raw::throw(env.get_raw(), self) };
        jni::errors::Error::JavaException
    }
}
