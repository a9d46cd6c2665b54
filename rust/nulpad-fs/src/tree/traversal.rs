//! Visiting a tree's entries under the scan options. Both `scan` and Java's `walk` drive this.

use super::descent::{Descent, Reading, Rules, Step};
use super::{Failure, WIDEST_WINDOW};
use crate::attributes::Identity;
use crate::calls::open_directory;
use crate::memory::{self, Arc};
use crate::{Attributes, Errno, Error, Kind, Links, Result};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd};

/// What to visit, and what to learn of it.
pub struct Options {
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

#[derive(Clone, Copy)]
struct Tag {
    label: u64,
    /// Known if links are followed.
    identity: Identity,
    /// How many entries on the way here may have been links.
    links_followed: u32,
}

/// A pre-order traversal.
pub struct Traversal {
    descent: Descent<Tag>,
    options: Arc<Options>,
    root_device: i64,
    /// The current entry's attributes, where they were needed.
    attributes: Attributes,
    /// The label of the current entry, if it is to be entered.
    entering: Option<u64>,
}

impl Traversal {
    /// The label of the root.
    pub const ROOT: u64 = u64::MAX;

    /// Opens `root` for one thread, which gets each directory in order if the options say so.
    pub fn open(dir: BorrowedFd<'_>, root: &CStr, options: Options) -> Result<Self> {
        let reading = if options.sorted { Reading::Sorted } else { Reading::Streamed };
        Self::open_with(dir, root, options, reading, WIDEST_WINDOW)
    }

    pub(super) fn open_with(
        dir: BorrowedFd<'_>,
        root: &CStr,
        options: Options,
        reading: Reading,
        window: usize,
    ) -> Result<Self> {
        let root = open_directory(dir, root, Links::Follow)?;
        let attributes = Attributes::of(root.as_fd())?;
        let tag = Tag { label: Self::ROOT, identity: attributes.identity(), links_followed: 0 };
        let rules = Rules { reading, links: options.links, window };
        let descent = Descent::new(memory::share(root)?, tag, rules)?;
        let (options, root_device) = (memory::share(options)?, tag.identity.device);
        Ok(Traversal { descent, options, root_device, attributes, entering: None })
    }

    /// Takes one step. If it yields a directory, that directory's entries carry `label`.
    #[inline]
    pub fn step(&mut self, label: u64) -> Result<Event<'_>> {
        if let Some(label) = self.entering.take()
            && let Err(error) = self.enter(label)
        {
            return self.entry_failed(error);
        }
        if self.options.max_depth == 0 {
            return Ok(Event::Done);
        }
        match self.descent.advance()? {
            Step::Entry => self.visit(label),
            Step::Left => Ok(Event::Nothing),
            Step::Failed(errno) if self.descent.depth() == 1 => Err(errno.into()),
            Step::Failed(errno) => {
                Ok(Event::Failed(Failure { path: self.descent.directory_path()?, errno }))
            }
            Step::Done => Ok(Event::Done),
        }
    }

    /// Keeps the traversal out of the directory that it just yielded.
    pub fn skip(&mut self) {
        self.entering = None;
    }

    /// Splits off part of the remaining work for another thread.
    pub(super) fn split(&mut self, fewest: usize) -> Result<Option<Self>> {
        Ok(self.descent.split(fewest)?.map(|descent| Traversal {
            descent,
            options: Arc::clone(&self.options),
            entering: None,
            ..*self
        }))
    }

    #[inline]
    fn visit(&mut self, label: u64) -> Result<Event<'_>> {
        let options = &*self.options;
        let (dir, mut kind, name) = self.descent.current();
        let follows = options.links == Links::Follow;
        let needs_stat = match kind {
            Kind::UNKNOWN => true,
            Kind::SYMLINK => follows,
            Kind::DIRECTORY => follows || options.one_file_system,
            _ => false,
        };
        let is_skipped = |kind| {
            let by_name = |skipped: &Vec<u8>| skipped[..].cmp(name.to_bytes());
            kind == Kind::DIRECTORY && options.skipped_names.binary_search_by(by_name).is_ok()
        };
        if (options.attributes || needs_stat) && !is_skipped(kind) {
            let found = match Attributes::at(dir, name, options.links) {
                // A link that cannot be followed is listed as a link.
                Err(error)
                    if follows
                        && (error.leads_nowhere()
                            || matches!(error, Error::Os(Errno::ACCESS | Errno::PERM))) =>
                {
                    Attributes::at(dir, name, Links::Keep)
                }
                found => found,
            };
            match found {
                Ok(attributes) => (self.attributes, kind) = (attributes, attributes.kind()),
                Err(Error::Os(Errno::NOENT)) => return Ok(Event::Nothing),
                Err(error) => return self.entry_failed(error),
            }
        }
        if is_skipped(kind) {
            return Ok(Event::Nothing);
        }
        let depth = self.descent.depth();
        let will_enter = kind == Kind::DIRECTORY
            && depth < options.max_depth
            && (!options.one_file_system || self.attributes.identity().device == self.root_device);
        self.entering = will_enter.then_some(label);
        let parent = self.descent.tag().label;
        let attributes = options.attributes.then_some(&self.attributes);
        Ok(Event::Entry(Entry { name, kind, attributes, depth, parent, will_enter }))
    }

    fn enter(&mut self, label: u64) -> Result<()> {
        let identity = self.attributes.identity();
        let (dir, listed_kind, name) = self.descent.current();
        let links_followed =
            self.descent.tag().links_followed + u32::from(listed_kind != Kind::DIRECTORY);
        // Without a link between them, two directories differ whatever their inode numbers say.
        let is_same = |tag: &Tag| tag.identity == identity && tag.links_followed < links_followed;
        if self.options.links == Links::Follow && self.descent.ancestors().any(is_same) {
            return Err(Errno::LOOP.into());
        }
        match open_directory(dir, name, self.options.links) {
            Err(error) if error.is_no_longer_a_directory() => Ok(()),
            directory => self.descent.enter(directory?, Tag { label, identity, links_followed }),
        }
    }

    #[cold]
    fn entry_failed(&self, error: Error) -> Result<Event<'static>> {
        Ok(Event::Failed(Failure { errno: error.of_entry()?, path: self.descent.entry_path()? }))
    }
}
