//! The native methods of `Names.java`: one with the raw API, and the others with the safe one.

use jni::EnvUnowned;
use jni::errors::ThrowRuntimeExAndDefault;
use jni::objects::{JByteArray, JClass, JString};
use jni_sys::{JNIEnv, jclass, jint, jstring};
use nulpad_jni::{Encoding, raw};

#[unsafe(no_mangle)]
extern "system" fn Java_Names_textToBytes<'a>(
    mut env: EnvUnowned<'a>,
    _: JClass<'a>,
    text: JString<'a>,
) -> JByteArray<'a> {
    env.with_env(|env| {
        let bytes =
            nulpad_jni::with_text(env, &text, <[u8]>::to_vec).map_err(|error| error.throw(env))?;
        env.byte_array_from_slice(&bytes)
    })
    .resolve::<ThrowRuntimeExAndDefault>()
}

#[unsafe(no_mangle)]
extern "system" fn Java_Names_bytesToText<'a>(
    mut env: EnvUnowned<'a>,
    _: JClass<'a>,
    bytes: JByteArray<'a>,
) -> JString<'a> {
    env.with_env(|env| {
        let bytes = env.convert_byte_array(&bytes)?;
        nulpad_jni::new_text(env, &bytes).map_err(|error| error.throw(env))
    })
    .resolve::<ThrowRuntimeExAndDefault>()
}

#[unsafe(no_mangle)]
extern "system" fn Java_Names_cTextSize<'a>(
    mut env: EnvUnowned<'a>,
    _: JClass<'a>,
    text: JString<'a>,
) -> jint {
    env.with_env(|env| {
        nulpad_jni::with_c_text(env, &text, |text| text.count_bytes() as jint)
            .map_err(|error| error.throw(env))
    })
    .resolve::<ThrowRuntimeExAndDefault>()
}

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
