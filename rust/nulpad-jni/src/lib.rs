//! Lends a `java.lang.String` to JNI code as a C string, and makes Java strings from bytes.
//!
//! The result is never JNI's modified UTF-8. There are two sets of functions:
//!
//! - `with_text`, `with_c_text` and `new_text` are for text. They give what Java's `getBytes` and
//!   `new String` give for UTF-8, so they replace what is ill-formed.
//! - `with_c_str`, `with_bytes` and `new_string` are for file names, which must not change. A NUL
//!   or a character that the [`Encoding`] cannot represent is an [`Error`].
//!
//! Lending up to 4,095 characters allocates nothing, and the closure runs outside any critical
//! section: it may block and may call the JVM.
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
mod make;
pub mod raw;
mod read;
#[cfg(feature = "jni")]
mod safe;

pub use error::Error;
pub use nulpad::{Encoding, PadStr};
#[cfg(feature = "jni")]
pub use safe::{new_string, new_text, with_bytes, with_c_str, with_c_text, with_text};

/// What becomes of characters and bytes that do not convert.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rules {
    /// They are escaped or refused.
    Name(Encoding),
    /// They are replaced, as the JDK does for UTF-8.
    Text(nulpad::Nul),
}

/// Calls a JNI 1.2 function. Every raw call of this crate goes through here.
macro_rules! call {
    ($env:expr, $function:ident $(, $argument:expr)*) => {
        ((**$env).v1_2.$function)($env $(, $argument)*)
    };
}
pub(crate) use call;
