//! Making a directory hold exactly a plan.

use super::delete::{delete_entry, open_root, without_trailing};
use super::entry_copier::CopyOptions;
use super::layout::{Node, PackedLayout};
use super::writer::{Opened, Site, Tools, TreeWriter, build};
use crate::base::{Errno, Error, PATH_MAX, Result, append_path, memory, retry};
use crate::pool::BulkContext;
use crate::sys::platform::DirectoryReader;
use crate::sys::{Attributes, CWD, Kind, Links, Listing, MountGuard, calls, file, open_unlocking};
use crate::tree::Failure;
use crate::write::{
    CancelCheck, PathAt, SourceFile, TempFile, have_equal_contents, set_permissions,
};
use rustix::fs::{AtFlags, OFlags, SeekFrom};
use std::ffi::CStr;
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};

/// Java: `internal.Plan`
mod kinds {
    pub const DIRECTORY: u8 = 0;
    pub const SYMLINK: u8 = 1;
    pub const HARD_LINK: u8 = 2;
    pub const COPY: u8 = 3;
    pub const EMPTY_FILE: u8 = 4;
}

// What became of a node. Until then it holds the `Kind` that was listed under its name.
const ABSENT: u8 = 16;
const KEPT: u8 = 17;
const MADE: u8 = 18;

const COPYING: CopyOptions = CopyOptions {
    replaces: false,
    keeps_attributes: false,
    links: Links::Follow,
    keeps_modes: true,
    flushes: false,
};

/// How many entries were kept, made and removed. One that is replaced is both of the last two.
pub type Counts = [i64; 3];

/// Whatever can be made right is. `empty_file_mode` is what a new empty file is expected to get.
/// The result also has the first failure below the root.
pub fn sync_tree(
    context: &mut BulkContext<'_>,
    dir: BorrowedFd<'_>,
    root: &CStr,
    (layout, empty_file_mode): (&PackedLayout, u32),
) -> Result<(Counts, Option<Failure>)> {
    let target = match open_root(dir, root)? {
        Some((target, _)) => target,
        None => {
            calls::mkdirs(dir, without_trailing(root, &[b"/"])?, 0o777)?;
            open_root(dir, root)?.ok_or(Errno::NOENT)?.0
        }
    };
    let sync = TreeSync {
        layout,
        empty_file_mode,
        mount: MountGuard::of(target.as_fd())?,
        states: memory::collect((0..layout.len()).map(|_| AtomicU8::new(ABSENT)))?,
        removed: AtomicU64::new(0),
        failure: OnceLock::new(),
    };
    sync.remove_extras(PackedLayout::ROOT, &target, &mut || context.check_cancelled())?;
    build(context, (&sync, layout), Opened { target, source: None, note: 0 }, &sync.failure)?;
    let count =
        |state| sync.states.iter().filter(|found| found.load(Relaxed) == state).count() as i64;
    Ok(([count(KEPT), count(MADE), sync.removed.load(Relaxed) as i64], sync.failure.into_inner()))
}

struct TreeSync<'a> {
    layout: &'a PackedLayout,
    empty_file_mode: u32,
    mount: MountGuard,
    states: Vec<AtomicU8>,
    removed: AtomicU64,
    failure: OnceLock<Failure>,
}

impl TreeSync<'_> {
    /// Notes what a directory holds of its plan, and removes the rest.
    fn remove_extras(
        &self,
        node: Node,
        directory: &OwnedFd,
        check_cancelled: CancelCheck<'_>,
    ) -> Result<()> {
        let permissions = Attributes::of(directory.as_fd())?.permissions();
        if permissions & 0o700 != 0o700 {
            set_permissions(directory.as_fd(), permissions | 0o700)?;
        }
        let (mut reader, mut listing) = (DirectoryReader::default(), Listing::default());
        while reader.read(directory.as_fd(), &mut listing)? {}
        while listing.advance() {
            let (kind, name) = listing.current();
            match self.layout.child_named(node, name) {
                Some(child) => self.states[child].store(kind.0, Relaxed),
                None => drop(self.remove(
                    (directory.as_fd(), name),
                    kind,
                    || self.layout.path(node),
                    check_cancelled,
                )?),
            }
        }
        Ok(())
    }

    /// False, with the failure noted, if something of it stays. `parent` gives its directory's path.
    fn remove(
        &self,
        place: PathAt<'_>,
        kind: Kind,
        parent: impl Fn() -> Result<Vec<u8>>,
        check_cancelled: CancelCheck<'_>,
    ) -> Result<bool> {
        let (removed, failure) = delete_entry(place, kind, self.mount, check_cancelled)?;
        self.removed.fetch_add(removed, Relaxed);
        let Some(Failure { path: below, errno }) = failure else { return Ok(true) };
        let mut path = parent()?;
        append_path(&mut path, &below)?;
        self.failure.get_or_init(|| Failure { path, errno });
        Ok(false)
    }

    /// Whether an entry that is not to be a directory is what the plan says.
    fn is_right(
        &self,
        node: Node,
        (dir, name): PathAt<'_>,
        source: &Option<SourceFile>,
        check_cancelled: CancelCheck<'_>,
    ) -> Result<bool> {
        let argument = self.layout.argument(node);
        if self.layout.kind(node) == kinds::SYMLINK {
            let mut space = [MaybeUninit::uninit(); PATH_MAX];
            let read = || {
                rustix::fs::readlinkat_raw(dir, name, &mut space)
                    .map(|(target, _)| target == argument.to_bytes())
            };
            return match retry(read) {
                Err(Error::Os(Errno::INVAL | Errno::NOENT)) => Ok(false),
                is_right => is_right,
            };
        }
        let Some(found) = Attributes::if_any(dir, name)? else { return Ok(false) };
        match (self.layout.kind(node), source) {
            (kinds::HARD_LINK, _) => {
                Ok(found.is_same_file(&Attributes::at(CWD, argument, Links::Keep)?))
            }
            (_, None) => Ok(is_empty_file(&found, self.empty_file_mode)),
            (_, Some(SourceFile { attributes: wanted, file: original, .. })) => {
                if !is_own_file(&found)
                    || found.size() != wanted.size()
                    || found.permissions() != wanted.permissions()
                {
                    return Ok(false);
                }
                // Times prove nothing: an action can set them.
                let copy = match calls::open(
                    dir,
                    name,
                    OFlags::RDONLY | OFlags::NONBLOCK | OFlags::NOFOLLOW,
                    0,
                ) {
                    Err(Error::Os(Errno::ACCESS | Errno::LOOP)) => return Ok(false),
                    copy => copy?,
                };
                let is_equal =
                    have_equal_contents(original.as_fd(), copy.as_fd(), check_cancelled)?;
                file::seek(original.as_fd(), SeekFrom::Start(0)).map(|_| is_equal)
            }
        }
    }

    /// Makes an entry that is not a directory.
    fn create(
        &self,
        node: Node,
        source: &Option<SourceFile>,
        place @ (dir, name): PathAt<'_>,
        (surviving, tools): (&mut u32, &mut Tools<'_>),
    ) -> Result<()> {
        let argument = self.layout.argument(node);
        match (self.layout.kind(node), source) {
            (kinds::SYMLINK, _) => calls::symlink(argument, dir, name),
            (kinds::HARD_LINK, _) => {
                retry(|| rustix::fs::linkat(CWD, argument, dir, name, AtFlags::empty()))
            }
            (_, Some(source)) => COPYING.make_file(source, place, surviving, tools),
            (_, None) => file::close(calls::create(dir, name, 0o666)?),
        }
    }

    fn open_source(&self, node: Node) -> Result<Option<SourceFile>> {
        if self.layout.kind(node) != kinds::COPY {
            return Ok(None);
        }
        let flags = OFlags::RDONLY | OFlags::NONBLOCK;
        let mut source = SourceFile::of(calls::open(CWD, self.layout.argument(node), flags, 0)?)?;
        source.attributes.keep_permissions(0o777);
        match source.attributes.kind() {
            Kind::FILE => Ok(Some(source)),
            Kind::DIRECTORY => Err(Errno::ISDIR.into()),
            _ => Err(Errno::INVAL.into()),
        }
    }
}

/// Another name for a file could be in someone's cache.
fn is_own_file(found: &Attributes) -> bool {
    found.kind() == Kind::FILE && found.link_count() == 1
}

fn is_empty_file(found: &Attributes, permissions: u32) -> bool {
    is_own_file(found) && found.size() == 0 && found.permissions() == permissions
}

impl TreeWriter for TreeSync<'_> {
    /// See `CopyOptions::duplicate`.
    type Note = u32;
    const STOPS_AT_FAILURE: bool = false;

    fn make(
        &self,
        node: Node,
        site: Site<'_, u32>,
        mut tools: Tools<'_>,
    ) -> Result<Option<Opened<u32>>> {
        let place @ (dir, name) = (site.target, self.layout.name(node));
        let (kind, state) = (self.layout.kind(node), &self.states[node]);
        let (listed, source) = (Kind(state.load(Relaxed)), self.open_source(node)?);
        let is_taken = listed.0 != ABSENT;
        let remove_old = |check_cancelled: CancelCheck<'_>| {
            self.remove(
                place,
                listed,
                || self.layout.path(self.layout.parent(node)),
                check_cancelled,
            )
        };
        if kind == kinds::DIRECTORY {
            if matches!(listed, Kind::DIRECTORY | Kind::UNKNOWN) {
                match open_unlocking(dir, name, Some(self.mount)) {
                    Err(error) if error.is_no_longer_a_directory() => {}
                    target => {
                        let target = target?;
                        state.store(KEPT, Relaxed);
                        self.remove_extras(node, &target, tools.check_cancelled)?;
                        return Ok(Some(Opened { target, source: None, note: 0 }));
                    }
                }
            }
            if is_taken && !remove_old(tools.check_cancelled)? {
                return Ok(None);
            }
            calls::mkdir(dir, name, 0o777)?.then_some(()).ok_or(Errno::EXIST)?;
            state.store(MADE, Relaxed);
            let target = open_unlocking(dir, name, Some(self.mount))?;
            return Ok(Some(Opened { target, source: None, note: *site.note }));
        }
        if !is_taken {
            self.create(node, &source, place, (site.note, &mut tools))?;
        } else if self.is_right(node, place, &source, tools.check_cancelled)? {
            state.store(KEPT, Relaxed);
            return Ok(None);
        } else {
            // The old entry goes only once the new one is whole.
            let (new, ()) = TempFile::make(dir, |name| {
                self.create(node, &source, (dir, name), (site.note, &mut tools))
            })?;
            if kind == kinds::EMPTY_FILE {
                // A default ACL gives new files another mode than the umask does.
                let mode = Attributes::at(dir, new.name(), Links::Keep)?.permissions();
                if Attributes::if_any(dir, name)?.is_some_and(|old| is_empty_file(&old, mode)) {
                    state.store(KEPT, Relaxed);
                    return Ok(None);
                }
            }
            if !remove_old(tools.check_cancelled)? {
                return Ok(None);
            }
            new.rename(name)?;
        }
        state.store(MADE, Relaxed);
        Ok(None)
    }

    fn finish(&self, _: Node, _: Site<'_, u32>) -> Result<()> {
        Ok(())
    }
}
