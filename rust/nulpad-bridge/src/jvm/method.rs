//! Registering a Rust function as a native method. Its JNI signature is built from its types.
#![allow(unsafe_code)]

use super::arrays::{Array, OutArray};
use super::callbacks::{GitCallback, ProgressCallback};
use super::env::{Class, DirectBuffer, Env, JavaString, call};
use crate::wire::{Result, Status};
use jni_sys::JNINativeMethod;
use std::io::Write;

/// An argument type, with its name in a JNI signature.
pub trait Argument {
    const SIGNATURE: &'static str;
}

/// Implements [`Argument`] for each type.
macro_rules! signatures {
    ($($type:ty => $signature:literal),* $(,)?) => {$(
        impl $crate::jvm::method::Argument for $type {
            const SIGNATURE: &'static str = $signature;
        }
    )*};
}
pub(crate) use signatures;

signatures!(bool => "Z", i32 => "I", u32 => "I", i64 => "J", u64 => "J");

signatures! {
    Class => "Ljava/lang/Class;",
    JavaString => "Ljava/lang/String;",
    DirectBuffer => "Ljava/nio/ByteBuffer;",
    Array<u8> => "[B",
    Array<i64> => "[J",
    Array<i32> => "[I",
    OutArray => "[Ljava/lang/Object;",
    GitCallback => "Ljava/util/function/BiFunction;",
    ProgressCallback => "Ljava/util/function/LongPredicate;",
}

/// A static method that returns `long`.
pub struct Method {
    pub name: &'static str,
    pub arguments: &'static [&'static str],
    pub function: *const (),
}

pub fn register(env: Env, class: &Class, methods: &[Method]) -> Result<()> {
    for method in methods {
        let mut space = [0_u8; 256];
        let mut rest = &mut space[..];
        let parts = [method.name, "\0("].into_iter().chain(method.arguments.iter().copied());
        parts
            .chain([")J\0"])
            .for_each(|part| rest.write_all(part.as_bytes()).expect("it is short"));
        let entry = JNINativeMethod {
            name: space.as_ptr().cast_mut().cast(),
            signature: space[method.name.len() + 1..].as_ptr().cast_mut().cast(),
            fnPtr: method.function.cast_mut().cast(),
        };
        // SAFETY: both strings end in NUL, and the signature is made from the function's own types.
        if unsafe { call!(env, RegisterNatives, class.0, &entry, 1) } != 0 {
            return Err(Status::CANCELLED);
        }
    }
    Ok(())
}
