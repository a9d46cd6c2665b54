//! A depth-first descent with no recursion: a [`Trail`], and the entries still to visit on it.

use super::ancestors::Trail;
use crate::base::memory::{Arc, TryGrow};
use crate::base::{Errno, Error, Result, append_path};
use crate::pool::Hand;
use crate::sys::platform::Reader;
use crate::sys::{Kind, Links, Listing};
use std::ffi::CStr;
use std::os::fd::{BorrowedFd, OwnedFd};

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
    /// How many levels stay open.
    pub window: usize,
}

struct Level<Tag> {
    /// `None` once the directory is read to its end, which it is before it is closed.
    reader: Option<Reader>,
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
    /// `current` is a directory whose entries have all been visited.
    Left,
    /// The deepest directory could not be read, or not be found again.
    Failed(Errno),
    Done,
}

/// A position in a tree. Each directory on the way to it carries a `Tag` of the user's.
pub(super) struct Descent<Tag> {
    trail: Trail,
    levels: Vec<Level<Tag>>,
    reading: Reading,
    /// The path of the first level from the root, and the tags of the directories above it.
    prefix: Vec<u8>,
    tags_above: Vec<Tag>,
    /// The memory of the last level left, for the next one entered.
    spare: Listing,
}

impl<Tag: Clone> Descent<Tag> {
    /// Visits `names` in the root, or without them all that it lists.
    pub fn new(root: Arc<OwnedFd>, names: Option<Listing>, tag: Tag, rules: Rules) -> Result<Self> {
        let trail = Trail::new(root, rules.window, rules.links)?;
        let mut descent = Self::on(trail, rules.reading, Vec::new(), Vec::new());
        descent.push(names, tag)?;
        Ok(descent)
    }

    fn on(trail: Trail, reading: Reading, prefix: Vec<u8>, tags_above: Vec<Tag>) -> Self {
        let spare = Listing::default();
        Descent { trail, levels: Vec::new(), reading, prefix, tags_above, spare }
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
                deepest.read_more(self.trail.deepest());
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
        let (kind, name) = self.levels[self.levels.len() - 1].listing.current();
        (self.trail.deepest().expect("a level with an entry is open"), kind, name)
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

    /// The deepest directory, its entries that are still to be visited, and its tag.
    pub fn deepest(&mut self) -> (BorrowedFd<'_>, &mut Listing, &mut Tag) {
        let level = self.levels.last_mut().expect("the first level stays");
        (self.trail.deepest().expect("it was just entered"), &mut level.listing, &mut level.tag)
    }

    /// The tags of the directories that hold the current entry, innermost first.
    pub fn ancestors(&self) -> impl Iterator<Item = &Tag> {
        self.levels.iter().rev().map(|level| &level.tag).chain(self.tags_above.iter().rev())
    }

    /// Goes into the current entry, which `directory` is. `names` are as for the root.
    pub fn enter(&mut self, directory: OwnedFd, names: Option<Listing>, tag: Tag) -> Result<()> {
        if let Some(level) = self.trail.next_to_close() {
            self.levels[level].read_to_end(self.trail.at(level));
        }
        self.trail.enter(directory)?;
        self.push(names, tag)
    }

    fn push(&mut self, names: Option<Listing>, tag: Tag) -> Result<()> {
        self.spare.clear();
        let reader = names.is_none().then(Reader::default);
        let listing = names.unwrap_or_else(|| std::mem::take(&mut self.spare));
        let mut level = Level { reader, ..Level::listed(listing, tag) };
        if self.reading != Reading::Streamed {
            level.read_to_end(self.trail.deepest());
        }
        if self.reading == Reading::Sorted {
            level.listing.sort()?;
        }
        self.levels.try_push(level)
    }

    /// Goes up one level. False if that level is lost.
    fn leave(&mut self) -> bool {
        self.spare = self.levels.pop().expect("there is a level to leave").listing;
        let Err(error) = self.trail.leave(|level| self.levels[level].listing.current().1) else {
            return true;
        };
        let level = self.levels.last_mut().expect("the first level stays");
        level.listing.skip_rest();
        level.failure = Some(error).filter(|error| !error.is_no_longer_a_directory());
        false
    }

    /// Splits off half of the unvisited entries of the shallowest open directory that has some,
    /// which for the deepest means enough to be worth it.
    pub fn split<Job: Send>(&mut self, hand: &Hand<'_, Job>) -> Result<Option<Self>> {
        if hand.is_slow()
            && let share @ Some(_) = self.split_directories()?
        {
            return Ok(share);
        } else if !hand.may_divide_directory() {
            return Ok(None);
        }
        let fewest = hand.fewest_to_share();
        let deepest = self.levels.len() - 1;
        let index = self.trail.open_levels().find(|&index| {
            self.levels[index].listing.remaining() >= if index == deepest { fewest } else { 1 }
        });
        index.map(|index| self.share(index, Listing::split_off_half)).transpose()
    }

    /// Splits off only entries that may be directories. Where requests are slow that comes
    /// first, since a file system may serve those within one directory one at a time.
    pub fn split_directories(&mut self) -> Result<Option<Self>> {
        let has_some = |&index: &usize| self.levels[index].listing.has_branches();
        let index = self.trail.open_levels().find(has_some);
        index.map(|index| self.share(index, Listing::split_off_branches)).transpose()
    }

    fn share(&mut self, index: usize, take: fn(&mut Listing) -> Result<Listing>) -> Result<Self> {
        let mut tags_above = Vec::new();
        tags_above.try_reserve_exact(self.tags_above.len() + index)?;
        let own_tags = self.levels[..index].iter().map(|level| &level.tag);
        tags_above.extend(self.tags_above.iter().chain(own_tags).cloned());
        let (trail, prefix) = (self.trail.share(index)?, self.path_through(index)?);
        let mut share = Self::on(trail, self.reading, prefix, tags_above);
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
