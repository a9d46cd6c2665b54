//! Faults that cannot be caused from outside the process. Only in the test build.

use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::SeqCst};

/// How many more allocations succeed. Below zero, it counts those that failed.
pub static ALLOCATIONS_LEFT: AtomicI64 = AtomicI64::new(i64::MAX);
/// Whether a `stat` on a calling thread panics.
pub static PANIC_IN_CALLER: AtomicBool = AtomicBool::new(false);
/// Whether a `stat` on a helper thread panics.
pub static PANIC_IN_HELPER: AtomicBool = AtomicBool::new(false);

pub(crate) fn allocation_fails() -> bool {
    ALLOCATIONS_LEFT.fetch_sub(1, SeqCst) <= 0
}

pub(crate) fn maybe_panic() {
    let (in_caller, in_helper) = (PANIC_IN_CALLER.load(SeqCst), PANIC_IN_HELPER.load(SeqCst));
    if in_caller || in_helper {
        let is_helper = std::thread::current().name() == Some(crate::crew::HELPER_NAME);
        assert!(!in_caller || is_helper, "sabotaged caller");
        assert!(!in_helper || !is_helper, "sabotaged helper");
    }
}
