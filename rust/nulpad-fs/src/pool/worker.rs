//! The pool, and each thread's handle on it.
//!
//! The code that runs a job calls [`Worker::entry_done`] after each entry. While
//! [`Worker::wants_split`] is true, it splits off part of its job and submits it. Once there are
//! several threads, the queue is kept one job ahead of the idle ones, so that a thread which
//! finishes need not wait.

use super::context::{BulkContext, ProgressMonitor};
use super::growth::{GrowthTimer, Load};
use super::thread::{Task, Thread};
use crate::base::memory::TryGrow;
use crate::base::{Error, Result};
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

const ENTRIES_PER_REPORT: u64 = 64;
const IDLE_TIME_PER_REPORT: Duration = Duration::from_millis(2);

type Work<'a, Job> = dyn Fn(Job, &mut Worker<'_, Job>) -> Result<()> + Sync + 'a;

struct Queue<Job> {
    jobs: Vec<Job>,
    idle: usize,
    started: Vec<Thread>,
    panic: Option<Box<dyn Any + Send>>,
}

/// What the threads of one call share.
pub(crate) struct WorkerPool<'a, Job> {
    work: &'a Work<'a, Job>,
    cores: usize,
    /// Lowered when a thread cannot be started.
    most_threads: AtomicUsize,
    /// These three change only while the queue is locked, and are read without the lock.
    threads: AtomicUsize,
    needs_job: AtomicBool,
    has_idle_thread: AtomicBool,
    queue: Mutex<Queue<Job>>,
    changed: Condvar,
    entries_done: AtomicU64,
    /// The first reason to stop.
    stop: OnceLock<Error>,
}

impl<'a, Job: Send> WorkerPool<'a, Job> {
    /// Runs `work` on `first` and on every job that is submitted. All threads have ended when this
    /// returns or unwinds. A panic on any of them is resumed on the calling thread.
    pub fn run(context: &mut BulkContext<'_>, first: Job, work: &'a Work<'a, Job>) -> Result<()> {
        let pool = WorkerPool {
            work,
            cores: context.cores,
            most_threads: AtomicUsize::new(context.threads),
            threads: AtomicUsize::new(1),
            needs_job: AtomicBool::new(false),
            has_idle_thread: AtomicBool::new(false),
            queue: Mutex::new(Queue {
                jobs: Vec::new(),
                idle: 0,
                started: Vec::new(),
                panic: None,
            }),
            changed: Condvar::new(),
            entries_done: AtomicU64::new(context.entries_done),
            stop: OnceLock::new(),
        };
        Worker::new(&pool, Some(&mut *context.monitor)).serve(Some(first));
        // A thread lists those that it starts before it ends, so this finds them all.
        let next_thread = || pool.queue().started.pop();
        std::iter::from_fn(next_thread).for_each(Thread::join);
        context.entries_done = pool.entries_done.load(Relaxed);
        let panic = pool.queue().panic.take();
        if let Some(panic) = panic {
            resume_unwind(panic);
        }
        pool.stop.get().map_or(Ok(()), |&reason| Err(reason))
    }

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
        // SAFETY: `run` joins every thread in `started` before `self` is dropped.
        match queue.started.try_reserve(1).ok().and_then(|()| unsafe { Thread::start(self) }) {
            Some(thread) => {
                queue.started.push(thread);
                self.threads.store(threads + 1, Relaxed);
            }
            // The existing threads can do all of the work.
            None => self.most_threads.store(threads, Relaxed),
        }
    }
}

impl<Job: Send> Task for WorkerPool<'_, Job> {
    fn thread_main(&self) {
        Worker::new(self, None).serve(None);
    }
}

/// One thread's handle on the pool.
pub(crate) struct Worker<'a, Job> {
    pool: &'a WorkerPool<'a, Job>,
    timer: GrowthTimer,
    unreported: u64,
    /// How many threads the timer has allowed this one to start. Each needs a job to be submitted.
    threads_to_add: usize,
    /// Only the calling thread has this.
    monitor: Option<ProgressMonitor<'a>>,
}

impl<'a, Job: Send> Worker<'a, Job> {
    fn new(pool: &'a WorkerPool<'a, Job>, monitor: Option<ProgressMonitor<'a>>) -> Self {
        let timer =
            if monitor.is_some() { GrowthTimer::start() } else { GrowthTimer::start_sampling() };
        Worker { pool, timer, unreported: 0, threads_to_add: 0, monitor }
    }

    /// Counts one entry. An error means that the call was cancelled or has failed.
    #[inline]
    pub fn entry_done(&mut self) -> Result<()> {
        self.unreported += 1;
        if self.timer.is_due() {
            self.check_timer()?;
        }
        if self.unreported == ENTRIES_PER_REPORT {
            self.report()?;
        }
        self.pool.stop.get().map_or(Ok(()), |&reason| Err(reason))
    }

    /// Reports progress in the middle of a long entry, and fails if the call is over.
    pub fn check_cancelled(&mut self) -> Result<()> {
        self.report()?;
        self.pool.stop.get().map_or(Ok(()), |&reason| Err(reason))
    }

    /// Whether to split off part of the job and `submit` it.
    #[inline]
    pub fn wants_split(&self) -> bool {
        self.threads_to_add > 0 || self.pool.needs_job.load(Relaxed)
    }

    /// Whether entries take longer than cached ones would, as on a network file system.
    pub fn is_slow(&self) -> bool {
        self.timer.is_slow()
    }

    /// Whether to share out the entries of one directory. A slow file system may serve those one at
    /// a time, so there it is done only for a thread that would otherwise have no work.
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

    fn check_timer(&mut self) -> Result<()> {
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
        let continues =
            self.monitor.as_mut().is_none_or(|monitor| self.timer.excluding(|| monitor(done)));
        if continues { Ok(()) } else { Err(Error::Cancelled) }
    }

    /// Waits for a job. `None` once every thread is idle, which means that all work is done.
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
            // Time spent idle must not count as a slow entry.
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
