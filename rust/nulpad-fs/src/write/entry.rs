//! Copying one entry of any kind. Java has refused what would be unsafe.

use super::contents::SourceFile;
use super::entry_copier::{CopyOptions, EntryCopier, copy_metadata, make_or_replace};
use super::replace::replace;
use super::temporary::TempFile;
use crate::base::{CancelCheck, Errno, Error, PathAt, Result};
use crate::sys::{Attributes, CWD, Kind, calls, open_directory, open_file, open_unlocking};
use rustix::fs::OFlags;
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd};

/// Copies one entry. For a directory it makes an empty one, as `Files.copy` does.
pub fn copy_entry(
    from: &CStr,
    to: &CStr,
    options: CopyOptions,
    check_cancelled: CancelCheck<'_>,
) -> Result<()> {
    let original = Attributes::at(CWD, from, options.links)?;
    let mut copier = EntryCopier { options, learnt: 0, check_cancelled };
    calls::with_parent((CWD, to), |to| match original.kind() {
        Kind::DIRECTORY => copy_empty_directory(options, from, &original, to),
        kind if kind == Kind::SYMLINK || options.keeps_modes => copier.copy((CWD, from), kind, to),
        _ => {
            // A pipe or a device is read like a file, so this open may block.
            let flags = OFlags::RDONLY | options.links.open_flags();
            let source = SourceFile::of(open_file(CWD, from, flags, 0)?)?;
            make_or_replace(options, to, |to| copier.make_file(&source, to))
        }
    })
}

fn copy_empty_directory(
    options: CopyOptions,
    from: &CStr,
    original: &Attributes,
    to: PathAt<'_>,
) -> Result<()> {
    if !options.keeps_attributes {
        return make_directory(options, to, original.permissions() & 0o1777, |_| Ok(()));
    }
    let source = open_directory(CWD, from, options.links)?;
    make_directory(options, to, 0o700, |name| {
        let made = open_unlocking(to.0, name, None)?;
        copy_metadata(true, (source.as_fd(), original), made.as_fd())
    })
}

/// Makes a directory. An existing entry is replaced only after `complete` has succeeded on the new
/// directory.
pub fn make_directory(
    options: CopyOptions,
    (dir, name): PathAt<'_>,
    permissions: u32,
    complete: impl Fn(&CStr) -> Result<()>,
) -> Result<()> {
    // A `TempFile` will not do here: a failed `replace` can leave the old file under the temporary
    // name, and only `rmdir` is sure to spare it. The first error is the one to report.
    let discard = |name: &CStr| calls::rmdir(dir, name).unwrap_or(());
    let make = |name: &CStr| match calls::mkdir(dir, name, permissions)? {
        true => complete(name).inspect_err(|_| discard(name)),
        false => Err(Errno::EXIST.into()),
    };
    match make(name) {
        Err(Error::Os(Errno::EXIST)) if options.replaces => {}
        made => return made,
    }
    let temporary = TempFile::fresh_name()?;
    make(temporary.as_c_str())?;
    replace((dir, temporary.as_c_str()), (dir, name)).inspect_err(|_| discard(temporary.as_c_str()))
}

/// Gives a directory that has been filled the attributes of its source. Filling it has read the
/// source, so the access time, in seconds and nanoseconds, is given.
pub fn copy_attributes(
    from: BorrowedFd<'_>,
    to: BorrowedFd<'_>,
    accessed: (i64, u32),
) -> Result<()> {
    let mut original = Attributes::of(from)?;
    original.set_access_time(accessed);
    copy_metadata(true, (from, &original), to)
}
