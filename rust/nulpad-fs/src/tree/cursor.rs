//! A position in a depth-first traversal: the open directories, and the entries still to visit in
//! each. There is no recursion, so depth costs no stack.

use super::ancestors::OpenAncestors;
use crate::base::memory::{Arc, TryGrow};
use crate::base::{Errno, Error, Result, append_path};
use crate::pool::Worker;
use crate::sys::platform::DirectoryReader;
use crate::sys::{Kind, Links, Listing};
use std::ffi::CStr;
use std::os::fd::{BorrowedFd, OwnedFd};

/// How a directory's entries are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ReadMode {
    /// A buffer at a time, in bounded memory.
    Streamed,
    /// All before the first is visited.
    Whole,
    /// All at once, and ordered by name.
    Sorted,
}

#[derive(Clone, Copy)]
pub(super) struct CursorOptions {
    pub read_mode: ReadMode,
    pub links: Links,
    /// How many levels stay open.
    pub window: usize,
}

struct Level<Tag> {
    /// `None` once the directory is read to its end, which it is before it is closed.
    reader: Option<DirectoryReader>,
    listing: Listing,
    /// A failure to report when the level is next visited.
    failure: Option<Error>,
    tag: Tag,
}

impl<Tag> Level<Tag> {
    fn listed(listing: Listing, tag: Tag) -> Self {
        Level { reader: None, listing, failure: None, tag }
    }

    fn read_more(&mut self, directory: Option<BorrowedFd<'_>>) {
        let (Some(reader), Some(directory)) = (&mut self.reader, directory) else {
            unreachable!("a level with a reader is open");
        };
        let more = reader.read(directory, &mut self.listing);
        if more != Ok(true) {
            (self.reader, self.failure) = (None, more.err());
        }
    }

    fn read_to_end(&mut self, directory: Option<BorrowedFd<'_>>) {
        while self.reader.is_some() {
            self.read_more(directory);
        }
    }
}

pub(super) enum Step {
    /// `current` is the next entry.
    Entry,

    /// The deepest directory could not be read, or could not be reopened.
    Failed(Errno),
    Done,
}

/// A position in a tree. Each directory on the way to it carries a `Tag`, which is the caller's
/// own data.
pub(super) struct TreeCursor<Tag> {
    ancestors: OpenAncestors,
    levels: Vec<Level<Tag>>,
    read_mode: ReadMode,
    /// For a cursor that was split off: the path from the root to its first level, and the tags of
    /// the directories on that path.
    prefix: Vec<u8>,
    tags_above: Vec<Tag>,
    /// The buffer of the last directory that was left, reused for the next one.
    spare: Listing,
}

impl<Tag: Clone> TreeCursor<Tag> {
    /// Visits `names` in the root, or all of its entries if that is `None`.
    pub fn new(
        root: Arc<OwnedFd>,
        names: Option<Listing>,
        tag: Tag,
        rules: CursorOptions,
    ) -> Result<Self> {
        let ancestors = OpenAncestors::new(root, rules.window, rules.links)?;
        let mut cursor = Self::on(ancestors, rules.read_mode, Vec::new(), Vec::new());
        cursor.push(names, tag)?;
        Ok(cursor)
    }

    fn on(
        ancestors: OpenAncestors,
        read_mode: ReadMode,
        prefix: Vec<u8>,
        tags_above: Vec<Tag>,
    ) -> Self {
        let spare = Listing::default();
        TreeCursor { ancestors, levels: Vec::new(), read_mode, prefix, tags_above, spare }
    }

    #[inline]
    pub fn advance(&mut self) -> Result<Step> {
        loop {
            let deepest = self.levels.last_mut().expect("the first level stays");
            if let Some(failure) = deepest.failure.take() {
                return Ok(Step::Failed(failure.entry_errno()?));
            } else if deepest.listing.advance() {
                return Ok(Step::Entry);
            } else if deepest.reader.is_some() {
                deepest.listing.clear();
                deepest.read_more(self.ancestors.deepest());
            } else if self.levels.len() == 1 {
                return Ok(Step::Done);
            } else {
                self.leave();
            }
        }
    }

    /// The directory that holds the current entry, the entry's listed type, and its name.
    #[inline]
    pub fn current(&self) -> (BorrowedFd<'_>, Kind, &CStr) {
        let (kind, name) = self.levels[self.levels.len() - 1].listing.current();
        (self.ancestors.deepest().expect("a level with an entry is open"), kind, name)
    }

    /// The depth of the current entry. The root's own entries have depth 1.
    #[inline]
    pub fn depth(&self) -> usize {
        self.tags_above.len() + self.levels.len()
    }

    /// The tag of the deepest directory.
    #[inline]
    pub fn tag(&self) -> &Tag {
        &self.levels[self.levels.len() - 1].tag
    }

    /// The directory that was just entered, and its entries that have been read so far.
    pub fn deepest(&self) -> (BorrowedFd<'_>, &Listing) {
        let directory = self.ancestors.deepest().expect("it was just entered");
        (directory, &self.levels[self.levels.len() - 1].listing)
    }

    /// Its entries and its tag, to be changed.
    pub fn deepest_mut(&mut self) -> (&mut Listing, &mut Tag) {
        let level = self.levels.last_mut().expect("the first level stays");
        (&mut level.listing, &mut level.tag)
    }

    /// The tags of the directories that hold the current entry, innermost first.
    pub fn ancestor_tags(&self) -> impl Iterator<Item = &Tag> {
        self.levels.iter().rev().map(|level| &level.tag).chain(self.tags_above.iter().rev())
    }

    /// Goes into the current entry, which the caller has opened. `names` are as for `new`.
    pub fn enter(&mut self, directory: OwnedFd, names: Option<Listing>, tag: Tag) -> Result<()> {
        if let Some(level) = self.ancestors.next_to_close() {
            self.levels[level].read_to_end(self.ancestors.at(level));
        }
        self.ancestors.enter(directory)?;
        self.push(names, tag)
    }

    fn push(&mut self, names: Option<Listing>, tag: Tag) -> Result<()> {
        self.spare.clear();
        let reader = names.is_none().then(DirectoryReader::default);
        let listing = names.unwrap_or_else(|| std::mem::take(&mut self.spare));
        let mut level = Level { reader, ..Level::listed(listing, tag) };
        if self.read_mode != ReadMode::Streamed {
            level.read_to_end(self.ancestors.deepest());
        }
        if self.read_mode == ReadMode::Sorted {
            level.listing.sort()?;
        }
        self.levels.try_push(level)
    }

    /// Goes up one level. If that level cannot be reopened, its entries are dropped.
    fn leave(&mut self) {
        self.spare = self.levels.pop().expect("there is a level to leave").listing;
        let Err(error) = self.ancestors.leave(|level| self.levels[level].listing.current().1)
        else {
            return;
        };
        let level = self.levels.last_mut().expect("the first level stays");
        level.listing.skip_rest();
        level.failure = Some(error).filter(|error| !error.is_no_longer_a_directory());
    }

    /// Splits off work for another thread: half of the unvisited entries of the shallowest open
    /// directory that has any. The deepest is split only if it has enough to be worth it.
    pub fn split<Job: Send>(&mut self, worker: &Worker<'_, Job>) -> Result<Option<Self>> {
        if worker.is_slow()
            && let share @ Some(_) = self.split_directories()?
        {
            return Ok(share);
        } else if !worker.may_split_directory() {
            return Ok(None);
        }
        let fewest = worker.min_entries_to_split();
        let deepest = self.levels.len() - 1;
        let index = self.ancestors.open_levels().find(|&index| {
            self.levels[index].listing.remaining() >= if index == deepest { fewest } else { 1 }
        });
        index.map(|index| self.share(index, Listing::split_off_half)).transpose()
    }

    /// Splits off only entries that may be directories. That is preferred on a slow file system,
    /// which may serve one directory's requests one at a time.
    fn split_directories(&mut self) -> Result<Option<Self>> {
        let has_some = |&index: &usize| self.levels[index].listing.has_directories();
        let index = self.ancestors.open_levels().find(has_some);
        index.map(|index| self.share(index, Listing::split_off_directories)).transpose()
    }

    fn share(&mut self, index: usize, take: fn(&mut Listing) -> Result<Listing>) -> Result<Self> {
        let mut tags_above = Vec::new();
        tags_above.try_reserve_exact(self.tags_above.len() + index)?;
        let own_tags = self.levels[..index].iter().map(|level| &level.tag);
        tags_above.extend(self.tags_above.iter().chain(own_tags).cloned());
        let (ancestors, prefix) = (self.ancestors.share(index)?, self.path_through(index)?);
        let mut share = Self::on(ancestors, self.read_mode, prefix, tags_above);
        let level = &mut self.levels[index];
        share.levels.try_push(Level::listed(take(&mut level.listing)?, level.tag.clone()))?;
        Ok(share)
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
            append_path(&mut path, level.listing.current().1.to_bytes())?;
        }
        Ok(path)
    }
}
