//! The names of a directory, packed into one buffer.

use super::attributes::Kind;
use crate::base::{Errno, Result};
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
