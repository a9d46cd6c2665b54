//! Visiting a tree's entries under the scan options. Both `scan` and Java's `walk` drive this.

use super::filter::{FilterState, LoadedRules, Verdict, may_be_respelled};
use super::options::TraversalOptions;
use crate::base::memory::Arc;
use crate::base::{CancelCheck, Errno, Error, Result, append_path, memory};
use crate::pattern::{IGNORE_FILE, Matcher, Question};
use crate::pool::Worker;
use crate::sys::platform::LOOKUP_ONLY;
use crate::sys::{Attributes, CWD, FileId, Kind, Links, Listing, open_directory, open_file};
use crate::tree::cursor::{CursorOptions, ReadMode, Step, TreeCursor};
use crate::tree::failure::Failure;
use rustix::fs::OFlags;
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

/// One visited entry.
pub struct Entry<'a> {
    /// Its name.
    pub name: &'a CStr,
    /// Its type.
    pub kind: Kind,
    /// Its attributes, if the options ask for them.
    pub attributes: Option<&'a Attributes>,
    /// Its depth.
    pub depth: usize,
    /// The label of the directory that holds it.
    pub parent: u64,
    /// Whether the next step goes into it, unless [`Traversal::skip`] comes first.
    pub will_enter: bool,
}

/// What a step of a traversal found.
pub enum Event<'a> {
    /// An entry.
    Entry(Entry<'a>),
    /// An entry that vanished or is left out, or the end of a directory.
    Nothing,
    /// A failure below the root. The traversal goes on.
    Failed(Failure),
    /// The end.
    Done,
}

/// What is kept for each directory on the way to the current entry.
#[derive(Clone)]
struct Tag {
    label: u64,
    /// Known if links are followed.
    file_id: FileId,
    /// How many symlinks may have been followed on the way here. Only then can there be a loop.
    links_followed: u32,
    /// `None` without a filter.
    state: Option<Arc<FilterState>>,
}

/// A pre-order traversal.
pub struct Traversal {
    cursor: TreeCursor<Tag>,
    options: Arc<TraversalOptions>,
    root_device: i64,
    /// The current entry's attributes, where they were needed.
    attributes: Attributes,
    /// The current entry's label and filter state, if it is to be entered.
    entering: Option<(u64, FilterState)>,
    /// A failure that the next step reports.
    failure: Option<Failure>,
    matcher: Matcher,
}

impl Traversal {
    /// The label of the root.
    pub const ROOT: u64 = u64::MAX;

    /// Opens `root`. With `options.sorted`, each directory's entries come in order. At most
    /// `window` directories below the root stay open. `wait` runs while Java is asked about git.
    pub fn open(
        root: &CStr,
        options: TraversalOptions,
        window: usize,
        wait: CancelCheck<'_>,
    ) -> Result<Self> {
        let state = options.filter.start(wait)?;
        let mut names = match &state {
            Some(state) => options.filter.only_names(state)?,
            None => Some(Listing::default()),
        };
        let (root, is_listed) = (open(CWD, root, Links::Follow, &mut names)?, names.is_none());
        let attributes = Attributes::of(root.as_fd())?;
        let file_id = attributes.file_id();
        let read_mode = match (options.sorted, options.filter.git.is_some()) {
            (true, _) => ReadMode::Sorted,
            (false, true) => ReadMode::Whole,
            (false, false) => ReadMode::Streamed,
        };
        let tag = Tag { label: Self::ROOT, file_id, links_followed: 0, state: None };
        let rules = CursorOptions { read_mode, links: options.links, window };
        let mut traversal = Traversal {
            cursor: TreeCursor::new(memory::share(root)?, names, tag, rules)?,
            options: memory::share(options)?,
            root_device: file_id.device,
            attributes,
            entering: None,
            failure: None,
            matcher: Matcher::default(),
        };
        if let Some(state) = state {
            traversal.load_rules(state, is_listed, wait)?;
        }
        Ok(traversal)
    }

    /// Takes one step. If it yields a directory, that directory's entries get `label` as their
    /// `parent`. The caller chooses what labels mean.
    #[inline]
    pub fn step(&mut self, label: u64, wait: CancelCheck<'_>) -> Result<Event<'_>> {
        if let Some((label, state)) = self.entering.take()
            && let Err(error) = self.enter(label, state, wait)
        {
            return self.entry_failed(error);
        }
        if let Some(failure) = self.failure.take() {
            return Ok(Event::Failed(failure));
        } else if self.options.max_depth == 0 {
            return Ok(Event::Done);
        }
        match self.cursor.advance()? {
            Step::Entry => self.visit(label, wait),

            Step::Failed(errno) if self.cursor.depth() == 1 => Err(errno.into()),
            Step::Failed(errno) => {
                Ok(Event::Failed(Failure { path: self.cursor.directory_path()?, errno }))
            }
            Step::Done => Ok(Event::Done),
        }
    }

    /// Keeps the traversal out of the directory that it just yielded.
    pub fn skip(&mut self) {
        self.entering = None;
    }

    /// Splits off part of the remaining work for another thread.
    pub(super) fn split(&mut self, worker: &Worker<'_, Self>) -> Result<Option<Self>> {
        Ok(self.cursor.split(worker)?.map(|cursor| Traversal {
            cursor,
            options: Arc::clone(&self.options),
            entering: None,
            failure: None,
            matcher: Matcher::default(),
            ..*self
        }))
    }

    #[inline]
    fn visit(&mut self, label: u64, wait: CancelCheck<'_>) -> Result<Event<'_>> {
        let options = &*self.options;
        let (dir, listed_kind, name) = self.cursor.current();
        let follows = options.links == Links::Follow;
        let needs_stat_for_kind =
            listed_kind == Kind::UNKNOWN || listed_kind == Kind::SYMLINK && follows;
        let state = self.cursor.tag().state.as_deref();
        let mut judge = |is_directory: bool| {
            let by_name = |skipped: &Vec<u8>| skipped[..].cmp(name.to_bytes());
            match state {
                _ if is_directory && options.skipped_names.binary_search_by(by_name).is_ok() => {
                    Ok(Verdict::LeaveOut)
                }
                Some(state) => options.filter.judge(&mut self.matcher, state, name, is_directory),
                None => Ok(Verdict::unfiltered(is_directory)),
            }
        };
        // An entry that would be left out both as a file and as a directory needs no `stat`.
        let mut kind = listed_kind;
        let mut verdict = judge(kind == Kind::DIRECTORY)?;
        if verdict.leaves_out() && (!needs_stat_for_kind || judge(true)?.leaves_out()) {
            return Ok(Event::Nothing);
        }
        if options.attributes
            || needs_stat_for_kind
            || kind == Kind::DIRECTORY && options.one_file_system
        {
            match stat_entry(dir, name, options) {
                Ok(attributes) => (self.attributes, kind) = (attributes, attributes.kind()),
                Err(Error::Os(Errno::NOENT)) => return Ok(Event::Nothing),
                Err(error) => return self.entry_failed(error),
            }
            if (kind == Kind::DIRECTORY) != (listed_kind == Kind::DIRECTORY) {
                verdict = judge(kind == Kind::DIRECTORY)?;
            }
        }
        let may_be_followed_link = needs_stat_for_kind && follows && kind != Kind::SYMLINK;
        if may_be_followed_link && options.filter.git.is_some() && !verdict.leaves_out() {
            verdict = match self.judge_if_link(verdict, kind, wait) {
                Ok(verdict) => verdict,
                Err(Error::Os(Errno::NOENT)) => Verdict::LeaveOut,
                Err(error) => return self.entry_failed(error),
            };
        }
        let below = match verdict {
            Verdict::LeaveOut => return Ok(Event::Nothing),
            Verdict::List => None,
            Verdict::Enter(state) if state.hides_all(&mut self.matcher, dir, name)? => None,
            Verdict::Enter(state) => Some(state),
        };
        if below.is_some() {
            match options.filter.is_package(dir, name) {
                Ok(false) => {}
                Ok(true) => return Ok(Event::Nothing),
                Err(error) => return self.entry_failed(error),
            }
        }
        let depth = self.cursor.depth();
        let may_enter = depth < options.max_depth
            && (!options.one_file_system || self.attributes.file_id().device == self.root_device);
        self.entering = below.filter(|_| may_enter).map(|state| (label, state));
        let (parent, will_enter) = (self.cursor.tag().label, self.entering.is_some());
        let attributes = options.attributes.then_some(&self.attributes);
        Ok(Event::Entry(Entry { name, kind, attributes, depth, parent, will_enter }))
    }

    /// If the current entry is a symlink, applies git's rules to its target, which is a `kind`.
    fn judge_if_link(&self, own: Verdict, kind: Kind, wait: CancelCheck<'_>) -> Result<Verdict> {
        let (dir, listed_kind, name) = self.cursor.current();
        if listed_kind == Kind::UNKNOWN
            && Attributes::at(dir, name, Links::Keep)?.kind() != Kind::SYMLINK
        {
            return Ok(own);
        }
        let question =
            if kind == Kind::DIRECTORY { Question::LinkToDirectory } else { Question::LinkToFile };
        self.options.filter.judge_target(own, question(self.cursor.entry_path()?), wait)
    }

    fn enter(&mut self, label: u64, mut state: FilterState, wait: CancelCheck<'_>) -> Result<()> {
        let (dir, listed_kind, name) = self.cursor.current();
        let mut names = self.options.filter.only_names(&state)?;
        let directory = match open(dir, name, self.options.links, &mut names) {
            Err(error) if error.is_no_longer_a_directory() => return Ok(()),
            directory => directory?,
        };
        let mut tag = Tag { label, file_id: FileId::default(), links_followed: 0, state: None };
        if self.options.links == Links::Follow {
            tag.file_id = Attributes::of(directory.as_fd())?.file_id();
            tag.links_followed =
                self.cursor.tag().links_followed + u32::from(listed_kind != Kind::DIRECTORY);
            // Only a symlink can make a loop. Without one, equal inode numbers are a quirk of the
            // file system.
            let is_same = |above: &&Tag| {
                above.file_id == tag.file_id && above.links_followed < tag.links_followed
            };
            let mut visits = self.cursor.ancestor_tags().filter(is_same);
            if tag.links_followed > 0 && !visits.all(|above| state.revisit(above.state.as_deref()))
            {
                return Err(Errno::LOOP.into());
            }
        }
        let is_listed = names.is_none();
        self.cursor.enter(directory, names, tag)?;
        self.load_rules(state, is_listed, wait)
    }

    /// Sets the filter state of the directory that was just entered. If its rules cannot be read,
    /// nothing in it is visited.
    fn load_rules(
        &mut self,
        state: FilterState,
        is_listed: bool,
        wait: CancelCheck<'_>,
    ) -> Result<()> {
        if self.options.filter.is_empty() {
            return Ok(());
        }
        let (dir, listing) = self.cursor.deepest();
        let (directory, path) =
            ((dir, is_listed.then_some(listing)), || self.cursor.directory_path());
        let loaded = self.options.filter.load_rules(directory, path, state, wait)?;
        let (listing, tag) = self.cursor.deepest_mut();
        match loaded {
            LoadedRules::Apply(state) => tag.state = Some(memory::share(state)?),
            LoadedRules::LeaveOut => listing.skip_rest(),
            LoadedRules::Unreadable(errno) => {
                listing.skip_rest();
                let mut path = self.cursor.directory_path()?;
                append_path(&mut path, IGNORE_FILE.to_bytes())?;
                self.failure = Some(Failure { path, errno });
            }
        }
        Ok(())
    }

    #[cold]
    fn entry_failed(&self, error: Error) -> Result<Event<'static>> {
        Ok(Event::Failed(Failure { errno: error.entry_errno()?, path: self.cursor.entry_path()? }))
    }
}

/// A directory in which only `names` are looked up need not be readable. They become `None` if it
/// must be listed after all.
fn open(
    dir: BorrowedFd<'_>,
    name: &CStr,
    links: Links,
    names: &mut Option<Listing>,
) -> Result<OwnedFd> {
    let Some(literal) = names else { return open_directory(dir, name, links) };
    let directory = open_file(dir, name, LOOKUP_ONLY | OFlags::DIRECTORY | links.open_flags(), 0)?;
    if !may_be_respelled(directory.as_fd(), literal) {
        return Ok(directory);
    }
    match open_directory(directory.as_fd(), c".", links) {
        Err(Error::Os(Errno::ACCESS)) => Ok(directory),
        readable => readable.inspect(|_| *names = None),
    }
}

/// The attributes of an entry. For a symlink that cannot be followed, they are the link's own.
#[inline]
fn stat_entry(dir: BorrowedFd<'_>, name: &CStr, options: &TraversalOptions) -> Result<Attributes> {
    let is_hidden = |error| {
        !options.needs_every_target && matches!(error, Error::Os(Errno::ACCESS | Errno::PERM))
    };
    match Attributes::at(dir, name, options.links) {
        Err(error)
            if options.links == Links::Follow && (error.leads_nowhere() || is_hidden(error)) =>
        {
            Attributes::at(dir, name, Links::Keep)
        }
        found => found,
    }
}
