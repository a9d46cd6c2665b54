//! Renaming over a file or an empty directory, whichever kind is moved, as java.nio does.

use super::temporary::TempFile;
use crate::base::{Errno, Error, Result, with_parent};
use crate::sys::calls::RenameFlags;
use crate::sys::{Kind, calls};
use std::ffi::CStr;
use std::os::fd::BorrowedFd;

/// A name in an open directory.
pub(crate) type PathAt<'a> = (BorrowedFd<'a>, &'a CStr);

/// Renames over anything but a directory with entries. If it fails, an old file is still there.
pub fn rename_over(from: (BorrowedFd<'_>, &CStr), to: (BorrowedFd<'_>, &CStr)) -> Result<()> {
    // The parents are opened first, because either path may go through the link that is replaced.
    with_parent(from.0, from.1, Kind::DIRECTORY, |from| {
        with_parent(to.0, to.1, Kind::DIRECTORY, |to| replace(from, to))
    })
}

/// The same for two single names.
pub(crate) fn replace(from: PathAt<'_>, to: PathAt<'_>) -> Result<()> {
    match calls::rename(from, to, RenameFlags::empty()) {
        Err(Error::Os(Errno::ISDIR)) => {
            calls::rmdir(to.0, to.1)?;
            calls::rename(from, to, RenameFlags::empty())
        }
        Err(Error::Os(Errno::NOTDIR)) => put_directory_over_file(from, to),
        Err(Error::Os(Errno::EXIST)) => Err(Errno::NOTEMPTY.into()),
        renamed => renamed,
    }
}

/// The file is removed only once the directory has its name.
fn put_directory_over_file(from: PathAt<'_>, to: PathAt<'_>) -> Result<()> {
    match calls::rename(from, to, RenameFlags::EXCHANGE) {
        Ok(()) => return calls::unlink(from.0, from.1),
        Err(error) if error.is_unsupported() || error == Errno::INVAL.into() => {}
        Err(error) => return Err(error),
    }
    let name = TempFile::fresh_name()?;
    let aside = (to.0, name.as_c_str());
    calls::rename(to, aside, RenameFlags::empty())?;
    match calls::rename(from, to, RenameFlags::empty()) {
        Ok(()) => calls::unlink(aside.0, aside.1),
        Err(error) => calls::rename(aside, to, RenameFlags::empty()).and(Err(error)),
    }
}
