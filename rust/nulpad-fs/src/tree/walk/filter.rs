//! Which entries a traversal leaves out by their names.

use crate::base::{CancelCheck, Errno, Error, Result, StackCString};
use crate::pattern::{
    Answer, Glob, GlobState, IGNORE_FILE, Ignores, Matcher, Question, Questions, REPOSITORY,
    read_ignore_file,
};
use crate::sys::{Attributes, Kind, Links, Listing};
use std::ffi::CStr;
use std::os::fd::BorrowedFd;

/// What to leave out.
#[derive(Default)]
pub struct Filter {
    /// Entries that do not match this, except directories that can hold a match.
    pub glob: Option<Glob>,
    /// Entries that git would ignore. Java answers these questions about the rules.
    pub git: Option<Questions>,
    /// Directories below the root that hold a BUILD file.
    pub stops_at_packages: bool,
}

/// The state of the glob and of git's rules in one directory.
#[derive(Default)]
pub(super) struct FilterState {
    glob: Option<GlobState>,
    ignores: Ignores,
}

/// What to do with an entry.
pub(super) enum Verdict {
    LeaveOut,
    /// List it, but nothing below it.
    List,
    /// List the directory, and go on inside it with this state.
    Enter(FilterState),
}

/// The result of reading a directory's `.git` and `.gitignore`.
pub(super) enum LoadedRules {
    Apply(FilterState),
    /// Nothing in the directory is listed, and Java reports why.
    LeaveOut,
    /// Nothing in it is listed, because its `.gitignore` cannot be read.
    Unreadable(Errno),
}

impl Verdict {
    /// The verdict when nothing is filtered.
    pub fn unfiltered(is_directory: bool) -> Self {
        if is_directory { Verdict::Enter(FilterState::default()) } else { Verdict::List }
    }

    pub fn leaves_out(&self) -> bool {
        matches!(self, Verdict::LeaveOut)
    }
}

impl FilterState {
    /// For a directory that symlinks have made its own ancestor. False if entering it would loop.
    /// A glob without `**` ends by itself, so it may go round again.
    pub fn revisit(&mut self, earlier: Option<&FilterState>) -> bool {
        let earlier = earlier.and_then(|state| state.glob.as_ref());
        self.glob.as_mut().zip(earlier).is_some_and(|(glob, earlier)| glob.drop_repeated(earlier))
    }

    /// Whether git's rules leave nothing to list in the directory `name`, whose state this is.
    pub fn hides_all(
        &self,
        matcher: &mut Matcher,
        dir: BorrowedFd<'_>,
        name: &CStr,
    ) -> Result<bool> {
        let holds = |file: &CStr| may_exist(dir, &[name.to_bytes(), b"/", file.to_bytes()]);
        Ok(self.ignores.ignores_all(matcher)? && !holds(IGNORE_FILE) && !holds(REPOSITORY))
    }
}

/// See Java's `Filter.mayBeRespelled`.
pub(super) fn may_be_respelled(dir: BorrowedFd<'_>, names: &Listing) -> bool {
    names.names().any(|name| {
        let mut space = [0; 64];
        let Some(other) = space.get_mut(..name.len()) else { return true };
        other.copy_from_slice(name);
        other.make_ascii_uppercase();
        if other == name {
            other.make_ascii_lowercase();
        }
        !name.is_ascii() || name.ends_with(b".") || other != name && may_exist(dir, &[other])
    })
}

/// What may not be looked at counts as absent, as it does to git.
fn may_exist(dir: BorrowedFd<'_>, pieces: &[&[u8]]) -> bool {
    let found = StackCString::<1056>::joined(pieces)
        .and_then(|path| Attributes::at(dir, path.as_c_str(), Links::Keep));
    !matches!(found, Err(Error::Os(Errno::NOENT | Errno::ACCESS)))
}

impl Filter {
    pub(super) fn is_empty(&self) -> bool {
        self.glob.is_none() && self.git.is_none()
    }

    /// The state of the root, before its own `.gitignore`. `None` if git ignores the root.
    pub(super) fn start(&self, wait: CancelCheck<'_>) -> Result<Option<FilterState>> {
        let glob = self.glob.as_ref().map(Glob::start).transpose()?;
        Ok(match self.ask(Question::Root, wait)? {
            Answer::LeftOut => None,
            Answer::Unchanged => Some(FilterState { glob, ignores: Ignores::default() }),
            Answer::Rules(ignores) => Some(FilterState { glob, ignores }),
        })
    }

    fn ask(&self, question: Question, wait: CancelCheck<'_>) -> Result<Answer> {
        self.git.as_ref().map_or(Ok(Answer::Unchanged), |git| git.ask(question, wait))
    }

    /// Applies the glob, and then git's rules, to an entry of the directory whose state is `here`.
    #[inline]
    pub(super) fn judge(
        &self,
        matcher: &mut Matcher,
        here: &FilterState,
        name: &CStr,
        is_directory: bool,
    ) -> Result<Verdict> {
        let verdict = match (&self.glob, &here.glob) {
            (Some(glob), Some(state)) => {
                match glob.judge(matcher, state, name.to_bytes(), is_directory)? {
                    (false, None) => return Ok(Verdict::LeaveOut),
                    (true, None) => Verdict::List,
                    (_, glob) => Verdict::Enter(FilterState { glob, ignores: Ignores::default() }),
                }
            }
            _ => Verdict::unfiltered(is_directory),
        };
        if self.git.is_none() {
            return Ok(verdict);
        } else if !is_directory {
            let is_kept = here.ignores.keeps_file(matcher, name)?;
            return Ok(if is_kept { verdict } else { Verdict::LeaveOut });
        }
        Ok(match (here.ignores.below(matcher, name)?, verdict) {
            (None, _) => Verdict::LeaveOut,
            (Some(ignores), Verdict::Enter(state)) => {
                Verdict::Enter(FilterState { ignores, ..state })
            }
            (_, verdict) => verdict,
        })
    }

    /// Applies git's rules to the target of a followed symlink. `link` is the verdict on its name.
    pub(super) fn judge_target(
        &self,
        link: Verdict,
        question: Question,
        wait: CancelCheck<'_>,
    ) -> Result<Verdict> {
        Ok(match (self.ask(question, wait)?, link) {
            (Answer::LeftOut, _) => Verdict::LeaveOut,
            (Answer::Rules(target), Verdict::Enter(own)) => {
                Verdict::Enter(FilterState { ignores: own.ignores.leading_to(target), ..own })
            }
            (_, link) => link,
        })
    }

    /// See [`Glob::only_names`].
    pub(super) fn only_names(&self, state: &FilterState) -> Result<Option<Listing>> {
        let glob = self.glob.as_ref().zip(state.glob.as_ref());
        glob.map_or(Ok(None), |(glob, here)| glob.only_names(here))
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

    /// Adds the rules of a directory's own `.git` and `.gitignore` to `state`. Its `listing`, if it
    /// was listed, saves looking for those two. `path` gives its path from the root.
    pub(super) fn load_rules(
        &self,
        (dir, listing): (BorrowedFd<'_>, Option<&Listing>),
        path: impl FnOnce() -> Result<Vec<u8>>,
        mut state: FilterState,
        wait: CancelCheck<'_>,
    ) -> Result<LoadedRules> {
        let may_hold = |name| self.git.is_some() && listing.is_none_or(|all| all.holds(name));
        if state.ignores.may_start_repository() && may_hold(REPOSITORY) {
            match self.ask(Question::Repository(path()?), wait)? {
                Answer::LeftOut => return Ok(LoadedRules::LeaveOut),
                Answer::Rules(ignores) => state.ignores = ignores,
                Answer::Unchanged => {}
            }
        }
        if !state.ignores.is_ignored && may_hold(IGNORE_FILE) {
            let text = match read_ignore_file(dir) {
                Ok(text) => text,
                Err(error) => return error.entry_errno().map(LoadedRules::Unreadable),
            };
            if !text.is_empty() {
                let Answer::Rules(own) = self.ask(Question::Patterns(text), wait)? else {
                    return Ok(LoadedRules::Unreadable(Errno::NOMEM));
                };
                own.files.into_iter().try_for_each(|file| state.ignores.add(file))?;
            }
        }
        Ok(LoadedRules::Apply(state))
    }
}
