//! Direct access to the private fields of `java.lang.String`, used only if a self-test passes.
#![allow(unsafe_code)]

use crate::call;
use jni_sys::{JNI_VERSION_21, JNIEnv, jfieldID, jobject, jstring, jvalue};
use std::sync::OnceLock;

const LATIN1_CODER: i8 = 0;

/// The fields of `java.lang.String`.
pub(crate) struct Layout {
    value: jfieldID,
    coder: jfieldID,
    /// Below this length, one `GetStringRegion` is faster than the three JNI calls that read the
    /// Latin-1 storage.
    pub shortest_worth_reading: usize,
}

// SAFETY: field IDs are valid on every thread, and `String` is never unloaded.
unsafe impl Send for Layout {}
// SAFETY: as for `Send`.
unsafe impl Sync for Layout {}

impl Layout {
    /// `None` means that only public JNI string functions may be used.
    ///
    /// # Safety
    /// `env` is this thread's, and no exception is pending.
    #[inline]
    pub unsafe fn get(env: *mut JNIEnv) -> Option<&'static Layout> {
        static LAYOUT: OnceLock<Option<Layout>> = OnceLock::new();
        match LAYOUT.get() {
            Some(layout) => layout.as_ref(),
            None => {
                // SAFETY: the caller's contract. It runs Java code, so it stays outside the lock.
                let found = unsafe { Self::find(env) };
                LAYOUT.get_or_init(|| found).as_ref()
            }
        }
    }

    /// # Safety
    /// `env` is this thread's, no exception is pending, and `string` is a live string.
    #[inline]
    pub unsafe fn is_latin1(&self, env: *mut JNIEnv, string: jstring) -> bool {
        // SAFETY: the caller's contract.
        unsafe { call!(env, GetByteField, string, self.coder) == LATIN1_CODER }
    }

    /// Copies the storage of a Latin-1 string of `len` characters.
    ///
    /// # Safety
    /// As for `is_latin1`, and `len` bytes are writable at `to`.
    #[inline]
    pub unsafe fn copy_latin1(&self, env: *mut JNIEnv, string: jstring, len: usize, to: *mut u8) {
        // SAFETY: the caller's contract. The self-test showed one byte for each character.
        unsafe {
            let value = call!(env, GetObjectField, string, self.value);
            call!(env, GetByteArrayRegion, value, 0, len as i32, to.cast());
            call!(env, DeleteLocalRef, value);
        }
    }

    #[cold]
    unsafe fn find(env: *mut JNIEnv) -> Option<Layout> {
        // SAFETY: the frame takes every local reference, and a failure's exception is cleared.
        unsafe {
            let has_frame = call!(env, PushLocalFrame, 16) == 0;
            let layout = has_frame.then(|| Self::look_up(env)).flatten();
            call!(env, ExceptionClear);
            if has_frame {
                call!(env, PopLocalFrame, std::ptr::null_mut());
            }
            layout
        }
    }

    unsafe fn look_up(env: *mut JNIEnv) -> Option<Layout> {
        // SAFETY: each call's result is checked before the next call is made.
        unsafe {
            if portable_is_asked_for(env)? {
                return None;
            }
            let class = present(call!(env, FindClass, c"java/lang/String".as_ptr()))?;
            let value = present(call!(env, GetFieldID, class, c"value".as_ptr(), c"[B".as_ptr()))?;
            let coder = present(call!(env, GetFieldID, class, c"coder".as_ptr(), c"B".as_ptr()))?;
            // `GetStringRegion` widens with vectors on JDK 17, and a character at a time on 25.
            let shortest_worth_reading =
                if call!(env, GetVersion) < JNI_VERSION_21 { 1024 } else { 40 };
            let layout = Layout { value, coder, shortest_worth_reading };

            let narrow = present(call!(env, NewString, [0x61, 0xE9, 0x7A].as_ptr(), 3))?;
            let wide = present(call!(env, NewString, [0x61, 0x3A9].as_ptr(), 2))?;
            let storage = present(call!(env, GetObjectField, narrow, value))?;
            if !layout.is_latin1(env, narrow)
                || layout.is_latin1(env, wide)
                || call!(env, GetArrayLength, storage) != 3
            {
                return None;
            }
            let mut stored = [0; 3];
            layout.copy_latin1(env, narrow, 3, stored.as_mut_ptr());
            (stored == [0x61, 0xE9, 0x7A]).then_some(layout)
        }
    }
}

fn present<T>(pointer: *mut T) -> Option<*mut T> {
    Some(pointer).filter(|pointer| !pointer.is_null())
}

/// Whether `-Dnulpad.strings=portable` is set. `None` leaves an exception pending.
unsafe fn portable_is_asked_for(env: *mut JNIEnv) -> Option<bool> {
    const PORTABLE: &[u8] = b"portable";
    // SAFETY: each call's result is checked before the next call is made.
    unsafe {
        let system = present(call!(env, FindClass, c"java/lang/System".as_ptr()))?;
        let (name, signature) = (c"getProperty", c"(Ljava/lang/String;)Ljava/lang/String;");
        let get =
            present(call!(env, GetStaticMethodID, system, name.as_ptr(), signature.as_ptr()))?;
        let key = jvalue { l: present(call!(env, NewStringUTF, c"nulpad.strings".as_ptr()))? };
        let route: jobject = call!(env, CallStaticObjectMethodA, system, get, &key);
        if call!(env, ExceptionCheck) {
            return None;
        }
        let mut units = [0; PORTABLE.len()];
        if !route.is_null() && call!(env, GetStringLength, route) == units.len() as i32 {
            call!(env, GetStringRegion, route, 0, units.len() as i32, units.as_mut_ptr());
        }
        Some(units.iter().copied().eq(PORTABLE.iter().map(|&byte| u16::from(byte))))
    }
}
