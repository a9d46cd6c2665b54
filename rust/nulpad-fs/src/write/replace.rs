//! A rename that lets a file replace an empty directory, and a directory replace a file, as
//! `Files.move` does.

use super::temporary::TempFile;
use crate::base::{Errno, Error, PathAt, Result};
use crate::sys::calls;
use crate::sys::calls::RenameFlags;

/// Renames over anything but a directory with entries. If it fails, an old file is still there.
pub fn rename_over(from: PathAt<'_>, to: PathAt<'_>) -> Result<()> {
    // The parents are opened first, because either path may go through the link that is replaced.
    calls::with_parent(from, |from| calls::with_parent(to, |to| replace(from, to)))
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

/// The file is removed only after the directory has taken its place.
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
