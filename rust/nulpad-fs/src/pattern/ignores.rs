//! What git leaves out of one directory. Java's `Ignores` is its twin.

use super::automaton::{Automaton, Matcher};
use super::tracked::{Tracked, TrackedPaths};
use crate::base::memory::TryGrow;
use crate::base::{Errno, Result, memory};
use crate::sys::{Attributes, Kind, Links, file, open_nonblocking};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd};

pub(crate) const IGNORE_FILE: &CStr = c".gitignore";
pub(crate) const REPOSITORY: &CStr = c".git";

/// Java: `internal.pattern.Ignores`
mod limits {
    pub const LARGEST_FILE: usize = 4 << 20;
}

/// The patterns of one ignore file, and their state in the current directory.
pub struct IgnoreFile {
    /// The compiled patterns.
    pub patterns: Automaton,
    /// The nodes at which matching of a name starts.
    pub state: Vec<i32>,
}

/// The rules of one directory.
#[derive(Default)]
pub struct Ignores {
    /// The files that apply to its real path, from the lowest precedence to the highest.
    pub files: Vec<IgnoreFile>,
    /// If a symlink was followed to get here, the files that apply to the path through it.
    pub alias_files: Option<Vec<IgnoreFile>>,
    /// Whether it is ignored itself, so that only tracked entries are kept.
    pub is_ignored: bool,
    /// `None` if nothing below it is tracked.
    pub tracked: Option<TrackedPaths>,
}

impl Ignores {
    /// Whether to list an entry that is not a directory.
    #[inline]
    pub(crate) fn keeps_file(&self, matcher: &mut Matcher, name: &CStr) -> Result<bool> {
        // Most files are tracked, and looking one up costs less than matching it.
        Ok(name != REPOSITORY
            && (self.tracked_entry(name).is_some() || !self.ignores(matcher, name, false)?))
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
                let state = matcher.below(file.patterns.trie(), &file.state)?;
                if !state.is_empty() {
                    below.try_push(IgnoreFile { patterns: file.patterns.clone(), state })?;
                }
            }
            Ok(below)
        };
        let files = descend(&self.files)?;
        let alias_files = self.alias_files.as_ref().map(descend).transpose()?;
        Ok(Some(Ignores { files, alias_files, is_ignored, tracked }))
    }

    /// See Java's `Ignores.ignoresAll`.
    pub(crate) fn ignores_all(&self, matcher: &mut Matcher) -> Result<bool> {
        Ok(self.tracked.is_none() && !self.is_ignored && self.ignores(matcher, c"", false)?)
    }

    /// To git, a directory with tracked files is an ordinary one even if it holds a repository.
    pub(crate) fn may_start_repository(&self) -> bool {
        self.tracked.is_none()
    }

    /// Adds the directory's own `.gitignore`.
    pub(crate) fn add(&mut self, file: IgnoreFile) -> Result<()> {
        if let Some(alias_files) = &mut self.alias_files {
            let state = memory::collect(file.state.iter().copied())?;
            alias_files.try_push(IgnoreFile { patterns: file.patterns.clone(), state })?;
        }
        self.files.try_push(file)
    }

    /// For a symlink to a directory: combines the rules for the link's path with the target's.
    pub(crate) fn leading_to(self, target: Ignores) -> Ignores {
        let alias_files = Some(self.alias_files.unwrap_or(self.files));
        Ignores { alias_files, is_ignored: self.is_ignored || target.is_ignored, ..target }
    }

    fn tracked_entry(&self, name: &CStr) -> Option<Tracked> {
        self.tracked.as_ref()?.entry(name.to_bytes())
    }

    /// The last file with a matching pattern decides. An odd rank ignores, and an even one is a
    /// `!` pattern.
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
        matcher.read((self.patterns.trie(), &self.state), units, is_directory)
    }
}

/// The text of a directory's `.gitignore`, or nothing if that is not a regular file. As in git, a
/// symlink is not followed.
pub(crate) fn read_ignore_file(dir: BorrowedFd<'_>) -> Result<Vec<u8>> {
    let (mut text, mut piece) = (Vec::new(), Vec::new());
    let open = match open_nonblocking(dir, IGNORE_FILE, Links::Keep) {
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
