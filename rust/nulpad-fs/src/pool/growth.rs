//! Deciding when to add a thread. The measure is time and not a count of entries, because an entry
//! takes a microsecond in the page cache and milliseconds over a network.

use super::thread::Usage;
use std::time::{Duration, Instant};

/// Several times what starting and joining a thread costs.
const WORK_PER_THREAD: Duration = Duration::from_micros(300);
/// How long to measure before judging whether a thread is mostly blocked.
const WAITING_SAMPLE: Duration = Duration::from_micros(900);
/// If each thread added only one, a slow file system would need five round trips to reach 32.
const THREADS_PER_SLOW_SAMPLE: usize = 3;
/// No cached entry takes this long.
const SLOW_ENTRY: Duration = Duration::from_micros(200);
const MOST_ENTRIES_PER_CHECK: u32 = 16;

/// Whether there is room for another thread.
pub(super) enum Load {
    CoreFree,
    /// There are as many threads as this number of cores, or more.
    CoresTaken(usize),
    /// The call may have no more threads.
    Full,
}

/// Times one worker's entries.
pub(super) struct GrowthTimer {
    /// Reading the clock for each quick entry would show in the time of a scan.
    entries_per_check: u32,
    entries_until_check: u32,
    last_check: Instant,
    is_slow: bool,
    period_start: Instant,
    usage_at_start: Option<Usage>,
}

impl GrowthTimer {
    pub fn start() -> Self {
        let now = Instant::now();
        GrowthTimer {
            entries_per_check: 1,
            entries_until_check: 1,
            last_check: now,
            is_slow: false,
            period_start: now,
            usage_at_start: None,
        }
    }

    /// For a new thread. It measures blocking from the start, so that one slow entry is enough for
    /// it to add more threads.
    pub fn start_sampling() -> Self {
        GrowthTimer { usage_at_start: Some(Usage::now()), ..GrowthTimer::start() }
    }

    pub fn restart(&mut self) {
        let usage_at_start = self.is_slow.then(Usage::now);
        *self = GrowthTimer { is_slow: self.is_slow, usage_at_start, ..GrowthTimer::start() };
    }

    /// Runs `callback` with the clock stopped: the caller's code is not file system time.
    pub fn excluding<T>(&mut self, callback: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = callback();
        let pause = start.elapsed();
        self.last_check += pause;
        self.period_start += pause;
        result
    }

    /// Counts an entry, and says whether `threads_to_add` must be asked now.
    #[inline]
    pub fn is_due(&mut self) -> bool {
        self.entries_until_check -= 1;
        self.entries_until_check == 0
    }

    pub fn is_slow(&self) -> bool {
        self.is_slow
    }

    /// Reads the clock, and returns how many threads the work since the last addition justifies.
    pub fn threads_to_add(&mut self, load: Load) -> usize {
        let now = Instant::now();
        self.is_slow = now - self.last_check > SLOW_ENTRY * self.entries_per_check;
        self.entries_per_check =
            if self.is_slow { 1 } else { MOST_ENTRIES_PER_CHECK.min(2 * self.entries_per_check) };
        (self.entries_until_check, self.last_check) = (self.entries_per_check, now);

        let period = now - self.period_start;
        let count = match load {
            Load::CoreFree if period >= WORK_PER_THREAD => 1,
            Load::CoresTaken(cores) if period >= WAITING_SAMPLE => {
                let count = if self.is_slow { THREADS_PER_SLOW_SAMPLE } else { 1 };
                if self.has_waited(period, cores) { count } else { 0 }
            }
            _ => return 0,
        };
        self.period_start = now;
        count
    }

    /// Whether this thread slept in the kernel for a good part of the period, with cores to
    /// spare. A thread that merely lost its core to another has not slept.
    fn has_waited(&mut self, period: Duration, cores: usize) -> bool {
        let (now, most) = (Usage::now(), period * 3 / 4);
        self.usage_at_start.replace(now).is_some_and(|before| {
            now.sleeps > before.sleeps
                && now.thread_time.saturating_sub(before.thread_time) < most
                && now.process_time.saturating_sub(before.process_time) < most * cores as u32
        })
    }
}
