//! Faults that cannot be caused from outside the process. Only in the test build.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

/// Whether a `stat` on a calling thread panics.
pub static PANIC_IN_CALLER: AtomicBool = AtomicBool::new(false);
/// Whether a `stat` on a thread of the pool panics.
pub static PANIC_IN_HELPER: AtomicBool = AtomicBool::new(false);

pub(crate) fn maybe_panic() {
    let (in_caller, in_helper) = (PANIC_IN_CALLER.load(SeqCst), PANIC_IN_HELPER.load(SeqCst));
    if in_caller || in_helper {
        let is_helper = is_pool_thread();
        assert!(!in_caller || is_helper, "sabotaged caller");
        assert!(!in_helper || !is_helper, "sabotaged helper");
    }
}

#[allow(unsafe_code)]
fn is_pool_thread() -> bool {
    let mut name = [0_u8; 64];
    // SAFETY: the call writes at most the given length.
    unsafe { libc::pthread_getname_np(libc::pthread_self(), name.as_mut_ptr().cast(), name.len()) };
    name.starts_with(b"nulpad-helper\0")
}
