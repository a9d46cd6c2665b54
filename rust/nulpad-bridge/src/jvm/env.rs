//! The JNI environment, and the simplest Java objects.
#![allow(unsafe_code)]

use crate::wire::{Result, Status};
use jni_sys::{JNIEnv, jmethodID, jobject};
use std::ffi::{CStr, CString};

/// Calls a JNI function. Every raw JNI call goes through here.
macro_rules! call {
    ($env:expr, $function:ident $(, $argument:expr)*) => {
        ((**$env.0).v1_4.$function)($env.0 $(, $argument)*)
    };
}
pub(crate) use call;

/// A `java.lang.Class`.
#[repr(transparent)]
pub struct Class(pub jobject);

/// The calling thread's JNI environment.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Env(pub *mut JNIEnv);

/// A JNI function that returns null has thrown.
pub(super) fn non_null<T>(pointer: *mut T) -> Result<*mut T> {
    if pointer.is_null() { Err(Status::CANCELLED) } else { Ok(pointer) }
}

impl Env {
    /// Fails if an exception is pending.
    pub fn check(self) -> Result<()> {
        // SAFETY: this call is allowed at any time.
        if unsafe { call!(self, ExceptionCheck) } { Err(Status::CANCELLED) } else { Ok(()) }
    }

    /// The result of a call, unless that threw or gave null.
    pub fn checked<T>(self, result: *mut T) -> Result<*mut T> {
        self.check().and_then(|()| non_null(result))
    }

    pub fn class(self, name: &CStr) -> Result<Class> {
        // SAFETY: the name is modified UTF-8, and earlier failures have ended the call.
        non_null(unsafe { call!(self, FindClass, name.as_ptr()) }).map(Class)
    }

    pub fn method(self, class: &Class, name: &CStr, signature: &CStr) -> Result<jmethodID> {
        // SAFETY: the class is live, and earlier failures have ended the call.
        self.checked(unsafe {
            call!(self, GetMethodID, class.0, name.as_ptr(), signature.as_ptr())
        })
    }

    /// Throws, unless an exception is pending already.
    pub fn throw_illegal_state(self, message: &str) {
        let ascii = CString::new(message.escape_default().to_string()).unwrap_or_default();
        if let Ok(class) =
            self.check().and_then(|()| self.class(c"java/lang/IllegalStateException"))
        {
            // SAFETY: ASCII without NUL is valid modified UTF-8.
            unsafe { call!(self, ThrowNew, class.0, ascii.as_ptr()) };
        }
    }
}

/// A `java.lang.String` that is not null.
#[repr(transparent)]
pub struct JavaString(jobject);

impl JavaString {
    /// # Safety
    /// `len` units are writable at `to`.
    pub unsafe fn copy_units(&self, env: Env, start: i32, len: i32, to: *mut u16) {
        // SAFETY: the caller's contract. A range out of bounds throws and writes nothing.
        unsafe { call!(env, GetStringRegion, self.0, start, len, to) }
    }
}

/// A direct `java.nio.ByteBuffer`.
#[repr(transparent)]
pub struct DirectBuffer(jobject);

impl DirectBuffer {
    pub fn address(&self, env: Env) -> usize {
        // SAFETY: the reference is live.
        unsafe { call!(env, GetDirectBufferAddress, self.0) }.expose_provenance()
    }
}
