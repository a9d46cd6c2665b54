//! Threads for one bulk call.
//!
//! The calling thread starts on the whole task alone. A thread that has worked for a while and
//! can split its job hires a helper for the part, as far as [`Pace`] allows. From then on one
//! part is kept on offer beyond those that idle threads wait for. Only the calling thread
//! consults the watch.

use super::growth::{Load, Pace};
use super::thread::{Helper, Task};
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
pub struct Control<'a> {
    threads: usize,
    cores: usize,
    descriptors: usize,
    /// What earlier phases of the call have done.
    entries_done: u64,
    watch: &'a mut dyn FnMut(u64) -> bool,
}

impl<'a> Control<'a> {
    /// At most `limit` threads, the caller's included, and more than `cores` only while they
    /// wait. `watch` is called often on the calling thread with the number of entries done, and
    /// ends the call by returning false.
    pub fn new(limit: Option<usize>, cores: usize, watch: &'a mut dyn FnMut(u64) -> bool) -> Self {
        let descriptors = descriptor_limit();
        let wanted = limit.unwrap_or(cores.max(THREADS_WHILE_WAITING));
        let threads = wanted.min(descriptors / DESCRIPTORS_PER_THREAD).clamp(1, MOST_THREADS);
        Control { threads, cores, descriptors, entries_done: 0, watch }
    }

    /// How many directories of one path a thread may keep open.
    pub(crate) fn window(&self) -> usize {
        window_within(self.descriptors / self.threads)
    }

    /// Consults the watch, for work that the calling thread does outside a crew.
    pub(crate) fn ask(&mut self) -> Result<()> {
        if (self.watch)(self.entries_done) { Ok(()) } else { Err(Error::Cancelled) }
    }

    pub(crate) fn alone(&mut self) -> Control<'_> {
        Control { threads: 1, watch: self.watch, ..*self }
    }
}

type Work<'a, Job> = dyn Fn(Job, &mut Hand<'_, Job>) -> Result<()> + Sync + 'a;

struct Board<Job> {
    offers: Vec<Job>,
    idle: usize,
    helpers: Vec<Helper>,
    panic: Option<Box<dyn Any + Send>>,
}

struct Shared<'a, Job> {
    work: &'a Work<'a, Job>,
    cores: usize,
    /// Lowered when a thread cannot be started.
    most_threads: AtomicUsize,
    /// These three change only while the board is locked.
    threads: AtomicUsize,
    lacks_offer: AtomicBool,
    has_idle_thread: AtomicBool,
    board: Mutex<Board<Job>>,
    changed: Condvar,
    entries_done: AtomicU64,
    /// The first reason to stop.
    stop: OnceLock<Error>,
}

impl<Job: Send> Shared<'_, Job> {
    fn board(&self) -> MutexGuard<'_, Board<Job>> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn note_demand(&self, board: &Board<Job>) {
        let is_shared = self.threads.load(Relaxed) > 1;
        self.lacks_offer.store(is_shared && board.offers.len() <= board.idle, Relaxed);
        self.has_idle_thread.store(board.offers.len() < board.idle, Relaxed);
    }

    fn hire(&self, board: &mut Board<Job>) {
        let threads = self.threads.load(Relaxed);
        if threads >= self.most_threads.load(Relaxed) {
            return;
        }
        #[allow(unsafe_code)]
        // SAFETY: `run` joins every helper on the board before `self` goes.
        match board.helpers.try_reserve(1).ok().and_then(|()| unsafe { Helper::start(self) }) {
            Some(helper) => {
                board.helpers.push(helper);
                self.threads.store(threads + 1, Relaxed);
            }
            // The threads that there are can do all of the work.
            None => self.most_threads.store(threads, Relaxed),
        }
    }
}

impl<Job: Send> Task for Shared<'_, Job> {
    fn run(&self) {
        Hand::new(self, None).serve(None);
    }
}

/// One thread's part in the call.
pub(crate) struct Hand<'a, Job> {
    shared: &'a Shared<'a, Job>,
    pace: Pace,
    unreported: u64,
    /// How many helpers this thread has earned and not yet hired.
    earned: usize,
    /// Only the calling thread has this.
    watch: Option<&'a mut dyn FnMut(u64) -> bool>,
}

impl<'a, Job: Send> Hand<'a, Job> {
    fn new(shared: &'a Shared<'a, Job>, watch: Option<&'a mut dyn FnMut(u64) -> bool>) -> Self {
        let pace = if watch.is_some() { Pace::start() } else { Pace::start_sampling() };
        Hand { shared, pace, unreported: 0, earned: 0, watch }
    }

    /// Counts one entry. An error means that the call is over.
    #[inline]
    pub fn tick(&mut self) -> Result<()> {
        self.unreported += 1;
        if self.pace.is_due() {
            self.look_at_clock()?;
        }
        if self.unreported == ENTRIES_PER_REPORT {
            self.report()?;
        }
        self.shared.stop.get().map_or(Ok(()), |&reason| Err(reason))
    }

    /// The same in the middle of a long entry, which is not counted.
    pub fn pulse(&mut self) -> Result<()> {
        self.report()?;
        self.shared.stop.get().map_or(Ok(()), |&reason| Err(reason))
    }

    /// Whether to split off part of the job and `offer` it.
    #[inline]
    pub fn wants_offer(&self) -> bool {
        self.earned > 0 || self.shared.lacks_offer.load(Relaxed)
    }

    /// Whether entries are taking longer than any in a cache would.
    pub fn is_slow(&self) -> bool {
        self.pace.is_slow()
    }

    /// Whether to divide the entries of one directory. A slow file system may serve those one at a
    /// time, so there the spare offer is left to threads that have whole directories to give.
    pub fn may_divide_directory(&self) -> bool {
        !self.is_slow() || self.earned > 0 || self.shared.has_idle_thread.load(Relaxed)
    }

    /// How many entries are worth handing to another thread.
    pub fn fewest_to_share(&self) -> usize {
        if self.pace.is_slow() { 2 } else { 16 }
    }

    pub fn offer(&mut self, job: Job) -> Result<()> {
        let mut board = self.shared.board();
        board.offers.try_push(job)?;
        if self.earned > 0 && board.offers.len() > board.idle {
            self.shared.hire(&mut board);
        }
        self.earned = self.earned.saturating_sub(1);
        self.shared.note_demand(&board);
        if board.idle > 0 {
            self.shared.changed.notify_one();
        }
        Ok(())
    }

    fn look_at_clock(&mut self) -> Result<()> {
        let threads = self.shared.threads.load(Relaxed);
        let has_room = threads < self.shared.most_threads.load(Relaxed);
        let load = match threads < self.shared.cores {
            _ if !has_room => Load::Full,
            true => Load::CoreFree,
            false => Load::CoresTaken(self.shared.cores),
        };
        self.earned = self.pace.helpers_earned(load).max(if has_room { self.earned } else { 0 });
        if self.pace.is_slow() { self.report() } else { Ok(()) }
    }

    fn report(&mut self) -> Result<()> {
        let added = std::mem::take(&mut self.unreported);
        let done = self.shared.entries_done.fetch_add(added, Relaxed) + added;
        let goes_on = self.watch.as_mut().is_none_or(|watch| self.pace.excluding(|| watch(done)));
        if goes_on { Ok(()) } else { Err(Error::Cancelled) }
    }

    /// `None` once every thread is idle.
    fn find_job(&mut self) -> Result<Option<Job>> {
        let shared = self.shared;
        let mut board = shared.board();
        board.idle += 1;
        loop {
            if let Some(&reason) = shared.stop.get() {
                return Err(reason);
            }
            let job = board.offers.pop();
            board.idle -= usize::from(job.is_some());
            shared.note_demand(&board);
            if job.is_some() {
                return Ok(job);
            } else if board.idle == shared.threads.load(Relaxed) {
                shared.changed.notify_all();
                return Ok(None);
            } else if self.watch.is_none() {
                board = shared.changed.wait(board).unwrap_or_else(PoisonError::into_inner);
            } else {
                drop(shared.changed.wait_timeout(board, IDLE_TIME_PER_REPORT));
                self.report()?;
                board = shared.board();
            }
            // Idle time says nothing about the file system.
            self.pace.restart();
        }
    }

    /// Runs jobs until none is left. An error or a panic stops every other thread.
    fn serve(&mut self, mut first: Option<Job>) {
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            while let Some(job) =
                first.take().map_or_else(|| self.find_job(), |job| Ok(Some(job)))?
            {
                (self.shared.work)(job, self)?;
            }
            Ok(())
        }));
        self.shared.entries_done.fetch_add(self.unreported, Relaxed);
        if let Err(reason) = *outcome.as_ref().unwrap_or(&Err(Error::Cancelled)) {
            let mut board = self.shared.board();
            board.panic = board.panic.take().or(outcome.err());
            self.shared.stop.get_or_init(|| reason);
            self.shared.changed.notify_all();
        }
    }
}

/// Runs `work` on `first` and on every job that it offers. All helpers have ended when this
/// returns or unwinds, and a helper's panic goes on in the calling thread.
pub(crate) fn run<Job: Send>(
    control: &mut Control<'_>,
    first: Job,
    work: &Work<'_, Job>,
) -> Result<()> {
    let shared = Shared {
        work,
        cores: control.cores,
        most_threads: AtomicUsize::new(control.threads),
        threads: AtomicUsize::new(1),
        lacks_offer: AtomicBool::new(false),
        has_idle_thread: AtomicBool::new(false),
        board: Mutex::new(Board { offers: Vec::new(), idle: 0, helpers: Vec::new(), panic: None }),
        changed: Condvar::new(),
        entries_done: AtomicU64::new(control.entries_done),
        stop: OnceLock::new(),
    };
    Hand::new(&shared, Some(&mut *control.watch)).serve(Some(first));
    // A helper puts those that it hires on the board before it ends.
    let next_helper = || shared.board().helpers.pop();
    std::iter::from_fn(next_helper).for_each(Helper::join);
    control.entries_done = shared.entries_done.load(Relaxed);
    let panic = shared.board().panic.take();
    if let Some(panic) = panic {
        resume_unwind(panic);
    }
    shared.stop.get().map_or(Ok(()), |&reason| Err(reason))
}
