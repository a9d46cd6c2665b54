//! Visiting a tree's entries under the scan options. Both `scan` and Java's `walk` drive this.

use super::filter::{Filter, FilterState, Settled, Verdict};
use crate::base::memory::Arc;
use crate::base::{Errno, Error, Result, append_path, memory};
use crate::pattern::{IGNORE_FILE, Matcher, Wait};
use crate::pool::{Worker, descriptor_limit, window_within};
use crate::sys::calls::open_directory;
use crate::sys::platform::LOOKUP_ONLY;
use crate::sys::{Attributes, FileId, Kind, Links, Listing, calls};
use crate::tree::Failure;
use crate::tree::cursor::{CursorOptions, ReadMode, Step, TreeCursor};
use rustix::fs::OFlags;
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

/// What to visit, and what to learn of it.
pub struct TraversalOptions {
    /// Whether to read attributes, or only types.
    pub attributes: bool,
    /// The greatest depth visited. The root's own entries have depth 1.
    pub max_depth: usize,
    /// Names of directories to leave out, sorted.
    pub skipped_names: Vec<Vec<u8>>,
    /// Whether links below the root are followed. The root always is.
    pub links: Links,
    /// Whether directories on another device than the root are listed but not entered.
    pub one_file_system: bool,
    /// Whether to order by bytes.
    pub sorted: bool,
    /// Whether a link whose target may not be looked at is a failure, and not listed as a link.
    pub needs_every_target: bool,
    /// What to leave out by name.
    pub filter: Filter,
}

impl Default for TraversalOptions {
    /// Every entry's type, in any order, without following links.
    fn default() -> Self {
        TraversalOptions {
            attributes: false,
            max_depth: usize::MAX,
            skipped_names: Vec::new(),
            links: Links::Keep,
            one_file_system: false,
            sorted: false,
            needs_every_target: false,
            filter: Filter::default(),
        }
    }
}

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

#[derive(Clone)]
struct Tag {
    label: u64,
    /// Known if links are followed.
    file_id: FileId,
    /// How many entries on the way here may have been links.
    links_followed: u32,
    /// `None` without a filter.
    scope: Option<Arc<FilterState>>,
}

/// A pre-order traversal.
pub struct Traversal {
    cursor: TreeCursor<Tag>,
    options: Arc<TraversalOptions>,
    root_device: i64,
    /// The current entry's attributes, where they were needed.
    attributes: Attributes,
    /// The current entry's label and scope, if it is to be entered.
    entering: Option<(u64, FilterState)>,
    /// What to report next.
    failure: Option<Failure>,
    matcher: Matcher,
}

impl Traversal {
    /// The label of the root.
    pub const ROOT: u64 = u64::MAX;

    /// Opens `root` for one thread, which gets each directory in order if the options say so.
    pub fn open(
        dir: BorrowedFd<'_>,
        root: &CStr,
        options: TraversalOptions,
        wait: &mut Wait<'_>,
    ) -> Result<Self> {
        let sorts_each = options.sorted;
        Self::open_with(dir, root, options, sorts_each, window_within(descriptor_limit()), wait)
    }

    pub(super) fn open_with(
        dir: BorrowedFd<'_>,
        root: &CStr,
        options: TraversalOptions,
        sorts_each: bool,
        window: usize,
        wait: &mut Wait<'_>,
    ) -> Result<Self> {
        let scope = options.filter.start(wait)?;
        let names = scope
            .as_ref()
            .map_or(Ok(Some(Listing::default())), |scope| options.filter.only_names(scope))?;
        let (root, is_listed) = (open(dir, root, Links::Follow, &names)?, names.is_none());
        let attributes = Attributes::of(root.as_fd())?;
        let file_id = attributes.file_id();
        let read_mode = match (sorts_each, options.filter.git.is_some()) {
            (true, _) => ReadMode::Sorted,
            (false, true) => ReadMode::Whole,
            (false, false) => ReadMode::Streamed,
        };
        let tag = Tag { label: Self::ROOT, file_id, links_followed: 0, scope: None };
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
        scope
            .map_or(Ok(()), |scope| traversal.settle_in(scope, is_listed, wait))
            .map(|()| traversal)
    }

    /// Takes one step. If it yields a directory, that directory's entries carry `label`.
    #[inline]
    pub fn step(&mut self, label: u64, wait: &mut Wait<'_>) -> Result<Event<'_>> {
        if let Some((label, scope)) = self.entering.take()
            && let Err(error) = self.enter(label, scope, wait)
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
            Step::Left => Ok(Event::Nothing),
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
    fn visit(&mut self, label: u64, wait: &mut Wait<'_>) -> Result<Event<'_>> {
        let options = &*self.options;
        let (dir, listed_kind, name) = self.cursor.current();
        let follows = options.links == Links::Follow;
        let is_unsure = listed_kind == Kind::UNKNOWN || listed_kind == Kind::SYMLINK && follows;
        let scope = self.cursor.tag().scope.as_deref();
        let mut judge = |is_directory: bool| {
            let by_name = |skipped: &Vec<u8>| skipped[..].cmp(name.to_bytes());
            match scope {
                _ if is_directory && options.skipped_names.binary_search_by(by_name).is_ok() => {
                    Ok(None)
                }
                Some(scope) => options.filter.judge((&mut self.matcher, scope), name, is_directory),
                None => Ok(Some(Verdict { below: is_directory.then(FilterState::default) })),
            }
        };
        // What is left out whatever its type costs no `stat`.
        let mut kind = listed_kind;
        let mut verdict = judge(kind == Kind::DIRECTORY)?;
        if verdict.is_none() && (!is_unsure || judge(true)?.is_none()) {
            return Ok(Event::Nothing);
        }
        if options.attributes || is_unsure || kind == Kind::DIRECTORY && options.one_file_system {
            match look_at(dir, name, options) {
                Ok(attributes) => (self.attributes, kind) = (attributes, attributes.kind()),
                Err(Error::Os(Errno::NOENT)) => return Ok(Event::Nothing),
                Err(error) => return self.entry_failed(error),
            }
            if (kind == Kind::DIRECTORY) != (listed_kind == Kind::DIRECTORY) {
                verdict = judge(kind == Kind::DIRECTORY)?;
            }
        }
        if is_unsure && follows && kind != Kind::SYMLINK && options.filter.git.is_some() {
            verdict = match verdict.map(|link| self.judge_if_link(link, kind, wait)).transpose() {
                Ok(verdict) => verdict.flatten(),
                Err(Error::Os(Errno::NOENT)) => None,
                Err(error) => return self.entry_failed(error),
            };
        }
        let Some(Verdict { below }) = verdict else { return Ok(Event::Nothing) };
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
        self.entering = below.filter(|_| may_enter).map(|scope| (label, scope));
        let (parent, will_enter) = (self.cursor.tag().label, self.entering.is_some());
        let attributes = options.attributes.then_some(&self.attributes);
        Ok(Event::Entry(Entry { name, kind, attributes, depth, parent, will_enter }))
    }

    /// If the current entry is a link, which leads to a `kind`, its target has a say too.
    fn judge_if_link(
        &self,
        own: Verdict,
        kind: Kind,
        wait: &mut Wait<'_>,
    ) -> Result<Option<Verdict>> {
        let (dir, listed_kind, name) = self.cursor.current();
        if listed_kind == Kind::UNKNOWN
            && Attributes::at(dir, name, Links::Keep)?.kind() != Kind::SYMLINK
        {
            return Ok(Some(own));
        }
        let path = self.cursor.entry_path()?;
        self.options.filter.judge_target(own, path, kind == Kind::DIRECTORY, wait)
    }

    fn enter(&mut self, label: u64, mut scope: FilterState, wait: &mut Wait<'_>) -> Result<()> {
        let (dir, listed_kind, name) = self.cursor.current();
        let names = self.options.filter.only_names(&scope)?;
        let directory = match open(dir, name, self.options.links, &names) {
            Err(error) if error.is_no_longer_a_directory() => return Ok(()),
            directory => directory?,
        };
        let mut tag = Tag { label, file_id: FileId::default(), links_followed: 0, scope: None };
        if self.options.links == Links::Follow {
            tag.file_id = Attributes::of(directory.as_fd())?.file_id();
            tag.links_followed =
                self.cursor.tag().links_followed + u32::from(listed_kind != Kind::DIRECTORY);
            // Without a link between them, two directories differ whatever their inode numbers say.
            let is_same = |above: &&Tag| {
                above.file_id == tag.file_id && above.links_followed < tag.links_followed
            };
            let mut visits = self.cursor.ancestor_tags().filter(is_same);
            if tag.links_followed > 0 && !visits.all(|above| scope.revisit(above.scope.as_deref()))
            {
                return Err(Errno::LOOP.into());
            }
        }
        let is_listed = names.is_none();
        self.cursor.enter(directory, names, tag)?;
        self.settle_in(scope, is_listed, wait)
    }

    /// Gives the directory that was just entered its scope. If its ignore files cannot be read,
    /// nothing in it is visited.
    fn settle_in(
        &mut self,
        scope: FilterState,
        is_listed: bool,
        wait: &mut Wait<'_>,
    ) -> Result<()> {
        if self.options.filter.is_empty() {
            return Ok(());
        }
        let filter = &self.options.filter;
        let listing = Some(&*self.cursor.deepest().1).filter(|_| is_listed);
        let looks_for_repository = filter.looks_for_repository(&scope, listing);
        let repository = looks_for_repository.then(|| self.cursor.directory_path()).transpose()?;
        let (dir, listing, tag) = self.cursor.deepest();
        match filter.settle_in((dir, is_listed.then_some(listing)), repository, scope, wait)? {
            Settled::In(scope) => tag.scope = Some(memory::share(scope)?),
            Settled::LeftOut => listing.skip_rest(),
            Settled::Unreadable(errno) => {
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

/// A directory in which only `names` are looked up need not be readable.
fn open(
    dir: BorrowedFd<'_>,
    name: &CStr,
    links: Links,
    names: &Option<Listing>,
) -> Result<OwnedFd> {
    match names {
        Some(_) => calls::open(dir, name, LOOKUP_ONLY | OFlags::DIRECTORY | links.open_flags(), 0),
        None => open_directory(dir, name, links),
    }
}

/// A link that cannot be followed is listed as a link.
#[inline]
fn look_at(dir: BorrowedFd<'_>, name: &CStr, options: &TraversalOptions) -> Result<Attributes> {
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
