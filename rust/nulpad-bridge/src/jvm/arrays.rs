//! Reading Java's arrays, and returning results in them.
#![allow(unsafe_code)]

use super::env::{Env, call, non_null};
use crate::wire::{Result, Status};
use jni_sys::jobject;
use nulpad::Encoding;
use std::marker::PhantomData;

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
pub struct Array<T>(pub(super) jobject, pub(super) PhantomData<T>);

impl<T: Primitive> Array<T> {
    fn zeroed(env: Env, len: usize) -> Result<Self> {
        let len = i32::try_from(len).map_err(|_| Status::OUT_OF_MEMORY)?;
        // SAFETY: earlier failures have ended the call.
        non_null(unsafe { T::new_array(env, len) }).map(|array| Array(array, PhantomData))
    }

    pub(super) fn of(env: Env, items: &[T]) -> Result<Self> {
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
        let (mut items, len) = (Vec::new(), self.len(env));
        items.try_reserve_exact(len).map_err(|_| Status::OUT_OF_MEMORY)?;
        items.resize(len, T::default());
        self.read(env, 0, &mut items).map(|()| items)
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
