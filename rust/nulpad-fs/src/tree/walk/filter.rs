//! Which entries a traversal leaves out by their names.

use crate::base::{Errno, Result, StackCString};
use crate::pattern::{
    Answer, Glob, GlobState, IGNORE_FILE, Ignores, Matcher, Question, Questions, REPOSITORY, Wait,
    read_ignore_file,
};
use crate::sys::{Attributes, Kind, Links, Listing};
use std::ffi::CStr;
use std::os::fd::BorrowedFd;

/// What to leave out.
#[derive(Default)]
pub struct Filter {
    /// What does not match this, unless it is a directory that can hold a match.
    pub glob: Option<Glob>,
    /// What git would ignore, by the answers to these.
    pub git: Option<Questions>,
    /// Directories below the root that hold a BUILD file.
    pub stops_at_packages: bool,
}

/// How far the filter has got in one directory.
#[derive(Default)]
pub(super) struct FilterState {
    glob: Option<GlobState>,
    ignores: Ignores,
}

/// About an entry that is not left out.
pub(super) struct Verdict {
    /// `None` if nothing below it can be listed.
    pub below: Option<FilterState>,
}

/// What came of reading a directory's own files.
pub(super) enum Settled {
    In(FilterState),
    /// Nothing in it is listed, and Java reports why.
    LeftOut,
    /// The same, because its ignore file cannot be read.
    Unreadable(Errno),
}

impl FilterState {
    /// For a directory that is its own ancestor. False if entering it would be a loop.
    pub fn revisit(&mut self, earlier: Option<&FilterState>) -> bool {
        let earlier = earlier.and_then(|scope| scope.glob.as_ref());
        self.glob.as_mut().zip(earlier).is_some_and(|(glob, earlier)| glob.drop_repeated(earlier))
    }
}

impl Filter {
    pub(super) fn is_empty(&self) -> bool {
        self.glob.is_none() && self.git.is_none()
    }

    /// The scope of the root, before its own ignore files. `None` if git ignores the root.
    pub(super) fn start(&self, wait: &mut Wait<'_>) -> Result<Option<FilterState>> {
        let glob = self.glob.as_ref().map(Glob::start).transpose()?;
        Ok(match self.ask(Question::Root, wait)? {
            Answer::LeftOut => None,
            Answer::Unchanged => Some(FilterState { glob, ignores: Ignores::default() }),
            Answer::Rules(ignores) => Some(FilterState { glob, ignores }),
        })
    }

    fn ask(&self, question: Question, wait: &mut Wait<'_>) -> Result<Answer> {
        self.git.as_ref().map_or(Ok(Answer::Unchanged), |git| git.ask(question, wait))
    }

    /// `None` if the entry is left out.
    #[inline]
    pub(super) fn judge(
        &self,
        (matcher, here): (&mut Matcher, &FilterState),
        name: &CStr,
        is_directory: bool,
    ) -> Result<Option<Verdict>> {
        let (mut matches, mut below) = (true, is_directory.then(FilterState::default));
        if let (Some(glob), Some(progress)) = (&self.glob, &here.glob) {
            let inside;
            (matches, inside) = glob.judge(matcher, progress, name.to_bytes(), is_directory)?;
            below = inside
                .map(|inside| FilterState { glob: Some(inside), ignores: Ignores::default() });
        }
        if !matches && below.is_none() {
            return Ok(None);
        } else if self.git.is_some() && is_directory {
            let Some(ignores) = here.ignores.below(matcher, name)? else { return Ok(None) };
            below = below.map(|below| FilterState { ignores, ..below });
        } else if self.git.is_some() && !here.ignores.keeps_file(matcher, name)? {
            return Ok(None);
        }
        Ok(Some(Verdict { below }))
    }

    /// What is left of the verdict on a followed link once its target is judged too.
    pub(super) fn judge_target(
        &self,
        link: Verdict,
        path: Vec<u8>,
        is_directory: bool,
        wait: &mut Wait<'_>,
    ) -> Result<Option<Verdict>> {
        let question = if is_directory { Question::LinkToDirectory } else { Question::LinkToFile };
        Ok(match self.ask(question(path), wait)? {
            Answer::LeftOut => None,
            Answer::Unchanged => Some(link),
            Answer::Rules(target) => {
                let join = |own: FilterState| FilterState {
                    ignores: own.ignores.leading_to(target),
                    ..own
                };
                Some(Verdict { below: link.below.map(join) })
            }
        })
    }

    /// The few names that alone can matter in a directory, which then need not be listed.
    pub(super) fn only_names(&self, scope: &FilterState) -> Result<Option<Listing>> {
        self.glob
            .as_ref()
            .zip(scope.glob.as_ref())
            .map_or(Ok(None), |(glob, at)| glob.only_names(at))
    }

    /// Whether a directory is left out because it is another Bazel package.
    pub(super) fn is_package(&self, dir: BorrowedFd<'_>, name: &CStr) -> Result<bool> {
        for file in [&b"/BUILD.bazel"[..], b"/BUILD"].iter().filter(|_| self.stops_at_packages) {
            let path = StackCString::<1056>::joined(&[name.to_bytes(), file])?;
            match Attributes::at(dir, path.as_c_str(), Links::Follow) {
                Ok(found) if found.kind() != Kind::DIRECTORY => return Ok(true),
                Err(error) if !error.leads_nowhere() => return Err(error),
                _ => {}
            }
        }
        Ok(false)
    }

    /// Whether to ask about a `.git` in a directory with this scope.
    pub(super) fn looks_for_repository(
        &self,
        scope: &FilterState,
        listing: Option<&Listing>,
    ) -> bool {
        self.git.is_some() && scope.ignores.may_start_repository() && may_hold(listing, REPOSITORY)
    }

    /// Takes in a directory's own files. `repository` is its path, if it may hold one.
    pub(super) fn settle_in(
        &self,
        (dir, listing): (BorrowedFd<'_>, Option<&Listing>),
        repository: Option<Vec<u8>>,
        mut scope: FilterState,
        wait: &mut Wait<'_>,
    ) -> Result<Settled> {
        match repository.map(|path| self.ask(Question::Repository(path), wait)).transpose()? {
            Some(Answer::LeftOut) => return Ok(Settled::LeftOut),
            Some(Answer::Rules(ignores)) => scope.ignores = ignores,
            Some(Answer::Unchanged) | None => {}
        }
        if self.git.is_some() && !scope.ignores.is_ignored && may_hold(listing, IGNORE_FILE) {
            let text = match read_ignore_file(dir) {
                Ok(text) => text,
                Err(error) => return error.entry_errno().map(Settled::Unreadable),
            };
            if !text.is_empty()
                && let Answer::Rules(own) = self.ask(Question::Patterns(text), wait)?
            {
                own.files.into_iter().try_for_each(|file| scope.ignores.add(file))?;
            }
        }
        Ok(Settled::In(scope))
    }
}

/// A directory that was not listed may hold any name.
fn may_hold(listing: Option<&Listing>, name: &CStr) -> bool {
    listing.is_none_or(|listing| listing.holds(name))
}
