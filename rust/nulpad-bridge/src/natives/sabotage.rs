//! The test build's switches, for `dev.nulpad.faults.Sabotage` in the tests.
#![allow(unsafe_code)]

use jni_sys::{JNIEnv, jclass};
use nulpad_fs::base::sabotage::{PANIC_IN_CALLER, PANIC_IN_HELPER};
use std::sync::atomic::Ordering::SeqCst;

#[unsafe(no_mangle)]
extern "system" fn Java_dev_nulpad_faults_Sabotage_panicIn(
    _: *mut JNIEnv,
    _: jclass,
    caller: bool,
    helper: bool,
) {
    PANIC_IN_CALLER.store(caller, SeqCst);
    PANIC_IN_HELPER.store(helper, SeqCst);
}
