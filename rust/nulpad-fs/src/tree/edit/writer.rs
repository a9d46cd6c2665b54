//! Making a tree from a [`PackedLayout`], by descriptor and on several threads. A copy and a sync differ
//! only in their [`TreeWriter`].

use super::layout::{Node, PackedLayout};
use crate::base::memory::TryGrow;
use crate::base::{Errno, Error, Result, memory};
use crate::pool::{BulkContext, Worker};
use crate::sys::Links;
use crate::tree::Failure;
use crate::tree::ancestors::OpenAncestors;
use crate::write::{CancelCheck, ContentCopier};
use std::ops::Range;
use std::os::fd::{BorrowedFd, OwnedFd};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};

/// A directory that is being filled, and for a copy the one that it is filled from.
pub(super) struct Opened<Note> {
    pub target: OwnedFd,
    pub source: Option<OwnedFd>,
    pub note: Note,
}

/// The same while it is on a trail.
pub(super) struct Site<'a, Note> {
    pub target: BorrowedFd<'a>,
    pub source: Option<BorrowedFd<'a>>,
    pub note: &'a mut Note,
}

/// What one thread brings to an entry.
pub(super) struct Tools<'a> {
    pub copier: &'a mut ContentCopier,
    pub check_cancelled: CancelCheck<'a>,
}

pub(super) trait TreeWriter: Sync {
    /// What is remembered about each directory.
    type Note: Copy + Send;
    const STOPS_AT_FAILURE: bool;

    /// Makes an entry in `site`, and opens it if it is a directory.
    fn make(
        &self,
        node: Node,
        site: Site<'_, Self::Note>,
        tools: Tools<'_>,
    ) -> Result<Option<Opened<Self::Note>>>;

    /// Called once for a directory, when no more entries will be made directly in it.
    fn finish(&self, node: Node, site: Site<'_, Self::Note>) -> Result<()>;
}

struct Frame<Note> {
    node: Node,
    /// The positions of the children that this job has still to make.
    rest: Range<usize>,
    note: Note,
}

struct Job<Note> {
    frames: Vec<Frame<Note>>,
    target: OpenAncestors,
    source: Option<OpenAncestors>,
}

struct Cut {
    level: usize,
    position: usize,
}

struct Run<'a, B> {
    writer: &'a B,
    layout: &'a PackedLayout,
    /// For each directory, how many more jobs than one have a frame of it.
    sharers: Vec<AtomicU32>,
    failure: &'a OnceLock<Failure>,
}

/// Makes all below the plan's root. The first failure goes to `failure`.
pub(super) fn build<B: TreeWriter>(
    context: &mut BulkContext<'_>,
    (writer, layout): (&B, &PackedLayout),
    root: Opened<B::Note>,
    failure: &OnceLock<Failure>,
) -> Result<()> {
    let window = (context.window() / (1 + usize::from(root.source.is_some()))).max(2);
    let ancestors = |first| OpenAncestors::new(memory::share(first)?, window, Links::Keep);
    let first = Frame {
        node: PackedLayout::ROOT,
        rest: layout.children(PackedLayout::ROOT),
        note: root.note,
    };
    let whole = Job {
        frames: memory::collect([first].into_iter())?,
        target: ancestors(root.target)?,
        source: root.source.map(ancestors).transpose()?,
    };
    let sharers = memory::collect((0..layout.len()).map(|_| AtomicU32::new(0)))?;
    let run = Run { writer, layout, sharers, failure };
    match crate::pool::worker::run(context, whole, &|job, worker| run.work(job, worker)) {
        // That is how a failure stopped the others.
        Err(Error::Os(_)) if failure.get().is_some() => Ok(()),
        outcome => outcome,
    }
}

impl<B: TreeWriter> Run<'_, B> {
    fn work(&self, mut job: Job<B::Note>, worker: &mut Worker<'_, Job<B::Note>>) -> Result<()> {
        let mut copier = ContentCopier::default();
        while let Some(frame) = job.frames.last_mut() {
            let (directory, next) = (frame.node, frame.rest.next());
            let node = next.map_or(directory, |position| self.layout.child_at(position));
            let outcome = match next {
                Some(_) => self.make(
                    &mut job,
                    node,
                    Tools {
                        copier: &mut copier,
                        check_cancelled: &mut || worker.check_cancelled(),
                    },
                ),
                None => self.leave(&mut job),
            };
            if let Err(error) = outcome {
                let errno = error.entry_errno()?;
                if self.failure.get().is_none() {
                    let path = self.layout.path(node)?;
                    self.failure.get_or_init(|| Failure { path, errno });
                }
                if B::STOPS_AT_FAILURE {
                    return Err(error);
                }
            }
            if next.is_some() {
                worker.entry_done()?;
            }
            while worker.wants_split()
                && let Some(cut) = self.find_cut(&job, worker)
            {
                worker.submit(self.split(&mut job, cut)?)?;
            }
        }
        Ok(())
    }

    fn make(&self, job: &mut Job<B::Note>, node: Node, tools: Tools<'_>) -> Result<()> {
        if let Some(opened) = self.writer.make(node, job.site()?, tools)? {
            job.target.enter(opened.target)?;
            job.frames.try_push(Frame {
                node,
                rest: self.layout.children(node),
                note: opened.note,
            })?;
            if let Some((ancestors, source)) = job.source.as_mut().zip(opened.source) {
                ancestors.enter(source)?;
            }
        }
        Ok(())
    }

    fn leave(&self, job: &mut Job<B::Note>) -> Result<()> {
        let node = job.frames[job.frames.len() - 1].node;
        let is_last = self.sharers[node].fetch_sub(1, Ordering::AcqRel) == 0;
        let finished = if is_last {
            job.site().and_then(|site| self.writer.finish(node, site))
        } else {
            Ok(())
        };
        job.frames.pop();
        if job.frames.is_empty() {
            return finished;
        }
        let name_in = |level: usize| self.layout.name(job.frames[level + 1].node);
        let left = job
            .source
            .iter_mut()
            .chain([&mut job.target])
            .try_for_each(|ancestors| ancestors.leave(name_in));
        finished.and(left)
    }

    /// A level of the job, and the position from which another thread could take its entries.
    /// Where requests are slow, whole directories go first.
    fn find_cut(&self, job: &Job<B::Note>, worker: &Worker<'_, Job<B::Note>>) -> Option<Cut> {
        let (count, fewest) = (job.frames.len(), worker.min_entries_to_split());
        let rest = |level: usize| job.frames[level].rest.clone();
        let levels = || {
            job.target.open_levels().take_while(|&level| level < count).filter(|&level| {
                job.target.at(level).is_some()
                    && rest(level).len() >= if level + 1 == count { fewest } else { 1 }
            })
        };
        let halve = |level, part: Range<usize>| {
            (!part.is_empty()).then(|| Cut { level, position: part.start.midpoint(part.end) })
        };
        if worker.is_slow()
            && let cut @ Some(_) =
                levels().find_map(|level| halve(level, self.layout.branches_in(rest(level))))
        {
            return cut;
        } else if !worker.may_split_directory() {
            return None;
        }
        levels().find_map(|level| halve(level, rest(level)))
    }

    fn split(&self, job: &mut Job<B::Note>, Cut { level, position }: Cut) -> Result<Job<B::Note>> {
        let frame = &mut job.frames[level];
        let given = Frame { rest: position..frame.rest.end, ..*frame };
        frame.rest.end = position;
        self.sharers[frame.node].fetch_add(1, Ordering::Relaxed);
        Ok(Job {
            frames: memory::collect([given].into_iter())?,
            target: job.target.share(level)?,
            source: job.source.as_ref().map(|ancestors| ancestors.share(level)).transpose()?,
        })
    }
}

impl<Note> Job<Note> {
    /// `ENOENT` if the deepest directory could not be found again.
    fn site(&mut self) -> Result<Site<'_, Note>> {
        let note = &mut self.frames.last_mut().expect("a job with work has a frame").note;
        let source = self
            .source
            .as_ref()
            .map(|ancestors| ancestors.deepest().ok_or(Errno::NOENT))
            .transpose()?;
        Ok(Site { target: self.target.deepest().ok_or(Errno::NOENT)?, source, note })
    }
}
