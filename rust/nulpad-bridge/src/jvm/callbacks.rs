//! The Java objects that a bulk call calls back. Only the calling thread may use them.
#![allow(unsafe_code)]

use super::arrays::{Array, Primitive};
use super::env::{Class, Env, call};
use crate::wire::{Result, Status};
use jni_sys::{jobject, jvalue};
use std::marker::PhantomData;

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

    /// Calls it, and passes the reply to `read`. A null reply cancels the call.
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
        // SAFETY: the object is not null, and the method is its own and takes two objects.
        unsafe {
            let class = Class(call!(env, GetObjectClass, self.0));
            let method = env.method(&class, c"apply", signature)?;
            env.checked(call!(env, CallObjectMethodA, self.0, method, arguments.as_ptr()))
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
    /// A closure that calls it, and returns whether the bulk call should go on.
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
