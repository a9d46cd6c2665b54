//! An entry of a sync that is not a directory: how to check an existing one, and how to make one.

use super::entry_copier::{EntryCopier, UnmaskedBits, discard};
use crate::base::{CancelCheck, Errno, Error, PATH_MAX, PathAt, Result, retry};
use crate::sys::{Attributes, CWD, Kind, Links, calls, create_file, file, open_nonblocking};
use crate::write::{SourceFile, have_equal_contents};
use rustix::fs::{self, SeekFrom};
use std::ffi::CStr;
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, OwnedFd};

/// What the layout wants under a name.
pub(super) enum Leaf<'a> {
    /// With its target.
    Symlink(&'a CStr),
    /// With the path of the file to link to.
    HardLink(&'a CStr),
    Copy(SourceFile),
    /// With its contents, and the permissions that a new file is expected to get.
    File(&'a [u8], u32),
}

impl Leaf<'_> {
    /// Opens the source of a copy, which must be a regular file.
    pub fn copy_of(path: &CStr) -> Result<Self> {
        let mut source = SourceFile::of(open_nonblocking(CWD, path, Links::Follow)?)?;
        source.attributes.keep_permissions(0o777);
        match source.attributes.kind() {
            Kind::FILE => Ok(Leaf::Copy(source)),
            Kind::DIRECTORY => Err(Errno::ISDIR.into()),
            _ => Err(Errno::INVAL.into()),
        }
    }

    pub fn create(
        &self,
        (dir, name): PathAt<'_>,
        unmasked: &mut UnmaskedBits,
        copier: &mut EntryCopier<'_>,
    ) -> Result<()> {
        match self {
            Leaf::Symlink(target) => calls::symlink(target, dir, name),
            Leaf::HardLink(existing) => calls::link((CWD, existing), (dir, name)),
            Leaf::Copy(source) => copier.make_file(source, (dir, name), unmasked),
            Leaf::File(contents, _) => {
                let new = create_file(dir, name, 0o666)?;
                let written =
                    file::write_all(new.as_fd(), contents).and_then(|()| file::close(new));
                written.inspect_err(|_| discard((dir, name)))
            }
        }
    }

    /// Whether an existing entry is right already.
    pub fn matches(
        &self,
        (dir, name): PathAt<'_>,
        check_cancelled: CancelCheck<'_>,
    ) -> Result<bool> {
        match self {
            Leaf::Symlink(target) => has_target((dir, name), target),
            Leaf::HardLink(existing) => match Attributes::if_any(dir, name)? {
                Some(found) => Ok(found.is_same_file(&Attributes::at(CWD, existing, Links::Keep)?)),
                None => Ok(false),
            },
            Leaf::File(contents, permissions) => has_contents((dir, name), contents, *permissions),
            Leaf::Copy(source) => is_copy_of((dir, name), source, check_cancelled),
        }
    }
}

/// Unlike `calls::readlink` this allocates nothing, since a sync may check 100,000 links.
fn has_target((dir, name): PathAt<'_>, target: &CStr) -> Result<bool> {
    let mut space = [MaybeUninit::uninit(); PATH_MAX];
    let read = || fs::readlinkat_raw(dir, name, &mut space).map(|read| read.0 == target.to_bytes());
    match retry(read) {
        Err(Error::Os(Errno::INVAL | Errno::NOENT)) => Ok(false),
        is_equal => is_equal,
    }
}

/// Contents are compared, because any program can set a modification time.
fn is_copy_of(
    (dir, name): PathAt<'_>,
    source: &SourceFile,
    check_cancelled: CancelCheck<'_>,
) -> Result<bool> {
    if !is_unshared_file((dir, name), source.attributes.size(), source.attributes.permissions())? {
        return Ok(false);
    }
    let Some(copy) = open_if_readable((dir, name))? else { return Ok(false) };
    let is_equal = have_equal_contents(source.file.as_fd(), copy.as_fd(), check_cancelled)?;
    file::seek(source.file.as_fd(), SeekFrom::Start(0)).map(|_| is_equal)
}

fn has_contents(place: PathAt<'_>, mut contents: &[u8], permissions: u32) -> Result<bool> {
    const PIECE: usize = 64 << 10;
    let is_candidate = is_unshared_file(place, contents.len() as i64, permissions)?;
    if !is_candidate || contents.is_empty() {
        return Ok(is_candidate);
    }
    let Some(found) = open_if_readable(place)? else { return Ok(false) };
    let mut buffer = Vec::new();
    loop {
        let piece = file::read(found.as_fd(), &mut buffer, PIECE.min(contents.len() + 1))?;
        match contents.strip_prefix(piece) {
            Some(rest) if !piece.is_empty() => contents = rest,
            rest => return Ok(rest.is_some_and(<[u8]>::is_empty)),
        }
    }
}

fn open_if_readable((dir, name): PathAt<'_>) -> Result<Option<OwnedFd>> {
    match open_nonblocking(dir, name, Links::Keep) {
        Err(Error::Os(Errno::ACCESS | Errno::LOOP)) => Ok(None),
        opened => opened.map(Some),
    }
}

/// Whether it is a regular file of this size and mode, with no other hard link. Another link could
/// be in a build cache, which a later write to this file would then corrupt.
fn is_unshared_file((dir, name): PathAt<'_>, size: i64, permissions: u32) -> Result<bool> {
    Ok(Attributes::if_any(dir, name)?.is_some_and(|found| {
        (found.kind(), found.link_count()) == (Kind::FILE, 1)
            && (found.size(), found.permissions()) == (size, permissions)
    }))
}
