//! Working through a [`PackedLayout`] on several threads. A copy and a sync share this, and differ
//! only in their [`TreeWriter`].

use super::entry_copier::{CopyOptions, EntryCopier, UnmaskedBits};
use super::layout::{Node, PackedLayout};
use crate::base::memory::TryGrow;
use crate::base::{Errno, Error, Result, memory};
use crate::pool::{BulkContext, Worker, WorkerPool};
use crate::sys::Links;
use crate::tree::ancestors::OpenAncestors;
use crate::tree::failure::FirstFailure;
use crate::write::ContentCopier;
use std::ops::Range;
use std::os::fd::{BorrowedFd, OwnedFd};
use std::sync::atomic::{AtomicU32, Ordering};

/// What a copy or a sync does with each entry.
pub(super) trait TreeWriter: Sync {
    /// Whether the first failure ends the call. Otherwise the other entries are still made.
    const STOPS_AT_FAILURE: bool;

    fn copy_options(&self) -> CopyOptions;

    /// Makes an entry in `parent`, and opens it if it is a directory.
    fn make(
        &self,
        node: Node,
        parent: Directory<'_>,
        copier: &mut EntryCopier<'_>,
    ) -> Result<Option<NewDirectory>>;

    /// Called once for a directory, when no more entries will be made directly in it.
    fn finish(&self, _node: Node, _directory: Directory<'_>) -> Result<()> {
        Ok(())
    }
}

/// A directory that is about to be filled, and for a copy the one that it is filled from.
pub(super) struct NewDirectory {
    pub target: OwnedFd,
    pub source: Option<OwnedFd>,
    pub modes: DirectoryModes,
}

/// The same while it is being filled.
pub(super) struct Directory<'a> {
    pub target: BorrowedFd<'a>,
    pub source: Option<BorrowedFd<'a>>,
    pub modes: &'a mut DirectoryModes,
}

#[derive(Clone, Copy, Default)]
pub(super) struct DirectoryModes {
    /// The permissions that a copy gives the directory once it is full.
    pub when_full: u32,
    pub unmasked: UnmaskedBits,
}

/// One directory on a job's way down.
struct Level {
    node: Node,
    /// The positions of the children that this job has still to make.
    rest: Range<usize>,
    modes: DirectoryModes,
}

/// One thread's part of the layout.
struct Job {
    levels: Vec<Level>,
    target: OpenAncestors,
    source: Option<OpenAncestors>,
}

/// Where to split a job: another thread takes the children of `level` from `position` on.
struct SplitPoint {
    level: usize,
    position: usize,
}

/// What all jobs of one call share.
struct Task<'a, W> {
    writer: &'a W,
    layout: &'a PackedLayout,
    /// For each directory, how often its entries were split off to a job that is still running.
    /// The job that finds 0 when it leaves the directory is the last, and finishes it.
    splits: Vec<AtomicU32>,
    failure: &'a FirstFailure,
}

/// Makes all below the layout's root. The first failure goes to `failure`.
pub(super) fn write_tree<W: TreeWriter>(
    context: &mut BulkContext<'_>,
    writer: &W,
    layout: &PackedLayout,
    root: NewDirectory,
    failure: &FirstFailure,
) -> Result<()> {
    // A copy keeps two trees open, so each gets half of the window.
    let window = (context.window() / (1 + usize::from(root.source.is_some()))).max(2);
    let ancestors = |first| OpenAncestors::new(memory::share(first)?, window, Links::Keep);
    let node = PackedLayout::ROOT;
    let first = Level { node, rest: layout.children(node), modes: root.modes };
    let whole = Job {
        levels: memory::collect([first].into_iter())?,
        target: ancestors(root.target)?,
        source: root.source.map(ancestors).transpose()?,
    };
    let splits = memory::collect((0..layout.len()).map(|_| AtomicU32::new(0)))?;
    let task = Task { writer, layout, splits, failure };
    match WorkerPool::run(context, whole, &|job, worker| task.work(job, worker)) {
        // A job returned its failure only to stop the other threads. It is recorded already.
        Err(Error::Os(_)) if failure.is_set() => Ok(()),
        outcome => outcome,
    }
}

impl<W: TreeWriter> Task<'_, W> {
    fn work(&self, mut job: Job, worker: &mut Worker<'_, Job>) -> Result<()> {
        let (options, contents) = (self.writer.copy_options(), &mut ContentCopier::default());
        while let Some(level) = job.levels.last_mut() {
            let (directory, next) = (level.node, level.rest.next());
            let node = next.map_or(directory, |position| self.layout.child_at(position));
            let outcome = if next.is_some() {
                let check_cancelled = &mut || worker.check_cancelled();
                self.make(&mut job, node, &mut EntryCopier { options, contents, check_cancelled })
            } else {
                self.leave(&mut job, node)
            };
            if let Err(error) = outcome {
                self.failure.record(error.entry_errno()?, || self.layout.path(node))?;
                if W::STOPS_AT_FAILURE {
                    return Err(error);
                }
            }
            if next.is_some() {
                worker.entry_done()?;
            }
            while worker.wants_split()
                && let Some(point) = self.find_split(&job, worker)
            {
                worker.submit(self.split(&mut job, point)?)?;
            }
        }
        Ok(())
    }

    fn make(&self, job: &mut Job, node: Node, copier: &mut EntryCopier<'_>) -> Result<()> {
        if let Some(new) = self.writer.make(node, job.directory()?, copier)? {
            let rest = self.layout.children(node);
            job.target.enter(new.target)?;
            job.levels.try_push(Level { node, rest, modes: new.modes })?;
            if let Some((ancestors, source)) = job.source.as_mut().zip(new.source) {
                ancestors.enter(source)?;
            }
        }
        Ok(())
    }

    /// Leaves the job's deepest directory, which is `node`.
    fn leave(&self, job: &mut Job, node: Node) -> Result<()> {
        let finished = match self.splits[node].fetch_sub(1, Ordering::AcqRel) {
            0 => job.directory().and_then(|directory| self.writer.finish(node, directory)),
            _ => Ok(()),
        };
        job.levels.pop();
        if job.levels.is_empty() {
            return finished;
        }
        let name_in = |level: usize| self.layout.name(job.levels[level + 1].node);
        let mut trees = job.source.iter_mut().chain([&mut job.target]);
        finished.and(trees.try_for_each(|ancestors| ancestors.leave(name_in)))
    }

    /// Halves the shallowest open directory that has entries left, as `TreeCursor::split` does. On
    /// a slow file system, whole subdirectories are shared first.
    fn find_split(&self, job: &Job, worker: &Worker<'_, Job>) -> Option<SplitPoint> {
        let (count, fewest) = (job.levels.len(), worker.min_entries_to_split());
        let rest = |level: usize| job.levels[level].rest.clone();
        let levels = || {
            job.target.open_levels().take_while(|&level| level < count).filter(|&level| {
                job.target.at(level).is_some()
                    && rest(level).len() >= if level + 1 == count { fewest } else { 1 }
            })
        };
        let halve = |level, part: Range<usize>| {
            (!part.is_empty())
                .then(|| SplitPoint { level, position: part.start.midpoint(part.end) })
        };
        if worker.is_slow()
            && let point @ Some(_) =
                levels().find_map(|level| halve(level, self.layout.branches_in(rest(level))))
        {
            return point;
        } else if !worker.may_split_directory() {
            return None;
        }
        levels().find_map(|level| halve(level, rest(level)))
    }

    fn split(&self, job: &mut Job, SplitPoint { level, position }: SplitPoint) -> Result<Job> {
        let kept = &mut job.levels[level];
        let given = Level { rest: position..kept.rest.end, ..*kept };
        kept.rest.end = position;
        self.splits[kept.node].fetch_add(1, Ordering::Relaxed);
        Ok(Job {
            levels: memory::collect([given].into_iter())?,
            target: job.target.share(level)?,
            source: job.source.as_ref().map(|ancestors| ancestors.share(level)).transpose()?,
        })
    }
}

impl Job {
    /// The deepest directory. `ENOENT` if it could not be reopened.
    fn directory(&mut self) -> Result<Directory<'_>> {
        let modes = &mut self.levels.last_mut().expect("a job with work has a level").modes;
        let source =
            self.source.as_ref().map(|open| open.deepest().ok_or(Errno::NOENT)).transpose()?;
        Ok(Directory { target: self.target.deepest().ok_or(Errno::NOENT)?, source, modes })
    }
}
