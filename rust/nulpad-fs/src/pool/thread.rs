//! Threads from the C library. `std::thread` aborts the process if one of its allocations fails,
//! and so does glibc when a loaded library first touches a thread-local.
#![allow(unsafe_code)]

use crate::sys::platform;
use std::ffi::{CStr, c_void};
use std::mem::MaybeUninit;
use std::ptr::null_mut;
use std::time::Duration;

const THREAD_NAME: &CStr = c"nulpad-helper";
const STACK_SIZE: usize = 256 * 1024;

/// What a thread runs. It must not unwind.
pub(super) trait Task: Sync {
    fn thread_main(&self);
}

pub(super) struct Thread(libc::pthread_t);

// SAFETY: any thread may join a thread. The identifier is a pointer on some systems.
unsafe impl Send for Thread {}

impl Thread {
    /// `None` if the system has no thread or no memory to give.
    ///
    /// # Safety
    /// The thread is joined before `task` is dropped.
    pub unsafe fn start<T: Task>(task: &T) -> Option<Thread> {
        extern "C" fn main<T: Task>(task: *mut c_void) -> *mut c_void {
            platform::name_this_thread(THREAD_NAME);
            // SAFETY: `start` passed a `&T` that outlives this thread.
            unsafe { &*task.cast::<T>() }.thread_main();
            null_mut()
        }
        let (mut options, mut id) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        // SAFETY: each of the two is used only after the call that fills it has succeeded.
        unsafe {
            if libc::pthread_attr_init(options.as_mut_ptr()) != 0 {
                return None;
            }
            libc::pthread_attr_setstacksize(options.as_mut_ptr(), STACK_SIZE);
            let task = std::ptr::from_ref(task).cast_mut().cast();
            let status = libc::pthread_create(id.as_mut_ptr(), options.as_ptr(), main::<T>, task);
            libc::pthread_attr_destroy(options.as_mut_ptr());
            (status == 0).then(|| Thread(id.assume_init()))
        }
    }

    pub fn join(self) {
        // SAFETY: the thread is joinable, and `self` is its only handle.
        unsafe { libc::pthread_join(self.0, null_mut()) };
    }
}

/// Processor time and context switches so far.
#[derive(Clone, Copy)]
pub(super) struct Usage {
    pub thread_time: Duration,
    pub process_time: Duration,
    /// Voluntary context switches: how often the thread has blocked.
    pub sleeps: i64,
}

impl Usage {
    pub fn now() -> Self {
        let clock = |id| {
            let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
            // SAFETY: the call writes one `timespec`.
            unsafe { libc::clock_gettime(id, &mut time) };
            Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
        };
        // SAFETY: zeros are a valid `rusage`, and the call writes one.
        let usage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::getrusage(platform::RUSAGE_SCOPE, &mut usage);
            usage
        };
        Usage {
            thread_time: clock(libc::CLOCK_THREAD_CPUTIME_ID),
            process_time: clock(libc::CLOCK_PROCESS_CPUTIME_ID),
            sleeps: usage.ru_nvcsw,
        }
    }
}
