//! The JDK's private fields that the string routes read. Each is found by name and type, so a JDK
//! without it throws `NoSuchFieldError`. None is written.
#![allow(unsafe_code)]

use super::env::{Env, call};
use crate::wire::Result;
use jni_sys::{jobject, jvalue};
use std::ffi::CStr;

/// A read-only method handle for one field of `java.lang.String`, from the JDK's own trusted
/// lookup. The lookup and the writable `Field` never reach Java code.
pub fn string_getter(env: Env, name: &CStr, signature: &CStr) -> Result<jobject> {
    let string = env.class(c"java/lang/String")?.0;
    let lookup = env.class(c"java/lang/invoke/MethodHandles$Lookup")?;
    let lookup_type = c"Ljava/lang/invoke/MethodHandles$Lookup;".as_ptr();
    let unreflect_type = c"(Ljava/lang/reflect/Field;)Ljava/lang/invoke/MethodHandle;";
    // SAFETY: each result is checked before the next call, and the argument has its type.
    unsafe {
        let id = env.checked(call!(env, GetFieldID, string, name.as_ptr(), signature.as_ptr()))?;
        let field = jvalue { l: env.checked(call!(env, ToReflectedField, string, id, false))? };
        let id = call!(env, GetStaticFieldID, lookup.0, c"IMPL_LOOKUP".as_ptr(), lookup_type);
        let trusted = env.checked(call!(env, GetStaticObjectField, lookup.0, env.checked(id)?))?;
        let id = env.method(&lookup, c"unreflectGetter", unreflect_type)?;
        env.checked(call!(env, CallObjectMethodA, trusted, id, &field))
    }
}
