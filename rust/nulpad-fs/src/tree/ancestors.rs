//! The directories on the way down a tree, with a bounded number of them open.
//!
//! Only the first and a window of the deepest are open. On the way back a closed one is reopened
//! through its child's `..`, or failing that by names from the first, and used only if it is
//! still the same inode.

use crate::base::memory::{Arc, TryGrow};
use crate::base::{Errno, Error, Result, memory};
use crate::sys::calls::open_directory;
use crate::sys::{Attributes, Identity, Links};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

struct Stop {
    /// `None` outside the window, and when reopening failed.
    directory: Option<Arc<OwnedFd>>,
    /// Recorded when it is closed.
    identity: Identity,
}

pub(super) struct Trail {
    stops: Vec<Stop>,
    /// Stops `1..window_start` are closed.
    window_start: usize,
    window: usize,
    links: Links,
}

impl Trail {
    pub fn new(first: Arc<OwnedFd>, window: usize, links: Links) -> Result<Self> {
        let mut stops = Vec::new();
        stops.try_push(Stop { directory: Some(first), identity: Identity::default() })?;
        Ok(Trail { stops, window_start: 1, window, links })
    }

    /// The directory at `level`, unless it is closed or lost.
    #[inline]
    pub fn at(&self, level: usize) -> Option<BorrowedFd<'_>> {
        self.stops[level].directory.as_deref().map(AsFd::as_fd)
    }

    #[inline]
    pub fn deepest(&self) -> Option<BorrowedFd<'_>> {
        self.at(self.stops.len() - 1)
    }

    /// The levels that are not closed, shallowest first.
    pub fn open_levels(&self) -> impl Iterator<Item = usize> + use<> {
        [0].into_iter().chain(self.window_start..self.stops.len())
    }

    /// The level that the next `enter` will close.
    pub fn next_to_close(&self) -> Option<usize> {
        (self.stops.len() - self.window_start >= self.window).then_some(self.window_start)
    }

    pub fn enter(&mut self, directory: OwnedFd) -> Result<()> {
        if let Some(level) = self.next_to_close() {
            let stop = &mut self.stops[level];
            if let Some(open) = &stop.directory {
                stop.identity = Attributes::of(open.as_fd())?.identity();
            }
            stop.directory = None;
            self.window_start += 1;
        }
        let directory = Some(memory::share(directory)?);
        self.stops.try_push(Stop { directory, identity: Identity::default() })
    }

    /// Goes up one level, which after an error is lost. `name_in` gives the name by which the
    /// trail goes on from a level.
    pub fn leave<'a>(&mut self, name_in: impl Fn(usize) -> &'a CStr) -> Result<()> {
        let child = self.stops.pop().expect("there is a level to leave").directory;
        let level = self.stops.len() - 1;
        if level > 0 && level < self.window_start {
            self.window_start = level;
            self.stops[level].directory = Some(memory::share(self.reopen(child, name_in)?)?);
        }
        Ok(())
    }

    /// A trail of its own that starts at an open level.
    pub fn share(&self, level: usize) -> Result<Self> {
        let first = self.stops[level].directory.clone().ok_or(Errno::NOENT)?;
        Trail::new(first, self.window, self.links)
    }

    fn reopen<'a>(
        &self,
        child: Option<Arc<OwnedFd>>,
        name_in: impl Fn(usize) -> &'a CStr,
    ) -> Result<OwnedFd> {
        let level = self.stops.len() - 1;
        let is_wanted = |open: &OwnedFd| {
            Attributes::of(open.as_fd()).map(|found| found.identity() == self.stops[level].identity)
        };
        let verified = |open: OwnedFd| -> Result<OwnedFd> {
            if is_wanted(&open)? { Ok(open) } else { Err(Error::Os(Errno::NOENT)) }
        };
        // Where a child has its parent's inode number, the number proves nothing about `..`.
        if let Some(child) = child.filter(|child| is_wanted(child) == Ok(false))
            && let Ok(parent) = open_directory(child.as_fd(), c"..", Links::Keep).and_then(verified)
        {
            return Ok(parent);
        }
        let step = |from: BorrowedFd<'_>, level| open_directory(from, name_in(level), self.links);
        let second = step(self.at(0).expect("the first level is open"), 0)?;
        verified((1..level).try_fold(second, |from, level| step(from.as_fd(), level))?)
    }
}
