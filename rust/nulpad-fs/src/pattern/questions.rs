//! A traversal's questions about git, which Java answers.
//!
//! Only the calling thread can enter the JVM. So any thread posts its question here and waits, and
//! the calling thread answers all open questions each time that it reports progress.

use super::ignores::Ignores;
use crate::base::memory::{Arc, TryGrow};
use crate::base::{CancelCheck, Result, memory};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How often a waiting thread checks that the call is still going on.
const POLL_INTERVAL: Duration = Duration::from_millis(2);

/// What a traversal asks. Paths start at its root.
pub enum Question {
    /// Which rules apply in the root, before its own `.gitignore`?
    Root,
    /// Is the `.git` in this directory a repository, and what applies then?
    Repository(Vec<u8>),
    /// What are the patterns in this text? It is left out if the JVM's heap has no room for them.
    Patterns(Vec<u8>),
    /// Is the target of this link left out under its own name?
    LinkToFile(Vec<u8>),
    /// The same, and what applies below the target?
    LinkToDirectory(Vec<u8>),
}

/// Java's answer.
pub enum Answer {
    /// The link, or all in the directory, is left out. Java reports any failure that caused it.
    LeftOut,
    /// The rules so far still hold.
    Unchanged,
    /// These rules apply.
    Rules(Ignores),
}

#[derive(Default)]
struct Queue {
    tickets: u64,
    open: Vec<(u64, Question)>,
    answered: Vec<(u64, Answer)>,
}

/// The questions of one traversal. A clone shares them.
#[derive(Clone)]
pub struct Questions(Arc<(Mutex<Queue>, Condvar)>);

impl Questions {
    /// An empty queue.
    pub fn new() -> Result<Self> {
        memory::share(Default::default()).map(Questions)
    }

    /// Answers every open question.
    pub fn answer_all(&self, mut answer: impl FnMut(Question) -> Result<Answer>) -> Result<()> {
        let open = std::mem::take(&mut self.queue().open);
        for (ticket, question) in open {
            let found = answer(question)?;
            self.queue().answered.try_push((ticket, found))?;
            self.0.1.notify_all();
        }
        Ok(())
    }

    /// Posts a question and waits for its answer. `wait` is called meanwhile. On the calling thread
    /// it must lead to [`Questions::answer_all`].
    pub(crate) fn ask(&self, question: Question, wait: CancelCheck<'_>) -> Result<Answer> {
        let mut queue = self.queue();
        queue.tickets += 1;
        let ticket = queue.tickets;
        queue.open.try_push((ticket, question))?;
        drop(queue);
        let position = |queue: &Queue| queue.answered.iter().position(|known| known.0 == ticket);
        loop {
            wait()?;
            let is_open = |queue: &mut Queue| position(queue).is_none();
            let waited = self.0.1.wait_timeout_while(self.queue(), POLL_INTERVAL, is_open);
            let (mut queue, _) = waited.unwrap_or_else(PoisonError::into_inner);
            if let Some(at) = position(&queue) {
                return Ok(queue.answered.swap_remove(at).1);
            }
        }
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
