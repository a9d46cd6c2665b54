//! The native methods of `Names.java`: two with the safe API, and one with the raw API.

use jni::EnvUnowned;
use jni::errors::ThrowRuntimeExAndDefault;
use jni::objects::{JClass, JString};
use jni_sys::{JNIEnv, jclass, jint, jstring};
use nulpad_jni::{Encoding, raw};

#[unsafe(no_mangle)]
unsafe extern "system" fn Java_Names_utf8Size(env: *mut JNIEnv, _: jclass, text: jstring) -> jint {
    // SAFETY: the JVM has just passed both arguments.
    unsafe {
        let size = raw::with_c_str(env, text, Encoding::Utf8, |text| text.count_bytes() as jint);
        size.map_err(|error| raw::throw(env, error)).unwrap_or(-1)
    }
}

#[unsafe(no_mangle)]
extern "system" fn Java_Names_utf8AsLatin1<'a>(
    env: EnvUnowned<'a>,
    _: JClass<'a>,
    text: JString<'a>,
) -> JString<'a> {
    reread(env, &text, Encoding::Utf8, Encoding::Latin1)
}

#[unsafe(no_mangle)]
extern "system" fn Java_Names_latin1AsUtf8<'a>(
    env: EnvUnowned<'a>,
    _: JClass<'a>,
    bytes: JString<'a>,
) -> JString<'a> {
    reread(env, &bytes, Encoding::Latin1, Encoding::Utf8)
}

fn reread<'a>(
    mut env: EnvUnowned<'a>,
    text: &JString<'a>,
    from: Encoding,
    to: Encoding,
) -> JString<'a> {
    env.with_env(|env| {
        nulpad_jni::with_bytes(env, text, from, <[u8]>::to_vec)
            .and_then(|bytes| nulpad_jni::new_string(env, &bytes, to))
            .map_err(|error| error.throw(env))
    })
    .resolve::<ThrowRuntimeExAndDefault>()
}
