//! Lends a `java.lang.String` to JNI code as a C string, and makes Java strings from bytes.
//!
//! The result is standard UTF-8 or raw Latin-1, never JNI's modified UTF-8. A string that holds a
//! NUL or a character that the [`Encoding`] cannot represent is an [`Error`], so the bytes always
//! name what the string named. Up to 4,095 characters nothing is allocated, and the closure runs
//! outside any critical section: it may block and may call the JVM.
//!
//! The functions here take the `jni` crate's types. [`raw`] has the same for `jni-sys` users, who
//! can turn the default `jni` feature off.
//!
//! It is faster to let Java encode the string, with `StringScope` or `NativeString`, and pass its
//! address. [`PadStr::from_ptr`] reads such an address inline, with no call into the JVM:
//!
//! ```
//! use jni_sys::{JNIEnv, jclass, jint, jlong};
//! use nulpad_jni::PadStr;
//!
//! #[unsafe(no_mangle)]
//! unsafe extern "system" fn Java_Lines_count(_: *mut JNIEnv, _: jclass, text: jlong) -> jint {
//!     // SAFETY: Java passes the result of `StringScope.counted`, and its scope is open.
//!     let text = unsafe { PadStr::from_ptr(text as *const _, false) };
//!     text.as_bytes().iter().filter(|&&byte| byte == b'\n').count() as jint
//! }
//! ```

#[cfg(feature = "c-api")]
mod c_api;
mod error;
mod layout;
pub mod raw;
mod read;
#[cfg(feature = "jni")]
mod safe;

pub use error::Error;
pub use nulpad::{Encoding, PadStr};
#[cfg(feature = "jni")]
pub use safe::{new_string, with_bytes, with_c_str};

/// Calls a JNI 1.2 function. Every raw call of this crate goes through here.
macro_rules! call {
    ($env:expr, $function:ident $(, $argument:expr)*) => {
        ((**$env).v1_2.$function)($env $(, $argument)*)
    };
}
pub(crate) use call;
