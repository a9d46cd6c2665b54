//! Calls back into the JVM. Each returns an error if it leaves an exception pending.
#![allow(unsafe_code)]

use super::method::signatures;
use crate::wire::{Result, Status};
use jni_sys::{JNIEnv, jobject, jvalue};
use nulpad::Encoding;
use nulpad_fs::base::memory;
use std::ffi::{CStr, CString};
use std::marker::PhantomData;

macro_rules! call {
    ($env:expr, $function:ident $(, $argument:expr)*) => {
        ((**$env.0).v1_4.$function)($env.0 $(, $argument)*)
    };
}
pub(crate) use call;

signatures! {
    JavaString => "Ljava/lang/String;",
    DirectBuffer => "Ljava/nio/ByteBuffer;",
    Array<u8> => "[B",
    Array<i64> => "[J",
    Array<i32> => "[I",
    OutArray => "[Ljava/lang/Object;",
    GitCallback => "Ljava/util/function/BiFunction;",
    ProgressCallback => "Ljava/util/function/LongPredicate;",
}

/// A `java.lang.Class`.
#[repr(transparent)]
pub struct Class(pub jobject);

/// The calling thread's JNI environment.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Env(pub *mut JNIEnv);

fn present<T>(pointer: *mut T) -> Result<*mut T> {
    if pointer.is_null() { Err(Status::CANCELLED) } else { Ok(pointer) }
}

impl Env {
    pub fn check(self) -> Result<()> {
        // SAFETY: this call is allowed at any time.
        if unsafe { call!(self, ExceptionCheck) } { Err(Status::CANCELLED) } else { Ok(()) }
    }

    /// The result of a call, unless that threw or gave null.
    pub fn checked<T>(self, result: *mut T) -> Result<*mut T> {
        self.check().and_then(|()| present(result))
    }

    pub fn class(self, name: &CStr) -> Result<Class> {
        // SAFETY: the name is modified UTF-8, and earlier failures have ended the call.
        present(unsafe { call!(self, FindClass, name.as_ptr()) }).map(Class)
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

/// The element type of a Java array.
pub trait Primitive: Copy + Default {
    unsafe fn new_array(env: Env, len: i32) -> jobject;
    unsafe fn get(env: Env, array: jobject, start: i32, to: &mut [Self]);
    unsafe fn set(env: Env, array: jobject, start: i32, from: &[Self]);
}

macro_rules! primitive {
    ($type:ty, $new:ident, $get:ident, $set:ident) => {
        impl Primitive for $type {
            unsafe fn new_array(env: Env, len: i32) -> jobject {
                // SAFETY: the caller has no exception pending.
                unsafe { call!(env, $new, len) }
            }
            unsafe fn get(env: Env, array: jobject, start: i32, to: &mut [Self]) {
                // SAFETY: the caller passes an array of this type. The JVM checks the bounds.
                unsafe { call!(env, $get, array, start, to.len() as i32, to.as_mut_ptr().cast()) }
            }
            unsafe fn set(env: Env, array: jobject, start: i32, from: &[Self]) {
                // SAFETY: as for `get`.
                unsafe { call!(env, $set, array, start, from.len() as i32, from.as_ptr().cast()) }
            }
        }
    };
}
primitive!(u8, NewByteArray, GetByteArrayRegion, SetByteArrayRegion);
primitive!(i32, NewIntArray, GetIntArrayRegion, SetIntArrayRegion);
primitive!(i64, NewLongArray, GetLongArrayRegion, SetLongArrayRegion);

/// A Java array that is not null.
#[repr(transparent)]
pub struct Array<T>(jobject, PhantomData<T>);

impl<T: Primitive> Array<T> {
    fn zeroed(env: Env, len: usize) -> Result<Self> {
        let len = i32::try_from(len).map_err(|_| Status::OUT_OF_MEMORY)?;
        // SAFETY: earlier failures have ended the call.
        present(unsafe { T::new_array(env, len) }).map(|array| Array(array, PhantomData))
    }

    fn of(env: Env, items: &[T]) -> Result<Self> {
        let array = Self::zeroed(env, items.len())?;
        array.write(env, 0, items).map(|()| array)
    }

    pub fn len(&self, env: Env) -> usize {
        // SAFETY: the reference is a live array.
        unsafe { call!(env, GetArrayLength, self.0) as usize }
    }

    pub fn read(&self, env: Env, start: usize, to: &mut [T]) -> Result<()> {
        // SAFETY: the reference is a live array of `T`.
        unsafe { T::get(env, self.0, start as i32, to) };
        env.check()
    }

    pub fn write(&self, env: Env, start: usize, from: &[T]) -> Result<()> {
        // SAFETY: the reference is a live array of `T`.
        unsafe { T::set(env, self.0, start as i32, from) };
        env.check()
    }

    pub fn to_vec(&self, env: Env) -> Result<Vec<T>> {
        let mut items = memory::filled(self.len(env))?;
        self.read(env, 0, &mut items).map(|()| items)
    }
}

/// An `Object[]` that takes a call's results. JNI promises 16 local references, so at most that
/// many results are made.
#[repr(transparent)]
pub struct OutArray(jobject);

impl OutArray {
    pub fn set(&self, env: Env, index: usize, object: jobject) -> Result<()> {
        // SAFETY: both references are live. The JVM checks the bounds.
        unsafe { call!(env, SetObjectArrayElement, self.0, index as i32, object) };
        env.check()
    }

    /// Makes a zeroed array the result at `index`.
    pub fn new_array<T: Primitive>(&self, env: Env, index: usize, len: usize) -> Result<Array<T>> {
        let array = Array::zeroed(env, len)?;
        self.set(env, index, array.0).map(|()| array)
    }

    /// Makes a copy of `items` the result at `index`.
    pub fn set_array<T: Primitive>(&self, env: Env, index: usize, items: &[T]) -> Result<()> {
        let array = self.new_array(env, index, items.len())?;
        array.write(env, 0, items)?;
        // SAFETY: the reference is not used again.
        unsafe { call!(env, DeleteLocalRef, array.0) };
        Ok(())
    }

    /// Makes `bytes`, decoded as UTF-8 with escapes, the result at `index`.
    pub fn set_string(&self, env: Env, index: usize, bytes: &[u8]) -> Result<()> {
        // SAFETY: `env` is this thread's, and earlier failures have ended the call.
        let string = unsafe { nulpad_jni::raw::new_string(env.0, bytes, Encoding::Utf8) };
        self.set(env, index, string.map_err(|_| Status::OUT_OF_MEMORY)?)
    }
}

/// A `BiFunction<int[], byte[], Object[]>` that answers questions about git, or null.
#[repr(transparent)]
pub struct GitCallback(jobject);

/// The arrays of one answer.
pub struct Reply {
    env: Env,
    arrays: jobject,
    next: i32,
}

impl GitCallback {
    pub fn is_present(&self) -> bool {
        !self.0.is_null()
    }

    /// Asks, and lends the reply to `read`. A null reply cancels the call.
    pub fn ask<T>(
        &self,
        env: Env,
        code: i32,
        subject: &[u8],
        read: impl FnOnce(&mut Reply) -> Result<T>,
    ) -> Result<T> {
        assert!(self.is_present());
        // SAFETY: earlier failures have ended the call.
        if unsafe { call!(env, PushLocalFrame, 8) } != 0 {
            return Err(Status::CANCELLED);
        }
        let arrays = self.apply(env, code, subject);
        let result = arrays.and_then(|arrays| read(&mut Reply { env, arrays, next: 0 }));
        // SAFETY: this is allowed with an exception pending, and no reference outlives `read`.
        unsafe { call!(env, PopLocalFrame, std::ptr::null_mut()) };
        result
    }

    fn apply(&self, env: Env, code: i32, subject: &[u8]) -> Result<jobject> {
        let arguments = [Array::of(env, &[code])?.0, Array::of(env, subject)?.0];
        let arguments = arguments.map(|array| jvalue { l: array });
        let signature = c"(Ljava/lang/Object;Ljava/lang/Object;)Ljava/lang/Object;";
        // SAFETY: the object is not null, its class declares this method, and each result is
        // checked before the next call.
        unsafe {
            let class = call!(env, GetObjectClass, self.0);
            let method = call!(env, GetMethodID, class, c"apply".as_ptr(), signature.as_ptr());
            env.checked(call!(env, CallObjectMethodA, self.0, present(method)?, arguments.as_ptr()))
        }
    }
}

impl Reply {
    /// A copy of the next array, whose type the protocol fixes.
    pub fn next_array<T: Primitive>(&mut self) -> Result<Vec<T>> {
        let env = self.env;
        // SAFETY: the reference is a live `Object[]`. The JVM checks the bounds.
        let array =
            env.checked(unsafe { call!(env, GetObjectArrayElement, self.arrays, self.next) })?;
        self.next += 1;
        let items = Array(array, PhantomData).to_vec(env);
        // SAFETY: the reference is not used again.
        unsafe { call!(env, DeleteLocalRef, array) };
        items
    }
}

/// A `LongPredicate` that is told how many entries are done.
#[repr(transparent)]
pub struct ProgressCallback(jobject);

impl ProgressCallback {
    /// A closure that asks it whether a bulk call should go on.
    pub fn monitor(&self, env: Env) -> impl FnMut(u64) -> bool {
        let mut method: jni_sys::jmethodID = std::ptr::null_mut();
        move |done| {
            // SAFETY: the class declares `boolean test(long)`, and a false result ends the call.
            unsafe {
                if method.is_null() {
                    let class = call!(env, GetObjectClass, self.0);
                    method = call!(env, GetMethodID, class, c"test".as_ptr(), c"(J)Z".as_ptr());
                    call!(env, DeleteLocalRef, class);
                }
                !method.is_null() && {
                    let proceed =
                        call!(env, CallBooleanMethodA, self.0, method, &jvalue { j: done as i64 });
                    env.check().is_ok() && proceed
                }
            }
        }
    }
}
