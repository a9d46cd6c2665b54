//! `JNI_OnLoad`, the only exported symbol. It registers the first native methods with the class
//! that loaded the library, under whatever name a shading plugin has given that class.
#![allow(unsafe_code)]

use crate::jvm::{Class, Env, call, register};
use crate::wire::{Result, Status};
use jni_sys::{JNI_VERSION_1_8, JavaVM, jobject};
use std::ffi::{CStr, c_void};

/// The class that called `System.load`: the first on the stack that is not the JDK's.
fn loading_class(env: Env) -> Result<Class> {
    let throwable = env.class(c"java/lang/Throwable")?;
    let element = env.class(c"java/lang/StackTraceElement")?;
    let constructor = env.method(&throwable, c"<init>", c"()V")?;
    let trace = env.method(&throwable, c"getStackTrace", c"()[Ljava/lang/StackTraceElement;")?;
    let class_name = env.method(&element, c"getClassName", c"()Ljava/lang/String;")?;
    let none = std::ptr::null();
    // SAFETY: each result is checked before the next call, none of the methods has arguments, and
    // a name is copied only if it fits with its NUL.
    unsafe {
        let here = env.checked(call!(env, NewObjectA, throwable.0, constructor, none))?;
        let frames: jobject = env.checked(call!(env, CallObjectMethodA, here, trace, none))?;
        for index in 0..call!(env, GetArrayLength, frames) {
            let frame = env.checked(call!(env, GetObjectArrayElement, frames, index))?;
            let text = env.checked(call!(env, CallObjectMethodA, frame, class_name, none))?;
            let mut name = [0_u8; 1024];
            if (call!(env, GetStringUTFLength, text) as usize) < name.len() {
                let units = call!(env, GetStringLength, text);
                call!(env, GetStringUTFRegion, text, 0, units, name.as_mut_ptr().cast());
                env.check()?;
            }
            if ![&b"java."[..], b"jdk.", b"sun."].iter().any(|own| name.starts_with(own)) {
                name.iter_mut().filter(|byte| **byte == b'.').for_each(|byte| *byte = b'/');
                return env.class(CStr::from_bytes_until_nul(&name).unwrap_or_default());
            }
            call!(env, DeleteLocalRef, text);
            call!(env, DeleteLocalRef, frame);
        }
    }
    Err(Status::CANCELLED)
}

/// Registers only what Java needs to check the version. If that fails, Java's first call says so.
#[unsafe(no_mangle)]
unsafe extern "system" fn JNI_OnLoad(vm: *mut JavaVM, _: *mut c_void) -> i32 {
    let mut raw = std::ptr::null_mut();
    // SAFETY: the JVM passes itself, and this thread is attached to it.
    unsafe {
        if ((**vm).v1_4.GetEnv)(vm, &mut raw, JNI_VERSION_1_8) == 0 {
            let env = Env(raw.cast());
            let bind = || register(env, &loading_class(env)?, crate::handshake::METHODS);
            if !matches!(std::panic::catch_unwind(bind), Ok(Ok(()))) {
                call!(env, ExceptionClear);
            }
        }
    }
    JNI_VERSION_1_8
}
