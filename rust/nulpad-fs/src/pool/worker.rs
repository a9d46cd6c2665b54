//! Threads for one bulk call.
//!
//! The calling thread starts on the whole task alone. A thread that has worked for a while and
//! can split its job hires a helper for the part, as far as [`GrowthTimer`] allows. From then on one
//! part is kept on offer beyond those that idle threads wait for. Only the calling thread
//! consults the watch.

use super::growth::{GrowthTimer, Load};
use super::thread::{Task, Thread};
use crate::base::memory::TryGrow;
use crate::base::{Error, Result};
use rustix::process::{Resource, getrlimit};
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

const MOST_THREADS: usize = 64;
/// How far a call without a limit goes past the cores while its threads wait.
const THREADS_WHILE_WAITING: usize = 32;
/// A call adds a thread only if the descriptor limit allows this many for each.
const DESCRIPTORS_PER_THREAD: usize = 16;
const ENTRIES_PER_REPORT: u64 = 64;
const IDLE_TIME_PER_REPORT: Duration = Duration::from_millis(2);

/// The most directories of one path that a thread keeps open.
const WIDEST_WINDOW: usize = 24;

/// How many descriptors the process may have open.
pub(crate) fn descriptor_limit() -> usize {
    getrlimit(Resource::Nofile).current.map_or(usize::MAX, |limit| limit as usize)
}

/// How many directories of one path a thread may keep open, given its share of the limit.
pub(crate) fn window_within(descriptors: usize) -> usize {
    (descriptors / 8).clamp(2, WIDEST_WINDOW)
}

/// How a bulk call may run.
pub struct BulkContext<'a> {
    threads: usize,
    cores: usize,
    descriptors: usize,
    /// What earlier phases of the call have done.
    entries_done: u64,
    monitor: &'a mut dyn FnMut(u64) -> bool,
}

impl<'a> BulkContext<'a> {
    /// At most `limit` threads, the caller's included, and more than `cores` only while they
    /// wait. `monitor` is called often on the calling thread with the number of entries done, and
    /// ends the call by returning false.
    pub fn new(
        limit: Option<usize>,
        cores: usize,
        monitor: &'a mut dyn FnMut(u64) -> bool,
    ) -> Self {
        let descriptors = descriptor_limit();
        let wanted = limit.unwrap_or(cores.max(THREADS_WHILE_WAITING));
        let threads = wanted.min(descriptors / DESCRIPTORS_PER_THREAD).clamp(1, MOST_THREADS);
        BulkContext { threads, cores, descriptors, entries_done: 0, monitor }
    }

    /// How many directories of one path a thread may keep open.
    pub(crate) fn window(&self) -> usize {
        window_within(self.descriptors / self.threads)
    }

    /// Consults the watch, for work that the calling thread does outside a crew.
    pub(crate) fn check_cancelled(&mut self) -> Result<()> {
        if (self.monitor)(self.entries_done) { Ok(()) } else { Err(Error::Cancelled) }
    }

    pub(crate) fn alone(&mut self) -> BulkContext<'_> {
        BulkContext { threads: 1, monitor: self.monitor, ..*self }
    }
}

type Work<'a, Job> = dyn Fn(Job, &mut Worker<'_, Job>) -> Result<()> + Sync + 'a;

struct Queue<Job> {
    jobs: Vec<Job>,
    idle: usize,
    started: Vec<Thread>,
    panic: Option<Box<dyn Any + Send>>,
}

struct WorkerPool<'a, Job> {
    work: &'a Work<'a, Job>,
    cores: usize,
    /// Lowered when a thread cannot be started.
    most_threads: AtomicUsize,
    /// These three change only while the board is locked.
    threads: AtomicUsize,
    needs_job: AtomicBool,
    has_idle_thread: AtomicBool,
    queue: Mutex<Queue<Job>>,
    changed: Condvar,
    entries_done: AtomicU64,
    /// The first reason to stop.
    stop: OnceLock<Error>,
}

impl<Job: Send> WorkerPool<'_, Job> {
    fn queue(&self) -> MutexGuard<'_, Queue<Job>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn update_demand(&self, queue: &Queue<Job>) {
        let is_shared = self.threads.load(Relaxed) > 1;
        self.needs_job.store(is_shared && queue.jobs.len() <= queue.idle, Relaxed);
        self.has_idle_thread.store(queue.jobs.len() < queue.idle, Relaxed);
    }

    fn start_thread(&self, queue: &mut Queue<Job>) {
        let threads = self.threads.load(Relaxed);
        if threads >= self.most_threads.load(Relaxed) {
            return;
        }
        #[allow(unsafe_code)]
        // SAFETY: `run` joins every helper on the board before `self` goes.
        match queue.started.try_reserve(1).ok().and_then(|()| unsafe { Thread::start(self) }) {
            Some(helper) => {
                queue.started.push(helper);
                self.threads.store(threads + 1, Relaxed);
            }
            // The threads that there are can do all of the work.
            None => self.most_threads.store(threads, Relaxed),
        }
    }
}

impl<Job: Send> Task for WorkerPool<'_, Job> {
    fn run(&self) {
        Worker::new(self, None).serve(None);
    }
}

/// One thread's part in the call.
pub(crate) struct Worker<'a, Job> {
    pool: &'a WorkerPool<'a, Job>,
    timer: GrowthTimer,
    unreported: u64,
    /// How many helpers this thread has earned and not yet hired.
    threads_to_add: usize,
    /// Only the calling thread has this.
    monitor: Option<&'a mut dyn FnMut(u64) -> bool>,
}

impl<'a, Job: Send> Worker<'a, Job> {
    fn new(pool: &'a WorkerPool<'a, Job>, monitor: Option<&'a mut dyn FnMut(u64) -> bool>) -> Self {
        let timer =
            if monitor.is_some() { GrowthTimer::start() } else { GrowthTimer::start_sampling() };
        Worker { pool, timer, unreported: 0, threads_to_add: 0, monitor }
    }

    /// Counts one entry. An error means that the call is over.
    #[inline]
    pub fn entry_done(&mut self) -> Result<()> {
        self.unreported += 1;
        if self.timer.is_due() {
            self.look_at_clock()?;
        }
        if self.unreported == ENTRIES_PER_REPORT {
            self.report()?;
        }
        self.pool.stop.get().map_or(Ok(()), |&reason| Err(reason))
    }

    /// The same in the middle of a long entry, which is not counted.
    pub fn check_cancelled(&mut self) -> Result<()> {
        self.report()?;
        self.pool.stop.get().map_or(Ok(()), |&reason| Err(reason))
    }

    /// Whether to split off part of the job and `submit` it.
    #[inline]
    pub fn wants_split(&self) -> bool {
        self.threads_to_add > 0 || self.pool.needs_job.load(Relaxed)
    }

    /// Whether entries are taking longer than any in a cache would.
    pub fn is_slow(&self) -> bool {
        self.timer.is_slow()
    }

    /// Whether to divide the entries of one directory. A slow file system may serve those one at a
    /// time, so there the spare offer is left to threads that have whole directories to give.
    pub fn may_split_directory(&self) -> bool {
        !self.is_slow() || self.threads_to_add > 0 || self.pool.has_idle_thread.load(Relaxed)
    }

    /// How many entries are worth handing to another thread.
    pub fn min_entries_to_split(&self) -> usize {
        if self.timer.is_slow() { 2 } else { 16 }
    }

    pub fn submit(&mut self, job: Job) -> Result<()> {
        let mut queue = self.pool.queue();
        queue.jobs.try_push(job)?;
        if self.threads_to_add > 0 && queue.jobs.len() > queue.idle {
            self.pool.start_thread(&mut queue);
        }
        self.threads_to_add = self.threads_to_add.saturating_sub(1);
        self.pool.update_demand(&queue);
        if queue.idle > 0 {
            self.pool.changed.notify_one();
        }
        Ok(())
    }

    fn look_at_clock(&mut self) -> Result<()> {
        let threads = self.pool.threads.load(Relaxed);
        let has_room = threads < self.pool.most_threads.load(Relaxed);
        let load = match threads < self.pool.cores {
            _ if !has_room => Load::Full,
            true => Load::CoreFree,
            false => Load::CoresTaken(self.pool.cores),
        };
        self.threads_to_add =
            self.timer.threads_to_add(load).max(if has_room { self.threads_to_add } else { 0 });
        if self.timer.is_slow() { self.report() } else { Ok(()) }
    }

    fn report(&mut self) -> Result<()> {
        let added = std::mem::take(&mut self.unreported);
        let done = self.pool.entries_done.fetch_add(added, Relaxed) + added;
        let goes_on =
            self.monitor.as_mut().is_none_or(|monitor| self.timer.excluding(|| monitor(done)));
        if goes_on { Ok(()) } else { Err(Error::Cancelled) }
    }

    /// `None` once every thread is idle.
    fn find_job(&mut self) -> Result<Option<Job>> {
        let pool = self.pool;
        let mut queue = pool.queue();
        queue.idle += 1;
        loop {
            if let Some(&reason) = pool.stop.get() {
                return Err(reason);
            }
            let job = queue.jobs.pop();
            queue.idle -= usize::from(job.is_some());
            pool.update_demand(&queue);
            if job.is_some() {
                return Ok(job);
            } else if queue.idle == pool.threads.load(Relaxed) {
                pool.changed.notify_all();
                return Ok(None);
            } else if self.monitor.is_none() {
                queue = pool.changed.wait(queue).unwrap_or_else(PoisonError::into_inner);
            } else {
                drop(pool.changed.wait_timeout(queue, IDLE_TIME_PER_REPORT));
                self.report()?;
                queue = pool.queue();
            }
            // Idle time says nothing about the file system.
            self.timer.restart();
        }
    }

    /// Runs jobs until none is left. An error or a panic stops every other thread.
    fn serve(&mut self, mut first: Option<Job>) {
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            while let Some(job) =
                first.take().map_or_else(|| self.find_job(), |job| Ok(Some(job)))?
            {
                (self.pool.work)(job, self)?;
            }
            Ok(())
        }));
        self.pool.entries_done.fetch_add(self.unreported, Relaxed);
        if let Err(reason) = *outcome.as_ref().unwrap_or(&Err(Error::Cancelled)) {
            let mut queue = self.pool.queue();
            queue.panic = queue.panic.take().or(outcome.err());
            self.pool.stop.get_or_init(|| reason);
            self.pool.changed.notify_all();
        }
    }
}

/// Runs `work` on `first` and on every job that it offers. All helpers have ended when this
/// returns or unwinds, and a helper's panic goes on in the calling thread.
pub(crate) fn run<Job: Send>(
    context: &mut BulkContext<'_>,
    first: Job,
    work: &Work<'_, Job>,
) -> Result<()> {
    let pool = WorkerPool {
        work,
        cores: context.cores,
        most_threads: AtomicUsize::new(context.threads),
        threads: AtomicUsize::new(1),
        needs_job: AtomicBool::new(false),
        has_idle_thread: AtomicBool::new(false),
        queue: Mutex::new(Queue { jobs: Vec::new(), idle: 0, started: Vec::new(), panic: None }),
        changed: Condvar::new(),
        entries_done: AtomicU64::new(context.entries_done),
        stop: OnceLock::new(),
    };
    Worker::new(&pool, Some(&mut *context.monitor)).serve(Some(first));
    // A helper puts those that it hires on the board before it ends.
    let next_helper = || pool.queue().started.pop();
    std::iter::from_fn(next_helper).for_each(Thread::join);
    context.entries_done = pool.entries_done.load(Relaxed);
    let panic = pool.queue().panic.take();
    if let Some(panic) = panic {
        resume_unwind(panic);
    }
    pool.stop.get().map_or(Ok(()), |&reason| Err(reason))
}
