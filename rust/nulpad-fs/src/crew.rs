//! Threads for one bulk call.
//!
//! The calling thread starts on the whole task alone, and adds helpers one by one as the work
//! proves large. Each thread keeps part of its job on offer in its own work-stealing queue, and
//! splits off another part when that one is taken. Only the calling thread consults the watch.

use crate::{Error, Result, memory};
use crossbeam_deque::{Steal, Stealer, Worker};
use rustix::process::{Resource, getrlimit};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

pub(crate) const HELPER_NAME: &str = "nulpad-helper";
const HELPER_STACK: usize = 256 * 1024;
const MOST_THREADS: usize = 64;
/// A call adds a thread only if the descriptor limit allows this many for each.
const DESCRIPTORS_PER_THREAD: u64 = 16;
/// A helper costs about as much to start as a hundred entries do.
const ENTRIES_PER_HELPER: u64 = 512;
const ENTRIES_PER_REPORT: u64 = 64;

/// How a bulk call may run.
pub struct Control<'a> {
    threads: usize,
    watch: &'a mut dyn FnMut(u64) -> bool,
}

impl<'a> Control<'a> {
    /// Up to `threads` threads, the caller's included. `watch` is called often on the calling
    /// thread with the number of entries done, and ends the call by returning false.
    pub fn new(threads: usize, watch: &'a mut dyn FnMut(u64) -> bool) -> Self {
        let mut threads = threads.clamp(1, MOST_THREADS);
        if threads > 1
            && let Some(limit) = getrlimit(Resource::Nofile).current
        {
            threads = threads.min((limit / DESCRIPTORS_PER_THREAD).max(1) as usize);
        }
        Control { threads, watch }
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    pub(crate) fn alone(&mut self) -> Control<'_> {
        Control { threads: 1, watch: self.watch }
    }
}

type Queue<Job> = Worker<Box<Job>>;
type Work<'a, Job> = dyn Fn(Job, &mut Hand<'_, Job>) -> Result<()> + Sync + 'a;
type Supervise<'a, Job> = dyn FnMut(u64, &mut Option<Queue<Job>>) -> Result<()> + 'a;

struct Shared<Job> {
    stealers: OnceLock<Vec<Stealer<Box<Job>>>>,
    unfinished_jobs: AtomicUsize,
    entries_done: AtomicU64,
    /// The first reason to stop.
    stop: OnceLock<Error>,
    shortages_at_start: usize,
}

/// One thread's part in the call.
pub(crate) struct Hand<'a, Job> {
    shared: &'a Shared<Job>,
    /// `None` while the calling thread works alone.
    queue: Option<Queue<Job>>,
    unreported: u64,
    /// Only the calling thread has this.
    supervise: Option<&'a mut Supervise<'a, Job>>,
}

impl<Job> Hand<'_, Job> {
    /// Counts one entry. An error means that the call is over.
    #[inline]
    pub fn tick(&mut self) -> Result<()> {
        self.unreported += 1;
        if self.unreported == ENTRIES_PER_REPORT {
            self.report()?;
        }
        if memory::shortages() != self.shared.shortages_at_start {
            return Err(Error::OutOfMemory);
        }
        self.shared.stop.get().map_or(Ok(()), |&reason| Err(reason))
    }

    /// Whether to split off part of the job and `offer` it.
    #[inline]
    pub fn wants_offer(&self) -> bool {
        self.queue.as_ref().is_some_and(Worker::is_empty)
    }

    pub fn offer(&self, job: Job) {
        self.shared.unfinished_jobs.fetch_add(1, Ordering::Relaxed);
        self.queue.as_ref().expect("offers follow `wants_offer`").push(Box::new(job));
    }

    fn report(&mut self) -> Result<()> {
        let added = std::mem::take(&mut self.unreported);
        let done = self.shared.entries_done.fetch_add(added, Ordering::Relaxed) + added;
        self.supervise.as_mut().map_or(Ok(()), |supervise| supervise(done, &mut self.queue))
    }

    fn find_job(&mut self) -> Result<Option<Job>> {
        let mut misses = 0;
        while self.shared.unfinished_jobs.load(Ordering::Acquire) > 0 {
            if let Some(&reason) = self.shared.stop.get() {
                return Err(reason);
            }
            let stealers = self.shared.stealers.get().into_iter().flatten();
            let own = self.queue.as_ref().and_then(Worker::pop);
            if let Some(job) = own.or_else(|| stealers.map(Stealer::steal).find_map(Steal::success))
            {
                return Ok(Some(*job));
            }
            misses += 1;
            if misses < 100 {
                thread::yield_now();
            } else {
                thread::sleep(Duration::from_micros(misses.min(2000)));
                self.report()?;
            }
        }
        Ok(None)
    }

    /// Runs jobs until none is left. An error or a panic stops every other thread.
    fn serve(&mut self, mut first: Option<Job>, work: &Work<'_, Job>) -> thread::Result<()> {
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            while let Some(job) =
                first.take().map_or_else(|| self.find_job(), |job| Ok(Some(job)))?
            {
                work(job, self)?;
                self.shared.unfinished_jobs.fetch_sub(1, Ordering::Release);
            }
            Ok(())
        }));
        if let Err(reason) = *outcome.as_ref().unwrap_or(&Err(Error::Cancelled)) {
            self.shared.stop.get_or_init(|| reason);
        }
        outcome.map(drop)
    }
}

/// Runs `work` on `first` and on every job that it offers. All helpers have ended when this
/// returns or unwinds, and a helper's panic goes on in the calling thread.
pub(crate) fn run<Job: Send>(
    control: &mut Control<'_>,
    first: Job,
    work: &Work<'_, Job>,
) -> Result<()> {
    let shared = &Shared {
        stealers: OnceLock::new(),
        unfinished_jobs: AtomicUsize::new(1),
        entries_done: AtomicU64::new(0),
        stop: OnceLock::new(),
        shortages_at_start: memory::shortages(),
    };
    let outcome = thread::scope(|scope| {
        let (mut helpers, mut spare_queues) = (Vec::new(), Vec::new());
        let mut supervise = |done: u64, own_queue: &mut Option<Queue<Job>>| {
            if !(control.watch)(done) {
                return Err(Error::Cancelled);
            }
            if control.threads == 1 || done < (helpers.len() as u64 + 1) * ENTRIES_PER_HELPER {
                return Ok(());
            }
            if own_queue.is_none() {
                spare_queues.extend((0..control.threads).map(|_| Worker::new_lifo()));
                shared.stealers.get_or_init(|| spare_queues.iter().map(Worker::stealer).collect());
                *own_queue = spare_queues.pop();
            }
            if let queue @ Some(_) = spare_queues.pop() {
                let builder =
                    thread::Builder::new().name(HELPER_NAME.into()).stack_size(HELPER_STACK);
                let help = move || {
                    Hand { shared, queue, unreported: 0, supervise: None }.serve(None, work)
                };
                match builder.spawn_scoped(scope, help) {
                    Ok(helper) => helpers.push(helper),
                    // The threads that there are can do all of the work.
                    Err(_) => spare_queues.clear(),
                }
            }
            Ok(())
        };
        let own = Hand { shared, queue: None, unreported: 0, supervise: Some(&mut supervise) }
            .serve(Some(first), work);
        // The scope alone would wait for the closures, but not for the threads.
        let joined = helpers.into_iter().map(|helper| helper.join().and_then(|served| served));
        joined.fold(own, |outcome, helper| outcome.and(helper))
    });
    outcome.unwrap_or_else(|panic| resume_unwind(panic));
    shared.stop.get().map_or(Ok(()), |&reason| Err(reason))
}
