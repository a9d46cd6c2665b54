//! The JDK's private fields that the string routes read. Each is found by name and type, so a JDK
//! without it throws `NoSuchFieldError`. None is written.
#![allow(unsafe_code)]

use crate::jvm::{Env, call};
use crate::registry::signatures;
use crate::status::Result;
use jni_sys::{jfieldID, jobject, jvalue};
use std::ffi::CStr;

signatures!(Object => "Ljava/lang/Object;");

/// A Java object that is not null.
#[repr(transparent)]
pub struct Object(jobject);

impl Object {
    fn field_id(&self, env: Env, name: &CStr, signature: &CStr) -> Result<jfieldID> {
        // SAFETY: the reference is live, and earlier failures have ended the call.
        env.checked(unsafe {
            let class = call!(env, GetObjectClass, self.0);
            call!(env, GetFieldID, class, name.as_ptr(), signature.as_ptr())
        })
    }

    fn reference(&self, env: Env, name: &CStr, signature: &CStr) -> Result<Self> {
        let field = self.field_id(env, name, signature)?;
        // SAFETY: the field is this object's, and each signature in this module names a class.
        env.checked(unsafe { call!(env, GetObjectField, self.0, field) }).map(Self)
    }
}

/// A read-only method handle for one field of `java.lang.String`, from the JDK's own trusted
/// lookup. The lookup and the writable `Field` never reach Java code.
pub fn string_getter(env: Env, name: &CStr, signature: &CStr) -> Result<jobject> {
    let string = env.class(c"java/lang/String")?.0;
    let lookup = env.class(c"java/lang/invoke/MethodHandles$Lookup")?.0;
    let lookup_type = c"Ljava/lang/invoke/MethodHandles$Lookup;".as_ptr();
    let unreflect = c"unreflectGetter".as_ptr();
    let unreflect_type = c"(Ljava/lang/reflect/Field;)Ljava/lang/invoke/MethodHandle;".as_ptr();
    // SAFETY: each result is checked before the next call, and the argument has its type.
    unsafe {
        let id = env.checked(call!(env, GetFieldID, string, name.as_ptr(), signature.as_ptr()))?;
        let field = jvalue { l: env.checked(call!(env, ToReflectedField, string, id, false))? };
        let id = call!(env, GetStaticFieldID, lookup, c"IMPL_LOOKUP".as_ptr(), lookup_type);
        let trusted = env.checked(call!(env, GetStaticObjectField, lookup, env.checked(id)?))?;
        let id = env.checked(call!(env, GetMethodID, lookup, unreflect, unreflect_type))?;
        env.checked(call!(env, CallObjectMethodA, trusted, id, &field))
    }
}

/// The handle that an FFM downcall ends in, once it has taken its segments apart. The JDK makes a
/// class for that step, with this handle as its class data.
pub fn inner_downcall(env: Env, downcall: &Object) -> Result<jobject> {
    let inner = downcall
        .reference(env, c"argL0", c"Ljava/lang/Object;")?
        .reference(env, c"member", c"Ljava/lang/invoke/MemberName;")?
        .reference(env, c"clazz", c"Ljava/lang/Class;")?
        .reference(env, c"classData", c"Ljava/lang/Object;")?;
    // Only a handle that calls native code has this field.
    inner.field_id(env, c"nep", c"Ljdk/internal/foreign/abi/NativeEntryPoint;").map(|_| inner.0)
}

/// What a downcall passes beside a heap segment's array: where in it the segment starts.
pub fn segment_offset(env: Env, segment: &Object) -> Result<i64> {
    let field = segment.field_id(env, c"offset", c"J")?;
    // SAFETY: the field is this object's, and a `long`.
    Ok(unsafe { call!(env, GetLongField, segment.0, field) })
}
