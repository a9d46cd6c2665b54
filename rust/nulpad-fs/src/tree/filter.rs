//! Which entries a traversal leaves out by their names.

use super::Failure;
use crate::memory::TryGrow;
use crate::path::Formatted;
use crate::pattern::{Glob, IGNORE_FILE, Ignores, Matcher, Progress, REPOSITORY};
use crate::{Attributes, CWD, Error, Kind, Links, Listing, Result, calls};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd};

/// What to leave out.
#[derive(Default)]
pub struct Filter {
    /// What does not match this, unless it is a directory that can hold a match.
    pub glob: Option<Glob>,
    /// What git would ignore.
    pub gitignore: bool,
    /// Directories below the root that hold a BUILD file.
    pub stops_at_packages: bool,
}

/// How far the filter has got in one directory.
#[derive(Default)]
pub(super) struct Scope {
    glob: Option<Progress>,
    ignores: Ignores,
}

/// About an entry that is not left out.
pub(super) struct Verdict {
    /// False for a directory that is listed only for what it may hold.
    pub matches: bool,
    /// `None` if nothing below it can be listed.
    pub below: Option<Scope>,
}

impl Filter {
    pub(super) fn is_empty(&self) -> bool {
        self.glob.is_none() && !self.gitignore
    }

    /// The scope of the root, before its own ignore files. `None` if git ignores the root.
    pub(super) fn start(&self, root: &CStr) -> Result<std::result::Result<Option<Scope>, Failure>> {
        let glob = self.glob.as_ref().map(Glob::start).transpose()?;
        let mut scope = Scope { glob, ignores: Ignores::default() };
        let real = if self.gitignore { calls::realpath(root)? } else { Vec::new() };
        let slashes = || (0..real.len().saturating_sub(1)).filter(|&at| real[at] == b'/');
        let mut top = real.len();
        if self.gitignore && !Ignores::is_top(&real)? {
            for slash in slashes().rev() {
                if Ignores::is_top(&real[..=slash])? {
                    top = slash;
                    break;
                }
            }
        }
        for slash in slashes().filter(|&slash| slash >= top) {
            let dir = calls::open_anchor(CWD, &real[..=slash])?;
            if let Err((name, error)) = self.read_ignore_files(dir.as_fd(), &mut scope, |_| true) {
                let mut path = Vec::new();
                slashes().filter(|&at| at >= slash).try_for_each(|_| path.try_extend(b"../"))?;
                path.try_extend(name.to_bytes())?;
                return Ok(Err(Failure { path, errno: error.of_entry()? }));
            }
            let name = real[slash + 1..].split(|&byte| byte == b'/').next().unwrap_or_default();
            let judge =
                |name: &CStr| scope.ignores.judge(&mut Matcher::default(), name, (true, true));
            let Some(below) = crate::path::with_c_str(name, judge)? else { return Ok(Ok(None)) };
            scope.ignores = below;
        }
        Ok(Ok(Some(scope)))
    }

    /// `None` if the entry is left out. To git, a link is never a directory.
    #[inline]
    pub(super) fn judge(
        &self,
        (matcher, here): (&mut Matcher, &Scope),
        name: &CStr,
        (is_directory, is_link): (bool, bool),
    ) -> Result<Option<Verdict>> {
        let (mut matches, mut below) = (true, is_directory.then(Scope::default));
        if let (Some(glob), Some(progress)) = (&self.glob, &here.glob) {
            let inside;
            (matches, inside) = glob.judge(matcher, progress, name.to_bytes(), is_directory)?;
            below = inside.map(|inside| Scope { glob: Some(inside), ignores: Ignores::default() });
        }
        if !matches && below.is_none() {
            return Ok(None);
        } else if self.gitignore {
            let role = (is_directory && !is_link, below.is_some());
            let Some(ignores) = here.ignores.judge(matcher, name, role)? else { return Ok(None) };
            below = below.map(|below| Scope { ignores, ..below });
        }
        Ok(Some(Verdict { matches, below }))
    }

    /// The few names that alone can matter in a directory, which then need not be listed.
    pub(super) fn only_names(&self, scope: &Scope) -> Result<Option<Listing>> {
        self.glob
            .as_ref()
            .zip(scope.glob.as_ref())
            .map_or(Ok(None), |(glob, at)| glob.only_names(at))
    }

    /// Whether a directory is left out because it is another Bazel package.
    pub(super) fn is_package(&self, dir: BorrowedFd<'_>, name: &CStr) -> Result<bool> {
        for file in [&b"/BUILD.bazel"[..], b"/BUILD"].iter().filter(|_| self.stops_at_packages) {
            let path = Formatted::<1056>::joined(&[name.to_bytes(), file])?;
            match Attributes::at(dir, path.as_c_str(), Links::Follow) {
                Ok(found) if found.kind() != Kind::DIRECTORY => return Ok(true),
                Err(error) if !error.leads_nowhere() => return Err(error),
                _ => {}
            }
        }
        Ok(false)
    }

    /// Takes in a directory's own files. `may_hold` saves looking for those that it lacks.
    pub(super) fn read_ignore_files(
        &self,
        dir: BorrowedFd<'_>,
        scope: &mut Scope,
        may_hold: impl Fn(&CStr) -> bool,
    ) -> std::result::Result<(), (&'static CStr, Error)> {
        if self.gitignore && may_hold(REPOSITORY) {
            scope.ignores.start_repository(dir).map_err(|error| (REPOSITORY, error))?;
        }
        if self.gitignore && may_hold(IGNORE_FILE) {
            scope.ignores.add_file_of(dir).map_err(|error| (IGNORE_FILE, error))?;
        }
        Ok(())
    }
}
