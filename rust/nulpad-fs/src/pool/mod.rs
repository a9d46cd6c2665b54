//! The thread pool of one bulk call.
//!
//! A call starts on the calling thread with the whole task as one job, so a small call starts no
//! thread. After each 0.3 ms of work a worker splits its job and starts a thread for the other
//! part, until there is a thread for each core. The pool grows beyond that only while its workers
//! are blocked in the kernel, as on a network file system. All threads end before the call returns.

mod context;
mod growth;
mod thread;
mod worker;

pub use context::{BulkContext, ProgressMonitor, single_thread_window};
pub(crate) use worker::{Worker, WorkerPool};
