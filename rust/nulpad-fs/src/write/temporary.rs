//! A file that is made under a random name, and gets its real one by a rename.

use crate::base::{Errno, Error, Result, StackCString};
use crate::sys::calls;
use crate::sys::calls::RenameFlags;
use std::ffi::CStr;
use std::hash::BuildHasher;
use std::os::fd::BorrowedFd;
use std::time::SystemTime;

/// Removed when it is dropped, unless it was renamed.
pub(crate) struct TempFile<'a> {
    dir: BorrowedFd<'a>,
    name: StackCString<32>,
}

impl<'a> TempFile<'a> {
    /// Calls `make` with fresh names until one is not taken.
    pub fn make<T>(
        dir: BorrowedFd<'a>,
        mut make: impl FnMut(&CStr) -> Result<T>,
    ) -> Result<(Self, T)> {
        for _ in 0..100 {
            let name = Self::fresh_name()?;
            match make(name.as_c_str()) {
                Err(Error::Os(Errno::EXIST)) => {}
                made => return made.map(|made| (TempFile { dir, name }, made)),
            }
        }
        Err(Errno::EXIST.into())
    }

    pub fn fresh_name() -> Result<StackCString<32>> {
        let number = foldhash::quality::RandomState::default()
            .hash_one((SystemTime::now(), std::process::id()));
        StackCString::new(format_args!(".nulpad-{number:016x}.tmp"))
    }

    /// Cancels the removal, once the file has been renamed.
    pub fn keep(self) {
        std::mem::forget(self);
    }

    pub fn name(&self) -> &CStr {
        self.name.as_c_str()
    }

    pub fn rename(self, to: &CStr) -> Result<()> {
        calls::rename((self.dir, self.name()), (self.dir, to), RenameFlags::empty())
            .map(|()| self.keep())
    }
}

impl Drop for TempFile<'_> {
    fn drop(&mut self) {
        // Something else has failed already, and that is the error to report.
        let _ = calls::unlink(self.dir, self.name());
    }
}
