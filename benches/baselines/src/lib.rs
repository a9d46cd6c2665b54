//! The native methods of `dev.nulpad.bench.Natives`, built with the shipped library's profile.
//! Each conversion ends by handing its C string to [`consume`], where a system call would be.
#![allow(unsafe_code, non_snake_case)]

use jni_sys::{JNIEnv, jbyteArray, jclass, jfieldID, jstring};
use nulpad::Encoding;
use std::ffi::{CStr, c_char};
use std::hint::black_box;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

macro_rules! call {
    ($env:expr, $function:ident $(, $argument:expr)*) => {
        ((**$env).v1_2.$function)($env $(, $argument)*)
    };
}

macro_rules! natives {
    ($($(#[$doc:meta])* fn $name:ident($env:pat_param $(, $argument:ident: $type:ty)*) $body:block)*) => {$(
        $(#[$doc])*
        #[unsafe(export_name = concat!("Java_dev_nulpad_bench_Natives_", stringify!($name)))]
        unsafe extern "system" fn $name($env: *mut JNIEnv, _: jclass, $($argument: $type),*) -> i64 {
            // SAFETY: the benchmarks pass live references and addresses of the declared kinds.
            #[allow(unused_unsafe)]
            unsafe { $body }
        }
    )*};
}

/// Also what the FFM benchmarks call.
#[unsafe(no_mangle)]
#[inline(never)]
unsafe extern "C" fn consume(path: *const c_char) -> i64 {
    // SAFETY: a C string has at least one byte.
    unsafe { black_box(path).read().into() }
}

/// Allocates `len + 1` bytes, lets `fill` write `len`, terminates, consumes and frees.
#[inline(always)]
unsafe fn through_heap(len: usize, fill: impl FnOnce(*mut c_char)) -> i64 {
    // SAFETY: every access is within the allocation, and these sizes do not fail.
    unsafe {
        let buffer = libc::malloc(len + 1).cast::<c_char>();
        fill(buffer);
        buffer.add(len).write(0);
        let result = consume(buffer);
        libc::free(buffer.cast());
        result
    }
}

/// As [`through_heap`] on the stack, with a wide terminator. No benchmark has a longer string.
#[inline(always)]
unsafe fn through_stack(len: usize, fill: impl FnOnce(*mut c_char)) -> i64 {
    let mut space = [std::mem::MaybeUninit::<u16>::uninit(); 1800];
    // SAFETY: every access is within the array.
    unsafe {
        assert!(len + 2 <= size_of_val(&space));
        let buffer = space.as_mut_ptr().cast::<c_char>();
        fill(buffer);
        buffer.add(len).write_bytes(0, 2);
        consume(buffer)
    }
}

static VALUE: AtomicPtr<jni_sys::_jfieldID> = AtomicPtr::new(null_mut());
static CODER: AtomicPtr<jni_sys::_jfieldID> = AtomicPtr::new(null_mut());

/// Counts the bytes itself, because `NewStringUTF` has to.
#[unsafe(no_mangle)]
unsafe extern "system" fn Java_dev_nulpad_bench_Natives_copyReply(
    _: *mut JNIEnv,
    _: jclass,
    reply: *const c_char,
    buffer: *mut c_char,
    capacity: i32,
) -> i32 {
    // SAFETY: the benchmark passes a C string, and a buffer of `capacity` bytes.
    unsafe {
        let len = libc::strlen(reply);
        if len <= capacity as usize {
            buffer.copy_from_nonoverlapping(reply, len);
        }
        len as i32
    }
}

#[unsafe(no_mangle)]
unsafe extern "system" fn Java_dev_nulpad_bench_Natives_newStringUtf(
    env: *mut JNIEnv,
    _: jclass,
    reply: *const c_char,
) -> jstring {
    // SAFETY: the benchmark passes a C string whose UTF-8 is also modified UTF-8.
    unsafe { call!(env, NewStringUTF, reply) }
}

#[unsafe(no_mangle)]
unsafe extern "system" fn Java_dev_nulpad_bench_Natives_nulpadNewString(
    env: *mut JNIEnv,
    _: jclass,
    reply: *const c_char,
) -> jstring {
    // SAFETY: the benchmark passes a C string.
    unsafe { nulpad_jni::raw::new_string(env, CStr::from_ptr(reply).to_bytes(), Encoding::Utf8) }
        .unwrap()
}

natives! {
    fn initialize(env) {
        let string = call!(env, FindClass, c"java/lang/String".as_ptr());
        let field = |name: &CStr, signature: &CStr| -> jfieldID {
            call!(env, GetFieldID, string, name.as_ptr(), signature.as_ptr())
        };
        VALUE.store(field(c"value", c"[B"), Relaxed);
        CODER.store(field(c"coder", c"B"), Relaxed);
        0
    }

    fn empty(_env, argument: i64) {
        argument
    }

    /// Gives the free pages of malloc's heaps back to the system.
    fn trimHeap(_env) {
        libc::malloc_trim(0).into()
    }

    fn consumeAt(_env, text: *const c_char) {
        consume(text)
    }

    fn nulpadJni(env, text: jstring) {
        nulpad_jni::raw::with_c_str(env, text, Encoding::Utf8, |text| consume(text.as_ptr())).unwrap()
    }

    fn utfChars(env, text: jstring) {
        let chars = call!(env, GetStringUTFChars, text, null_mut());
        let result = consume(chars);
        call!(env, ReleaseStringUTFChars, text, chars);
        result
    }

    fn copyAndTerminate(env, bytes: jbyteArray, len: i32) {
        through_stack(len as usize, |buffer| call!(env, GetByteArrayRegion, bytes, 0, len, buffer.cast()))
    }

    fn stringRegion(env, text: jstring, len: i32) {
        through_stack(2 * len as usize, |buffer| call!(env, GetStringRegion, text, 0, len, buffer.cast()))
    }

    fn consumeFour(_env, a: *const c_char, b: *const c_char, c: *const c_char, d: *const c_char) {
        consume(a) + consume(b) + consume(c) + consume(d)
    }

    fn utfCharsFour(env, a: jstring, b: jstring, c: jstring, d: jstring) {
        let all = [a, b, c, d].map(|text| (text, call!(env, GetStringUTFChars, text, null_mut())));
        let result = all.iter().map(|&(_, chars)| consume(chars)).sum();
        all.iter().for_each(|&(text, chars)| call!(env, ReleaseStringUTFChars, text, chars));
        result
    }

    /// The JNI calls of Bazel 9.0.0's helper. Latin-1 storage is copied as it is. Otherwise characters
    /// above U+00FF become `?`; Bazel then also logs the path, so only Latin-1 is measured.
    fn bazelMethod(env, text: jstring) {
        let len = call!(env, GetStringLength, text);
        through_heap(len as usize, |buffer| {
            if call!(env, GetByteField, text, CODER.load(Relaxed)) == 0 {
                let value = call!(env, GetObjectField, text, VALUE.load(Relaxed));
                call!(env, GetByteArrayRegion, value, 0, len, buffer.cast());
            } else {
                let units = call!(env, GetStringCritical, text, null_mut());
                let to = std::slice::from_raw_parts_mut(buffer.cast::<u8>(), len as usize);
                for (byte, &unit) in to.iter_mut().zip(std::slice::from_raw_parts(units, len as usize)) {
                    *byte = u8::try_from(unit).unwrap_or(b'?');
                }
                call!(env, ReleaseStringCritical, text, units);
            }
        })
    }

    /// The bare system call on each of `count` records. Returns how many exist.
    fn statLoop(_env, argv: *const *const c_char, count: u32) {
        let exists = |&&path: &&*const c_char| {
            let path = nulpad::PadStr::from_ptr(path, true).as_c_str().unwrap();
            black_box(rustix::fs::stat(path)).is_ok()
        };
        std::slice::from_raw_parts(argv, count as usize).iter().filter(exists).count() as i64
    }

    /// The bare system calls that list a directory, with nothing done to their results.
    fn readdirLoop(env, directory: jstring) {
        let list = |path: &CStr| {
            let directory = libc::open(path.as_ptr(), libc::O_DIRECTORY);
            let mut buffer = [std::mem::MaybeUninit::<u64>::uninit(); 4096];
            while libc::syscall(libc::SYS_getdents64, directory, buffer.as_mut_ptr(), 32768) > 0 {}
            libc::close(directory).into()
        };
        nulpad_jni::raw::with_c_str(env, directory, Encoding::Utf8, list).unwrap()
    }
}
