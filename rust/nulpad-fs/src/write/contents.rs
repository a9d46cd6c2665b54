//! Copying the contents of files.
//!
//! Inode numbers and sizes can be wrong, so the copy relies on neither. It overwrites the target in
//! place and truncates it only at the end. If the target is really the source under another name,
//! it just gets its own bytes again.

use crate::base::{CancelCheck, Errno, Error, Result, memory};
use crate::sys::{Attributes, Kind, create_file, file, open_file, platform};
use rustix::fs::{OFlags, SeekFrom};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

const BUFFER: usize = 128 * 1024;
/// How much the kernel copies between two checks for cancellation.
const BYTES_PER_CHECK: u64 = 16 << 20;

/// An open file that is to be copied.
pub(crate) struct SourceFile {
    pub file: OwnedFd,
    pub attributes: Attributes,
    may_have_holes: bool,
}

impl SourceFile {
    pub fn of(file: OwnedFd) -> Result<Self> {
        let (attributes, stored) = platform::fresh_attributes(file.as_fd())?;
        let may_have_holes = platform::FINDS_HOLES
            && attributes.kind() == Kind::FILE
            && stored < attributes.size() as u64;
        Ok(SourceFile { file, attributes, may_have_holes })
    }
}

/// What a copy is written to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TargetKind {
    /// A regular file that was just made.
    New,
    /// A regular file that may hold anything.
    Used,
    /// A pipe or a device.
    Stream,
}

/// Copies one file's contents.
pub(crate) struct ContentCopier {
    buffer: Vec<u8>,
    /// Whether a reflink has failed here, so that none need be tried.
    pub lacks_reflinks: bool,
}

impl ContentCopier {
    pub fn new(lacks_reflinks: bool) -> Self {
        ContentCopier { buffer: Vec::new(), lacks_reflinks }
    }

    /// Gives `to` the contents of `source`. Both are at position 0.
    pub fn fill(
        &mut self,
        source: &SourceFile,
        (to, target): (BorrowedFd<'_>, TargetKind),
        check_cancelled: CancelCheck<'_>,
    ) -> Result<()> {
        let (from, size) = (source.file.as_fd(), source.attributes.size() as u64);
        let mut length = 0;
        if size > 0 && !self.lacks_reflinks {
            if platform::reflink(from, to) {
                return truncate(to, file::seek(from, SeekFrom::End(0))?);
            }
            self.lacks_reflinks = true;
        }
        let skips_holes = source.may_have_holes && target != TargetKind::Stream;
        while skips_holes && let Some(hole_end) = end_of_hole(from, length)? {
            self.leave_hole((to, target), length, hole_end)?;
            let data_end = file::seek(from, SeekFrom::Hole(hole_end)).unwrap_or(hole_end);
            file::seek(from, SeekFrom::Start(hole_end))?;
            let wanted = data_end.saturating_sub(hole_end);
            length = hole_end + self.transfer((from, to), wanted, wanted, check_cancelled)?;
            if length != data_end || wanted == 0 {
                break;
            }
        }
        length +=
            self.transfer((from, to), u64::MAX, size.saturating_sub(length), check_cancelled)?;
        if skips_holes || target == TargetKind::Used { truncate(to, length) } else { Ok(()) }
    }

    /// Copies from both positions until `limit` or the end. `expected` is only a guess.
    fn transfer(
        &mut self,
        (from, to): (BorrowedFd<'_>, BorrowedFd<'_>),
        limit: u64,
        expected: u64,
        check_cancelled: CancelCheck<'_>,
    ) -> Result<u64> {
        let mut done = 0;
        // If the kernel copy stops early, the read-write loop takes over and reports any real
        // error.
        while expected >= BUFFER as u64
            && done < expected
            && let copied @ 1.. =
                platform::copy_in_kernel(from, to, BYTES_PER_CHECK.min(limit - done))
        {
            done += copied;
            check_cancelled()?;
        }
        while done < limit {
            // A small file gets a small buffer, which is cheaper to allocate.
            let wanted = if done < expected { expected - done + 1 } else { u64::MAX };
            let piece = wanted.min(BUFFER as u64) as usize;
            let bytes =
                file::read(from, &mut self.buffer, (limit - done).min(piece as u64) as usize)?;
            file::write_all(to, bytes)?;
            done += bytes.len() as u64;
            // A short read that reaches the expected size is the end, which saves one more `read`.
            if bytes.is_empty() || done == expected && bytes.len() < piece {
                break;
            }
            check_cancelled()?;
        }
        Ok(done)
    }

    /// Makes `start..end` read as zeros, and moves to `end`.
    fn leave_hole(
        &mut self,
        (to, target): (BorrowedFd<'_>, TargetKind),
        start: u64,
        end: u64,
    ) -> Result<()> {
        if target == TargetKind::Used
            && start < end
            && !platform::punch_hole(to, start, end - start)
        {
            let old_end = end.min(file::size(to)?);
            self.buffer = memory::filled(BUFFER)?;
            for at in (start..old_end).step_by(BUFFER) {
                file::write_all(to, &self.buffer[..(old_end - at).min(BUFFER as u64) as usize])?;
            }
        }
        file::seek(to, SeekFrom::Start(end)).map(drop)
    }
}

/// Where the next data starts, or the file ends. `None` if the file system cannot tell.
fn end_of_hole(file: BorrowedFd<'_>, position: u64) -> Result<Option<u64>> {
    match file::seek(file, SeekFrom::Data(position)) {
        Err(Error::Os(Errno::NXIO)) => Ok(Some(file::seek(file, SeekFrom::End(0))?.max(position))),
        Err(Error::Os(Errno::INVAL | Errno::SPIPE)) => Ok(None),
        Err(error) if error.is_unsupported() => Ok(None),
        found => found.map(Some),
    }
}

/// Sets the length. A file system without `ftruncate` is fine if the length is right already.
fn truncate(file: BorrowedFd<'_>, length: u64) -> Result<()> {
    match file::set_size(file, length) {
        Err(error) if error.is_unsupported() && file::size(file)? == length => Ok(()),
        outcome => outcome,
    }
}

/// Copies a file's contents, following links. A new file gets the source's permissions.
pub fn copy(dir: BorrowedFd<'_>, from: &CStr, to: &CStr) -> Result<()> {
    let source = SourceFile::of(open_file(dir, from, OFlags::RDONLY, 0)?)?;
    if source.attributes.kind() == Kind::DIRECTORY {
        return Err(Errno::ISDIR.into());
    }
    let mut copier = ContentCopier::new(false);
    copier.buffer.try_reserve_exact(BUFFER)?;
    let permissions = source.attributes.permissions() & 0o777;
    let (file, target) = match create_file(dir, to, permissions) {
        Ok(file) => (file, TargetKind::New),
        Err(_) => {
            let file = open_file(dir, to, OFlags::WRONLY | OFlags::CREATE, permissions)?;
            let is_regular = Attributes::of(file.as_fd())?.kind() == Kind::FILE;
            (file, if is_regular { TargetKind::Used } else { TargetKind::Stream })
        }
    };
    copier.fill(&source, (file.as_fd(), target), &mut || Ok(()))?;
    file::close(file)
}
