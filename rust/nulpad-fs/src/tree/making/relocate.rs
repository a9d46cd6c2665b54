//! Moving a file or a tree, also to another file system.
//!
//! There the copy is made and flushed under a temporary name, and renamed. Only then does the
//! source go, so at every moment one of the two names has the whole.

use super::copy::{Snapshot, copy_leaf};
use super::duplicate::{CopyOptions, Manner, Place, replace};
use crate::calls::{self, RenameFlags, open_directory};
use crate::path::with_parent;
use crate::temporary::Temporary;
use crate::tree::{Failure, Filter, Options, delete_tree, scan};
use crate::{Attributes, Control, Errno, Error, Kind, Links, Result, file};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd};

const MANNER: Manner = Manner {
    options: CopyOptions { replaces: false, keeps_attributes: true, links: Links::Keep },
    keeps_modes: true,
    flushes: true,
};

/// Moves under the rules of java.nio's `Files.move`. The result is the first failure below the root.
pub fn relocate(
    control: &mut Control<'_>,
    dir: BorrowedFd<'_>,
    (from, to): (&CStr, &CStr),
    replaces: bool,
) -> Result<Option<Failure>> {
    with_parent(dir, from, Kind::DIRECTORY, |source| {
        let original = Attributes::at(source.0, source.1, Links::Keep)?;
        if from.to_bytes().ends_with(b"/") && original.kind() != Kind::DIRECTORY {
            return Err(Errno::NOTDIR.into());
        }
        with_parent(dir, to, original.kind(), |target| {
            let existing = Attributes::if_any(target.0, target.1)?;
            if existing.is_some_and(|existing| existing.is_same_file(&original)) {
                return Ok(None);
            } else if existing.is_some() && !replaces {
                return Err(Errno::EXIST.into());
            } else if [source.1, target.1]
                .iter()
                .any(|&name| name == c"." || name == c".." || name == c"/")
            {
                return Err(Errno::BUSY.into());
            }
            match rename(source, target, replaces) {
                Err(Error::Os(Errno::XDEV)) => {}
                renamed => return renamed.map(|()| None),
            }
            if existing.is_some_and(|existing| existing.kind() == Kind::DIRECTORY)
                && calls::readdir(target.0, target.1)?.remaining() > 0
            {
                return Err(Errno::NOTEMPTY.into());
            }
            across(control, (source, &original), target, replaces)
        })
    })
}

fn rename(from: Place<'_>, to: Place<'_>, replaces: bool) -> Result<()> {
    match if replaces { replace(from, to) } else { calls::rename(from, to, RenameFlags::NOREPLACE) }
    {
        // The name was free a moment ago, which is all that `Files.move` knows too.
        Err(error) if !replaces && (error.is_unsupported() || error == Errno::INVAL.into()) => {
            calls::rename(from, to, RenameFlags::empty())
        }
        renamed => renamed,
    }
}

fn across(
    control: &mut Control<'_>,
    (from, original): (Place<'_>, &Attributes),
    to: Place<'_>,
    replaces: bool,
) -> Result<Option<Failure>> {
    let name = Temporary::fresh_name()?;
    let temporary = (to.0, name.as_c_str());
    let put_in_place = |control: &mut Control<'_>| {
        if let failure @ Some(_) = copy_unchanged(control, (from, original), temporary)? {
            return Ok(Err(failure));
        }
        // Two ways to one directory can look like two file systems, and the names be one.
        if from.1 == to.1 && Attributes::if_any(from.0, temporary.1)?.is_some() {
            return Ok(Err(None));
        }
        rename(temporary, to, replaces).map(Ok)
    };
    match put_in_place(control) {
        Ok(Ok(())) => {}
        stopped => {
            // Whatever stopped it is the thing to report, and must not stop this too.
            let _ =
                delete_tree(&mut Control::new(Some(1), 1, &mut |_| true), temporary.0, temporary.1);
            return stopped.map(|failure| failure.err().flatten());
        }
    }
    match open_directory(to.0, c".", Links::Keep) {
        Ok(parent) => file::sync_directory(parent.as_fd())?,
        // A directory that may be written but not read.
        Err(Error::Os(Errno::ACCESS)) => rustix::fs::sync(),
        Err(error) => return Err(error),
    }
    delete_tree(control, from.0, from.1)
}

/// Fails with `ESTALE` if the source changed meanwhile, since removing it would then lose that.
fn copy_unchanged(
    control: &mut Control<'_>,
    (from, original): (Place<'_>, &Attributes),
    to: Place<'_>,
) -> Result<Option<Failure>> {
    let mut is_unchanged = true;
    if original.kind() == Kind::DIRECTORY {
        let source = open_directory(from.0, from.1, Links::Keep)?;
        let mut before = Snapshot::take(control, source, (MANNER, Filter::default()), to)?;
        if !before.scan.failures.is_empty() {
            return Ok(Some(before.scan.failures.swap_remove(0)));
        } else if let failure @ Some(_) = before.copy(control, MANNER, to)? {
            return Ok(failure);
        }
        let options = Options { attributes: true, sorted: true, ..Options::default() };
        let mut after = scan(control, before.source.as_fd(), c".", options)?;
        if !after.failures.is_empty() {
            return Ok(Some(after.failures.swap_remove(0)));
        }
        is_unchanged = before.scan.names().eq(after.names())
            && before.scan.attributes().zip(after.attributes()).all(|(a, b)| a.is_unchanged_in(b));
    } else {
        copy_leaf(control, MANNER, (from, original.kind()), to)?;
    }
    let now = Attributes::at(from.0, from.1, Links::Keep)?;
    if is_unchanged && original.is_unchanged_in(&now) { Ok(None) } else { Err(Errno::STALE.into()) }
}
