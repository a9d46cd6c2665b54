//! What git leaves out of one directory. Java's `Ignores` is its twin.

use super::automaton::{Automaton, Matcher, State};
use super::tracked::{Tracked, TrackedPaths};
use crate::base::memory::TryGrow;
use crate::base::{Errno, Result, memory};
use crate::sys::{Attributes, Kind, Links, calls, file};
use rustix::fs::OFlags;
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd};

pub(crate) const IGNORE_FILE: &CStr = c".gitignore";
pub(crate) const REPOSITORY: &CStr = c".git";

/// Java: `internal.Ignores`
mod limits {
    pub const LARGEST_FILE: usize = 4 << 20;
}

/// The patterns of an ignore file, and how far they have got.
pub struct IgnoreFile(pub Automaton, pub Vec<i32>);

/// The rules of one directory.
#[derive(Default)]
pub struct Ignores {
    /// The files that apply to its real path, from the weakest to the strongest.
    pub files: Vec<IgnoreFile>,
    /// Those that apply to the path through followed links, if there was one.
    pub alias_files: Option<Vec<IgnoreFile>>,
    /// Whether it is ignored itself, so that only tracked entries are kept.
    pub is_ignored: bool,
    /// `None` if nothing below it is tracked.
    pub tracked: Option<TrackedPaths>,
}

impl Ignores {
    /// Whether an entry that is no directory is listed.
    #[inline]
    pub(crate) fn keeps_file(&self, matcher: &mut Matcher, name: &CStr) -> Result<bool> {
        Ok(name != REPOSITORY
            && (!self.ignores(matcher, name, false)? || self.tracked_entry(name).is_some()))
    }

    /// What applies below a directory, or `None` if it is left out.
    pub(crate) fn below(&self, matcher: &mut Matcher, name: &CStr) -> Result<Option<Ignores>> {
        let is_ignored = self.ignores(matcher, name, true)?;
        let tracked = self.tracked.as_ref().and_then(|here| here.subdirectory(name.to_bytes()));
        let itself = self.tracked_entry(name);
        if name == REPOSITORY || is_ignored && tracked.is_none() && itself.is_none() {
            return Ok(None);
        } else if is_ignored || itself == Some(Tracked::Submodule) {
            // Git looks into a submodule only through the submodule's own repository.
            return Ok(Some(Ignores { is_ignored: true, tracked, ..Ignores::default() }));
        }
        let mut descend = |files: &Vec<IgnoreFile>| -> Result<Vec<IgnoreFile>> {
            let mut below = Vec::new();
            for file in files {
                file.read(matcher, name, true)?;
                let state = matcher.below(file.0.trie(), &file.1)?;
                if !state.is_empty() {
                    below.try_push(IgnoreFile(file.0.clone(), state))?;
                }
            }
            Ok(below)
        };
        let files = descend(&self.files)?;
        let alias_files = self.alias_files.as_ref().map(descend).transpose()?;
        Ok(Some(Ignores { files, alias_files, is_ignored, tracked }))
    }

    /// To git, a directory with tracked files is an ordinary one even if it holds a repository.
    pub(crate) fn may_start_repository(&self) -> bool {
        self.tracked.is_none()
    }

    /// Adds a directory's own file.
    pub(crate) fn add(&mut self, file: IgnoreFile) -> Result<()> {
        if let Some(alias_files) = &mut self.alias_files {
            let state: State = memory::collect(file.1.iter().copied())?;
            alias_files.try_push(IgnoreFile(file.0.clone(), state))?;
        }
        self.files.try_push(file)
    }

    /// Joins what applies below a link by its own name with what applies below its target.
    pub(crate) fn leading_to(self, target: Ignores) -> Ignores {
        let alias_files = Some(self.alias_files.unwrap_or(self.files));
        Ignores { alias_files, is_ignored: self.is_ignored || target.is_ignored, ..target }
    }

    fn tracked_entry(&self, name: &CStr) -> Option<Tracked> {
        self.tracked.as_ref()?.entry(name.to_bytes())
    }

    /// The strongest file with a matching pattern decides, and an odd rank ignores.
    #[inline]
    fn ignores(&self, matcher: &mut Matcher, name: &CStr, is_directory: bool) -> Result<bool> {
        let mut by = |files: &[IgnoreFile]| -> Result<bool> {
            for file in files.iter().rev() {
                match file.read(matcher, name, is_directory)? {
                    0 => {}
                    rank => return Ok(rank % 2 == 1),
                }
            }
            Ok(false)
        };
        Ok(self.is_ignored
            || by(&self.files)?
            || self.alias_files.as_deref().map_or(Ok(false), by)?)
    }
}

impl IgnoreFile {
    #[inline]
    fn read(&self, matcher: &mut Matcher, name: &CStr, is_directory: bool) -> Result<i32> {
        let units = name.to_bytes().iter().map(|&byte| byte.into());
        matcher.read((self.0.trie(), &self.1), units, is_directory)
    }
}

/// The text of a directory's own file, which is empty unless that is a regular file. As in git, a
/// link is not followed.
pub(crate) fn read_ignore_file(dir: BorrowedFd<'_>) -> Result<Vec<u8>> {
    let (mut text, mut piece) = (Vec::new(), Vec::new());
    let flags = OFlags::RDONLY | OFlags::NONBLOCK | Links::Keep.open_flags();
    let open = match calls::open(dir, IGNORE_FILE, flags, 0) {
        Err(error) if error.leads_nowhere() || error == Errno::NXIO.into() => return Ok(text),
        open => open?,
    };
    let attributes = Attributes::of(open.as_fd())?;
    while attributes.kind() == Kind::FILE {
        if text.len().max(attributes.size() as usize) > limits::LARGEST_FILE {
            return Err(Errno::FBIG.into());
        } else if file::read(open.as_fd(), &mut piece, 32 * 1024)?.is_empty() {
            break;
        }
        text.try_extend(&piece)?;
    }
    Ok(text)
}
