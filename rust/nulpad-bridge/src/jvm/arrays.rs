//! Reading Java's arrays, and returning results in them.
#![allow(unsafe_code)]

use super::env::{Env, call, non_null};
use crate::wire::{Result, Status};
use jni_sys::jobject;
use nulpad::Encoding;

/// A `byte[]` that is not null.
#[repr(transparent)]
pub struct ByteArray(jobject);

impl ByteArray {
    pub fn len(&self, env: Env) -> usize {
        // SAFETY: the reference is a live array.
        unsafe { call!(env, GetArrayLength, self.0) as usize }
    }

    pub fn read(&self, env: Env, start: usize, to: &mut [u8]) -> Result<()> {
        let (start, len) = (start as i32, to.len() as i32);
        // SAFETY: the reference is a live `byte[]`. The JVM checks the bounds.
        unsafe { call!(env, GetByteArrayRegion, self.0, start, len, to.as_mut_ptr().cast()) };
        env.check()
    }

    pub fn write(&self, env: Env, start: usize, from: &[u8]) -> Result<()> {
        let (start, len) = (start as i32, from.len() as i32);
        // SAFETY: as for `read`.
        unsafe { call!(env, SetByteArrayRegion, self.0, start, len, from.as_ptr().cast()) };
        env.check()
    }

    pub fn to_vec(&self, env: Env) -> Result<Vec<u8>> {
        let (mut bytes, len) = (Vec::new(), self.len(env));
        bytes.try_reserve_exact(len).map_err(|_| Status::OUT_OF_MEMORY)?;
        bytes.resize(len, 0);
        self.read(env, 0, &mut bytes).map(|()| bytes)
    }
}

/// An `Object[]` that takes a call's results. JNI guarantees only 16 local references, so a call
/// makes at most that many.
#[repr(transparent)]
pub struct OutArray(jobject);

impl OutArray {
    pub fn set(&self, env: Env, index: usize, object: jobject) -> Result<()> {
        // SAFETY: both references are live. The JVM checks the bounds.
        unsafe { call!(env, SetObjectArrayElement, self.0, index as i32, object) };
        env.check()
    }

    /// Makes a copy of `bytes` the result at `index`.
    pub fn set_array(&self, env: Env, index: usize, bytes: &[u8]) -> Result<()> {
        let len = i32::try_from(bytes.len()).map_err(|_| Status::OUT_OF_MEMORY)?;
        // SAFETY: earlier failures have ended the call.
        let array = ByteArray(non_null(unsafe { call!(env, NewByteArray, len) })?);
        array.write(env, 0, bytes)?;
        self.set(env, index, array.0)
    }

    /// Makes `bytes`, decoded as UTF-8 with escapes, the result at `index`.
    pub fn set_string(&self, env: Env, index: usize, bytes: &[u8]) -> Result<()> {
        // SAFETY: `env` is this thread's, and earlier failures have ended the call.
        let string = unsafe { nulpad_jni::raw::new_string(env.0, bytes, Encoding::Utf8) };
        self.set(env, index, string.map_err(|_| Status::OUT_OF_MEMORY)?)
    }
}
