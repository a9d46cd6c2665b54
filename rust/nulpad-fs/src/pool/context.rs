//! The limits of one bulk call, and its link back to the caller.

use crate::base::{Error, Result};
use rustix::process::{Resource, getrlimit};

const MOST_THREADS: usize = 64;
/// How many threads a call without a limit may reach while they are blocked in the kernel.
const THREADS_WHILE_WAITING: usize = 32;
/// A call adds a thread only if the descriptor limit allows this many for each.
const DESCRIPTORS_PER_THREAD: usize = 16;
/// The most directories of one path that a thread keeps open.
const WIDEST_WINDOW: usize = 24;

/// Is told how many entries are done, and cancels the call by returning false. It is called often,
/// and only on the calling thread.
pub type ProgressMonitor<'a> = &'a mut dyn FnMut(u64) -> bool;

/// How many threads and descriptors a bulk call may use, and who is told of its progress.
pub struct BulkContext<'a> {
    pub(super) threads: usize,
    pub(super) cores: usize,
    descriptors: usize,
    /// The count from earlier phases of the call.
    pub(super) entries_done: u64,
    pub(super) monitor: ProgressMonitor<'a>,
}

impl<'a> BulkContext<'a> {
    /// `limit` counts the calling thread too. There are more threads than `cores` only while they
    /// are blocked in the kernel.
    pub fn new(limit: Option<usize>, cores: usize, monitor: ProgressMonitor<'a>) -> Self {
        let descriptors = descriptor_limit();
        let wanted = limit.unwrap_or(cores.max(THREADS_WHILE_WAITING));
        let threads = wanted.min(descriptors / DESCRIPTORS_PER_THREAD).clamp(1, MOST_THREADS);
        BulkContext { threads, cores, descriptors, entries_done: 0, monitor }
    }

    /// How many directories of one path each thread may keep open.
    pub(crate) fn window(&self) -> usize {
        window_within(self.descriptors / self.threads)
    }

    /// Asks the monitor, during work that the calling thread does outside a pool.
    pub(crate) fn check_cancelled(&mut self) -> Result<()> {
        if (self.monitor)(self.entries_done) { Ok(()) } else { Err(Error::Cancelled) }
    }
}

/// How many directories of one path may stay open in a call that starts no threads.
pub fn single_thread_window() -> usize {
    window_within(descriptor_limit())
}

/// An eighth of a thread's share of the descriptors, which leaves most of them to the program.
fn window_within(descriptors: usize) -> usize {
    (descriptors / 8).clamp(2, WIDEST_WINDOW)
}

fn descriptor_limit() -> usize {
    getrlimit(Resource::Nofile).current.map_or(usize::MAX, |limit| limit as usize)
}
