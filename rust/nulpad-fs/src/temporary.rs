//! A file that is made under a name of its own, and gets its real one by a rename.

use crate::calls::{self, RenameFlags};
use crate::path::Formatted;
use crate::{Errno, Error, Result};
use std::ffi::CStr;
use std::hash::BuildHasher;
use std::os::fd::BorrowedFd;
use std::time::SystemTime;

/// Removed when it is dropped, unless it was renamed.
pub(crate) struct Temporary<'a> {
    dir: BorrowedFd<'a>,
    name: Formatted<32>,
}

impl<'a> Temporary<'a> {
    /// Calls `make` with fresh names until one is not taken.
    pub fn make<T>(
        dir: BorrowedFd<'a>,
        mut make: impl FnMut(&CStr) -> Result<T>,
    ) -> Result<(Self, T)> {
        for attempt in 0..100 {
            let number = foldhash::quality::RandomState::default().hash_one((
                SystemTime::now(),
                std::process::id(),
                attempt,
            ));
            let name = Formatted::new(format_args!(".nulpad-{number:016x}.tmp"), b"")?;
            match make(name.as_c_str()) {
                Err(Error::Os(Errno::EXIST)) => {}
                made => return made.map(|made| (Temporary { dir, name }, made)),
            }
        }
        Err(Errno::EXIST.into())
    }

    pub fn name(&self) -> &CStr {
        self.name.as_c_str()
    }

    pub fn rename(self, to: &CStr, flags: RenameFlags) -> Result<()> {
        calls::rename((self.dir, self.name()), (self.dir, to), flags)?;
        std::mem::forget(self);
        Ok(())
    }
}

impl Drop for Temporary<'_> {
    fn drop(&mut self) {
        // The error that led here is the one to report.
        let _ = calls::unlink(self.dir, self.name());
    }
}
