//! Faults that cannot be caused from outside the process. Only in the test build.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

/// Whether a `stat` on a calling thread panics.
pub static PANIC_IN_CALLER: AtomicBool = AtomicBool::new(false);
/// Whether a `stat` on a helper thread panics.
pub static PANIC_IN_HELPER: AtomicBool = AtomicBool::new(false);

pub(crate) fn maybe_panic() {
    let (in_caller, in_helper) = (PANIC_IN_CALLER.load(SeqCst), PANIC_IN_HELPER.load(SeqCst));
    if in_caller || in_helper {
        let is_helper = crate::pool::thread::is_helper();
        assert!(!in_caller || is_helper, "sabotaged caller");
        assert!(!in_helper || !is_helper, "sabotaged helper");
    }
}
