//! The paths in a repository's index, in the arrays that Java's `TrackedPaths` describes.

use crate::base::memory::Arc;
use crate::base::{Result, memory};

/// Java: `internal.pattern.TrackedPaths`
mod kinds {
    pub const SUBMODULE: i32 = -3;
}

/// One directory of a repository's tracked paths. A clone shares the arrays.
#[derive(Clone)]
pub struct TrackedPaths {
    arrays: Arc<(Vec<u8>, Vec<i32>)>,
    directory: usize,
}

/// What the index has under a name, other than a directory.
#[derive(PartialEq, Eq)]
pub(super) enum Tracked {
    File,
    Submodule,
}

impl TrackedPaths {
    /// Takes Java's arrays, and starts at the first directory in the table.
    pub fn new(names: Vec<u8>, table: Vec<i32>) -> Result<Self> {
        Ok(TrackedPaths { arrays: memory::share((names, table))?, directory: 0 })
    }

    /// The directory at another position in the table.
    pub fn at(&self, directory: usize) -> Self {
        TrackedPaths { arrays: Arc::clone(&self.arrays), directory }
    }

    pub(super) fn entry(&self, name: &[u8]) -> Option<Tracked> {
        let kind = self.find(name, b"")?;
        Some(if kind == kinds::SUBMODULE { Tracked::Submodule } else { Tracked::File })
    }

    pub(super) fn subdirectory(&self, name: &[u8]) -> Option<Self> {
        self.find(name, b"/").map(|directory| self.at(directory as usize))
    }

    fn find(&self, name: &[u8], ending: &[u8]) -> Option<i32> {
        let (names, table) = &*self.arrays;
        let (entries, _) = table[self.directory + 1..].as_chunks::<3>();
        let entries = &entries[..table[self.directory] as usize];
        let found = entries.binary_search_by(|&[start, end, _]| {
            let known = &names[start as usize..end as usize];
            let (head, rest) = known.split_at(known.len().min(name.len()));
            head.cmp(name).then_with(|| rest.cmp(ending))
        });
        found.ok().map(|at| entries[at][2])
    }
}
