//! The JDK's private members that the string routes use. Each is found by name and type, so a JDK
//! without it throws a `LinkageError`. No field is written.
#![allow(unsafe_code)]

use super::env::{Env, call};
use crate::wire::Result;
use jni_sys::{jobject, jvalue};
use std::ffi::CStr;

/// A read-only method handle for one field of `java.lang.String`.
pub fn string_getter(env: Env, name: &CStr, signature: &CStr) -> Result<jobject> {
    let string = env.class(c"java/lang/String")?.0;
    let takes_field = c"(Ljava/lang/reflect/Field;)Ljava/lang/invoke/MethodHandle;";
    // SAFETY: each result is checked before the next call, and the method takes a field.
    unsafe {
        let id = env.checked(call!(env, GetFieldID, string, name.as_ptr(), signature.as_ptr()))?;
        let field = env.checked(call!(env, ToReflectedField, string, id, false))?;
        unreflect(env, c"unreflectGetter", takes_field, field)
    }
}

/// A method handle for the constructor that adopts an array as a string's storage.
pub fn string_constructor(env: Env) -> Result<jobject> {
    let string = env.class(c"java/lang/String")?;
    let id = env.method(&string, c"<init>", c"([BB)V")?;
    let takes_constructor = c"(Ljava/lang/reflect/Constructor;)Ljava/lang/invoke/MethodHandle;";
    // SAFETY: each result is checked before the next call, and the method takes a constructor.
    unsafe {
        let constructor = env.checked(call!(env, ToReflectedMethod, string.0, id, false))?;
        unreflect(env, c"unreflectConstructor", takes_constructor, constructor)
    }
}

/// Calls a method of the JDK's own trusted lookup. Neither that nor `member` reaches our Java code.
///
/// # Safety
/// The method takes `member` alone.
unsafe fn unreflect(env: Env, name: &CStr, signature: &CStr, member: jobject) -> Result<jobject> {
    let lookup = env.class(c"java/lang/invoke/MethodHandles$Lookup")?;
    let lookup_type = c"Ljava/lang/invoke/MethodHandles$Lookup;".as_ptr();
    // SAFETY: each result is checked before the next call, and the argument has its type.
    unsafe {
        let id = call!(env, GetStaticFieldID, lookup.0, c"IMPL_LOOKUP".as_ptr(), lookup_type);
        let trusted = env.checked(call!(env, GetStaticObjectField, lookup.0, env.checked(id)?))?;
        let id = env.method(&lookup, name, signature)?;
        env.checked(call!(env, CallObjectMethodA, trusted, id, &jvalue { l: member }))
    }
}
