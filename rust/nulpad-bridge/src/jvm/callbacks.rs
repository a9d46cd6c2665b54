//! The Java object that a long call calls back. Only the calling thread may use it.
#![allow(unsafe_code)]

use super::env::{Env, call};
use jni_sys::{jobject, jvalue};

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
