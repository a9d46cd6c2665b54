//! A depth-first descent with bounded descriptors and no recursion.
//!
//! Only the first level and a window of the deepest ones are open. A level that leaves the
//! window is read to its end and closed. On the way back it is reopened through its child's `..`,
//! or failing that by names from the first level, and used only if it is still the same inode.

use crate::attributes::Identity;
use crate::calls::open_directory;
use crate::memory::TryGrow;
use crate::platform::Reader;
use crate::{Attributes, Errno, Error, Kind, Links, Listing, Result};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::Arc;

/// Fewer entries of the deepest directory are not worth handing to another thread.
const FEWEST_TO_SHARE: usize = 16;

/// How a directory's entries are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    /// A buffer at a time, in bounded memory.
    Streamed,
    /// All before the first is visited, because removing entries can disturb a read.
    Whole,
    /// All at once, and ordered by name.
    Sorted,
}

#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub reading: Reading,
    pub links: Links,
    /// How many threads share the budget of descriptors.
    pub threads: usize,
}

struct Level<Tag> {
    /// `None` outside the window, and when reopening failed.
    directory: Option<Arc<OwnedFd>>,
    /// Recorded when the level is closed.
    identity: Identity,
    /// `None` once the directory is read to its end.
    reader: Option<Reader>,
    listing: Listing,
    /// A failure to report when the level is next visited.
    failure: Option<Error>,
    tag: Tag,
}

impl<Tag> Level<Tag> {
    fn new(directory: Arc<OwnedFd>, reader: Option<Reader>, listing: Listing, tag: Tag) -> Self {
        let identity = Identity::default();
        Level { directory: Some(directory), identity, reader, listing, failure: None, tag }
    }

    fn read_more(&mut self) {
        let (Some(reader), Some(directory)) = (&mut self.reader, &self.directory) else {
            unreachable!("a level with a reader is open");
        };
        let more = reader.read(directory.as_fd(), &mut self.listing);
        if more != Ok(true) {
            (self.reader, self.failure) = (None, more.err());
        }
    }

    fn read_to_end(&mut self) {
        while self.reader.is_some() {
            self.read_more();
        }
    }

    /// Leaves the level open if it could not be recognised again.
    fn close(&mut self) -> Result<()> {
        self.read_to_end();
        if let Some(directory) = &self.directory {
            self.identity = Attributes::of(directory.as_fd())?.identity();
        }
        self.directory = None;
        Ok(())
    }
}

pub(super) enum Step {
    /// `current` is the next entry.
    Entry,
    /// `current` is a directory whose entries have all been visited.
    Left,
    /// The deepest directory could not be read, or not be found again.
    Failed(Errno),
    Done,
}

/// A position in a tree. Each directory on the way to it carries a `Tag` of the user's.
pub(super) struct Descent<Tag> {
    levels: Vec<Level<Tag>>,
    /// Levels `1..window_start` are closed.
    window_start: usize,
    rules: Rules,
    /// The path of the first level from the root, and the tags of the directories above it.
    prefix: Vec<u8>,
    tags_above: Vec<Tag>,
    /// The memory of the last level left, for the next one entered.
    spare: Listing,
}

impl<Tag: Copy> Descent<Tag> {
    pub fn new(root: Arc<OwnedFd>, tag: Tag, rules: Rules) -> Result<Self> {
        let mut descent = Self::starting_at(Vec::new(), Vec::new(), rules);
        descent.push(root, tag)?;
        Ok(descent)
    }

    fn starting_at(prefix: Vec<u8>, tags_above: Vec<Tag>, rules: Rules) -> Self {
        let spare = Listing::default();
        Descent { levels: Vec::new(), window_start: 1, rules, prefix, tags_above, spare }
    }

    #[inline]
    pub fn advance(&mut self) -> Result<Step> {
        loop {
            let deepest = self.levels.last_mut().expect("the first level stays");
            if let Some(failure) = deepest.failure.take() {
                return Ok(Step::Failed(failure.of_entry()?));
            } else if deepest.listing.advance() {
                return Ok(Step::Entry);
            } else if deepest.reader.is_some() {
                deepest.listing.clear();
                deepest.read_more();
            } else if self.levels.len() == 1 {
                return Ok(Step::Done);
            } else if self.leave() {
                return Ok(Step::Left);
            }
        }
    }

    /// The directory that holds the current entry, the entry's listed type, and its name.
    #[inline]
    pub fn current(&self) -> (BorrowedFd<'_>, Kind, &CStr) {
        let deepest = &self.levels[self.levels.len() - 1];
        let (kind, name) = deepest.listing.current();
        (deepest.directory.as_ref().expect("a level with an entry is open").as_fd(), kind, name)
    }

    /// The depth of the current entry. The root's own entries have depth 1.
    #[inline]
    pub fn depth(&self) -> usize {
        self.tags_above.len() + self.levels.len()
    }

    /// The tags of the directories that hold the current entry, innermost first.
    #[inline]
    pub fn ancestors(&self) -> impl Iterator<Item = Tag> {
        self.levels.iter().rev().map(|level| level.tag).chain(self.tags_above.iter().rev().copied())
    }

    /// Goes into the current entry, which `directory` is.
    pub fn enter(&mut self, directory: OwnedFd, tag: Tag) -> Result<()> {
        let window = (48 / self.rules.threads).clamp(2, 24);
        if self.levels.len() - self.window_start >= window {
            self.levels[self.window_start].close()?;
            self.window_start += 1;
        }
        self.push(Arc::new(directory), tag)
    }

    fn push(&mut self, directory: Arc<OwnedFd>, tag: Tag) -> Result<()> {
        let mut listing = std::mem::take(&mut self.spare);
        listing.clear();
        let mut level = Level::new(directory, Some(Reader::default()), listing, tag);
        if self.rules.reading != Reading::Streamed {
            level.read_to_end();
        }
        if self.rules.reading == Reading::Sorted {
            level.listing.sort()?;
        }
        self.levels.try_push(level)
    }

    /// Goes up one level. False if that level is lost.
    fn leave(&mut self) -> bool {
        let child = self.levels.pop().expect("there is a level to leave");
        self.spare = child.listing;
        let deepest = self.levels.len() - 1;
        if deepest == 0 || deepest >= self.window_start {
            return self.levels[deepest].directory.is_some();
        }
        self.window_start = deepest;
        let reopened = self.reopen(child.directory);
        let level = &mut self.levels[deepest];
        match reopened {
            Ok(directory) => level.directory = Some(Arc::new(directory)),
            Err(error) => {
                level.listing.skip_rest();
                level.failure = Some(error).filter(|error| !error.is_no_longer_a_directory());
            }
        }
        level.directory.is_some()
    }

    fn reopen(&self, child: Option<Arc<OwnedFd>>) -> Result<OwnedFd> {
        let (wanted, above) = self.levels.split_last().expect("there is a level to reopen");
        let verified = |directory: OwnedFd| match Attributes::of(directory.as_fd())?.identity() {
            identity if identity == wanted.identity => Ok(directory),
            _ => Err(Error::Os(Errno::NOENT)),
        };
        let parent = child.map(|child| open_directory(child.as_fd(), c"..", Links::Keep));
        if let Some(Ok(directory)) = parent.map(|parent| parent.and_then(verified)) {
            return Ok(directory);
        }
        let first = above[0].directory.as_ref().expect("the first level is open");
        let step = |from: BorrowedFd<'_>, level: &Level<Tag>| {
            open_directory(from, level.listing.current().1, self.rules.links)
        };
        let second = step(first.as_fd(), &above[0])?;
        verified(above[1..].iter().try_fold(second, |from, level| step(from.as_fd(), level))?)
    }

    /// Splits off half of the unvisited entries of the shallowest open directory that has some.
    pub fn split(&mut self) -> Result<Option<Self>> {
        let count = self.levels.len();
        let Some(index) = [0].into_iter().chain(self.window_start..count).find(|&index| {
            let fewest = if index == count - 1 { FEWEST_TO_SHARE } else { 1 };
            self.levels[index].listing.remaining() >= fewest
        }) else {
            return Ok(None);
        };
        let mut tags_above = Vec::new();
        tags_above.try_extend(&self.tags_above)?;
        self.levels[..index].iter().try_for_each(|level| tags_above.try_push(level.tag))?;
        let mut share = Self::starting_at(self.path_through(index)?, tags_above, self.rules);
        let level = &mut self.levels[index];
        let directory = level.directory.clone().expect("a level with an entry is open");
        let half = level.listing.split_off_half()?;
        share.levels.try_push(Level::new(directory, None, half, level.tag))?;
        Ok(Some(share))
    }

    /// The current entry's path from the root.
    pub fn entry_path(&self) -> Result<Vec<u8>> {
        self.path_through(self.levels.len())
    }

    /// The deepest directory's path from the root, which is empty for the root itself.
    pub fn directory_path(&self) -> Result<Vec<u8>> {
        self.path_through(self.levels.len() - 1)
    }

    fn path_through(&self, levels: usize) -> Result<Vec<u8>> {
        let mut path = Vec::new();
        path.try_extend(&self.prefix)?;
        for level in &self.levels[..levels] {
            if !path.is_empty() {
                path.try_push(b'/')?;
            }
            path.try_extend(level.listing.current().1.to_bytes())?;
        }
        Ok(path)
    }
}
