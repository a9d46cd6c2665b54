//! The directories from the root of a tree down to the current one, of which few stay open.
//!
//! A tree can be deeper than the descriptor limit. So only the first level and a *window* of the
//! deepest levels are open. On the way back up, a closed directory is reopened through its child's
//! `..`, or else by names from the first level. It is used only if it is still the same inode.

use crate::base::memory::{Arc, TryGrow};
use crate::base::{Errno, Error, Result, memory};
use crate::sys::{Attributes, FileId, Links, open_directory};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

struct Ancestor {
    /// `None` outside the window, and when reopening failed.
    directory: Option<Arc<OwnedFd>>,
    /// Recorded when it is closed.
    file_id: FileId,
}

pub(super) struct OpenAncestors {
    levels: Vec<Ancestor>,
    /// Levels `1..window_start` are closed.
    window_start: usize,
    window: usize,
    links: Links,
}

impl OpenAncestors {
    pub fn new(first: Arc<OwnedFd>, window: usize, links: Links) -> Result<Self> {
        let mut levels = Vec::new();
        levels.try_push(Ancestor { directory: Some(first), file_id: FileId::default() })?;
        Ok(OpenAncestors { levels, window_start: 1, window, links })
    }

    /// The directory at `level`, unless it is closed.
    #[inline]
    pub fn at(&self, level: usize) -> Option<BorrowedFd<'_>> {
        self.levels[level].directory.as_deref().map(AsFd::as_fd)
    }

    #[inline]
    pub fn deepest(&self) -> Option<BorrowedFd<'_>> {
        self.at(self.levels.len() - 1)
    }

    /// The levels that are not closed, shallowest first.
    pub fn open_levels(&self) -> impl Iterator<Item = usize> + use<> {
        [0].into_iter().chain(self.window_start..self.levels.len())
    }

    /// The level that the next `enter` will close.
    pub fn next_to_close(&self) -> Option<usize> {
        (self.levels.len() - self.window_start >= self.window).then_some(self.window_start)
    }

    pub fn enter(&mut self, directory: OwnedFd) -> Result<()> {
        if let Some(level) = self.next_to_close() {
            let ancestor = &mut self.levels[level];
            if let Some(open) = &ancestor.directory {
                ancestor.file_id = Attributes::of(open.as_fd())?.file_id();
            }
            ancestor.directory = None;
            self.window_start += 1;
        }
        let directory = Some(memory::share(directory)?);
        self.levels.try_push(Ancestor { directory, file_id: FileId::default() })
    }

    /// Goes up one level. After an error that level stays closed. `name_in(level)` is the name of
    /// the next directory down from `level`.
    pub fn leave<'a>(&mut self, name_in: impl Fn(usize) -> &'a CStr) -> Result<()> {
        let child = self.levels.pop().expect("there is a level to leave").directory;
        let level = self.levels.len() - 1;
        if level > 0 && level < self.window_start {
            self.window_start = level;
            self.levels[level].directory = Some(memory::share(self.reopen(child, name_in)?)?);
        }
        Ok(())
    }

    /// A new chain for another thread, which starts at one of the open levels.
    pub fn share(&self, level: usize) -> Result<Self> {
        let first = self.levels[level].directory.clone().ok_or(Errno::NOENT)?;
        OpenAncestors::new(first, self.window, self.links)
    }

    fn reopen<'a>(
        &self,
        child: Option<Arc<OwnedFd>>,
        name_in: impl Fn(usize) -> &'a CStr,
    ) -> Result<OwnedFd> {
        let level = self.levels.len() - 1;
        let is_wanted = |open: &OwnedFd| {
            Attributes::of(open.as_fd()).map(|found| found.file_id() == self.levels[level].file_id)
        };
        let verified = |open: OwnedFd| -> Result<OwnedFd> {
            if is_wanted(&open)? { Ok(open) } else { Err(Error::Os(Errno::NOENT)) }
        };
        // If the child has its parent's inode number, that number cannot verify `..`.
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
