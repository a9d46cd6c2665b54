//! The names of a directory, packed into one buffer.

use super::attributes::Kind;
use crate::base::{Errno, Result};
use std::ffi::CStr;

const HEADER: usize = 3;

/// Directory records, as Java's `Listing` reads them: a [`Kind`], a `u16` length in native byte
/// order, the name, NUL.
#[derive(Debug, Default)]
pub struct Listing {
    records: Vec<u8>,
    count: usize,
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
        self.count += 1;
        Ok(())
    }

    /// The number of entries.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The records of all entries.
    pub fn records(&self) -> &[u8] {
        &self.records
    }

    /// Each entry's kind and name.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (Kind, &CStr)> {
        let mut rest = self.records();
        std::iter::from_fn(move || {
            let kind = Kind(*rest.first()?);
            let name = CStr::from_bytes_until_nul(&rest[HEADER..]).expect("`push` wrote a NUL");
            rest = &rest[HEADER + name.count_bytes() + 1..];
            Some((kind, name))
        })
    }
}
