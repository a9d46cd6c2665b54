//! The names of a directory, packed into one buffer.

use super::attributes::Kind;
use crate::base::memory::TryGrow;
use crate::base::{Errno, Result, memory};
use std::ffi::CStr;

const HEADER: usize = 3;

/// A queue of directory records: a [`Kind`], a `u16` length in native byte order, the name, NUL.
#[derive(Debug, Default)]
pub struct Listing {
    records: Vec<u8>,
    /// Where the record that `advance` last moved to starts.
    current: usize,
    next: usize,
    remaining: usize,
    /// How many of the remaining entries may be directories.
    directories: usize,
}

fn may_be_directory(record: &[u8]) -> bool {
    matches!(Kind(record[0]), Kind::DIRECTORY | Kind::UNKNOWN)
}

impl Listing {
    /// Appends an entry, unless it is `.` or `..`.
    #[inline]
    pub fn push(&mut self, kind: Kind, name: &CStr) -> Result<()> {
        if matches!(name.to_bytes(), b"." | b"..") {
            return Ok(());
        }
        let len = u16::try_from(name.count_bytes()).map_err(|_| Errno::NAMETOOLONG)?;
        let [first, second] = len.to_ne_bytes();
        self.records.try_reserve((HEADER + name.count_bytes() + 1).max(512))?;
        self.records.extend_from_slice(&[kind.0, first, second]);
        self.records.extend_from_slice(name.to_bytes_with_nul());
        self.remaining += 1;
        self.directories += usize::from(may_be_directory(&[kind.0]));
        Ok(())
    }

    /// How many entries `advance` has still to visit.
    #[inline]
    pub fn remaining(&self) -> usize {
        self.remaining
    }

    /// Whether the file system left out the kind of one of the remaining entries.
    pub fn lacks_a_kind(&self) -> bool {
        self.each_remaining().any(|record| Kind(record[0]) == Kind::UNKNOWN)
    }

    /// Whether one of the remaining entries may be a directory.
    pub fn has_directories(&self) -> bool {
        self.directories > 0
    }

    /// The names of the remaining entries.
    pub fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.each_remaining().map(|record| &record[HEADER..record.len() - 1])
    }

    /// Whether one of the remaining entries has this name.
    pub fn holds(&self, name: &CStr) -> bool {
        self.names().any(|known| known == name.to_bytes())
    }

    /// The records of the remaining entries.
    pub fn remaining_records(&self) -> &[u8] {
        &self.records[self.next..]
    }

    /// Moves to the next entry, if there is one.
    #[inline]
    pub fn advance(&mut self) -> bool {
        if self.remaining == 0 {
            return false;
        }
        self.current = self.next;
        self.next = self.end_of(self.current);
        self.remaining -= 1;
        self.directories -= usize::from(may_be_directory(&self.records[self.current..]));
        true
    }

    /// The entry that `advance` last moved to.
    #[inline]
    #[allow(unsafe_code)]
    pub fn current(&self) -> (Kind, &CStr) {
        let name = &self.records[self.current + HEADER..self.next];
        // SAFETY: `current..next` is one record (an empty range panics above), and `push` wrote
        // a `CStr` after its header.
        (Kind(self.records[self.current]), unsafe { CStr::from_bytes_with_nul_unchecked(name) })
    }

    /// Forgets every entry, and keeps the memory.
    pub fn clear(&mut self) {
        self.records.clear();
        (self.current, self.next, self.remaining, self.directories) = (0, 0, 0, 0);
    }

    /// Drops the remaining entries, and keeps the current one.
    pub fn skip_rest(&mut self) {
        self.records.truncate(self.next);
        (self.remaining, self.directories) = (0, 0);
    }

    /// Moves the later half of the remaining entries, rounded up, to a new listing.
    pub fn split_off_half(&mut self) -> Result<Listing> {
        let kept = self.remaining / 2;
        let middle = (0..kept).fold(self.next, |start, _| self.end_of(start));
        let mut half = Listing { remaining: self.remaining - kept, ..Listing::default() };
        half.records.try_extend(&self.records[middle..])?;
        self.records.truncate(middle);
        self.remaining = kept;
        half.directories = half.each_remaining().filter(|record| may_be_directory(record)).count();
        self.directories -= half.directories;
        Ok(half)
    }

    /// Moves half of the remaining entries that may be directories, rounded up, to a new listing.
    pub fn split_off_directories(&mut self) -> Result<Listing> {
        let (mut given, mut kept, mut gives) = (Listing::default(), Vec::new(), false);
        for record in self.each_remaining() {
            gives ^= may_be_directory(record);
            if may_be_directory(record) && gives {
                given.records.try_extend(record)?;
                given.remaining += 1;
            } else {
                kept.try_extend(record)?;
            }
        }
        self.records.truncate(self.next);
        self.records.extend_from_slice(&kept);
        given.directories = given.remaining;
        self.remaining -= given.remaining;
        self.directories -= given.remaining;
        Ok(given)
    }

    /// Orders the remaining entries by the bytes of their names.
    pub fn sort(&mut self) -> Result<()> {
        let mut records = memory::collect(self.each_remaining())?;
        records.sort_unstable_by_key(|record| &record[HEADER..]);
        let mut sorted = Vec::new();
        records.into_iter().try_for_each(|record| sorted.try_extend(record))?;
        self.records[self.next..].copy_from_slice(&sorted);
        Ok(())
    }

    fn each_remaining(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        let mut start = self.next;
        (0..self.remaining).map(move |_| {
            let record = &self.records[start..self.end_of(start)];
            start += record.len();
            record
        })
    }

    #[inline]
    fn end_of(&self, start: usize) -> usize {
        let len = u16::from_ne_bytes([self.records[start + 1], self.records[start + 2]]);
        start + HEADER + usize::from(len) + 1
    }
}
