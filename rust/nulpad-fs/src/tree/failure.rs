//! Failures that concern one entry of a tree.

use crate::base::{Errno, Result};
use std::sync::OnceLock;

/// Something that went wrong below the root.
#[derive(Debug, PartialEq, Eq)]
pub struct Failure {
    /// Where, relative to the root.
    pub path: Vec<u8>,
    /// Why. `ELOOP` stands for a directory that is its own ancestor.
    pub errno: Errno,
}

/// The first failure that any thread of a call met.
#[derive(Default)]
pub(crate) struct FirstFailure(OnceLock<Failure>);

impl FirstFailure {
    /// Does nothing, and does not build the path, if there is a failure already.
    pub fn record(&self, errno: Errno, path: impl FnOnce() -> Result<Vec<u8>>) -> Result<()> {
        if !self.is_set() {
            let path = path()?;
            self.0.get_or_init(|| Failure { path, errno });
        }
        Ok(())
    }

    pub fn is_set(&self) -> bool {
        self.0.get().is_some()
    }

    pub fn into_inner(self) -> Option<Failure> {
        self.0.into_inner()
    }
}
