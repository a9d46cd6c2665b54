//! Copying one entry, or a tree that has been scanned. The caller has refused what would be unsafe.

use super::entry_copier::CopyOptions;
use super::layout::{Node, PackedLayout};
use super::writer::{Opened, Site, Tools, TreeWriter, build};
use crate::base::{Errno, Error, Result, memory, retry, with_c_str, with_parent};
use crate::pool::BulkContext;
use crate::sys::calls::open_directory;
use crate::sys::{Attributes, CWD, Kind, Links, MountGuard, calls, file, open_unlocking};
use crate::tree::Failure;
use crate::write::{ContentCopier, PathAt, SourceFile, TempFile, replace, set_permissions};
use rustix::fs::{AtFlags, OFlags};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

const SET_GID: u32 = 0o2000;

/// Marks a directory whose permissions need not be put back.
const NOT_UNLOCKED: u32 = u32::MAX;

/// Copies one entry. Of a directory it makes an empty one, as `Files.copy` does.
pub fn copy_entry(
    context: &mut BulkContext<'_>,
    dir: BorrowedFd<'_>,
    (from, to): (&CStr, &CStr),
    options: CopyOptions,
) -> Result<()> {
    let original = Attributes::at(dir, from, options.links)?;
    let kind = original.kind();
    let mut tools = Tools {
        copier: &mut ContentCopier::default(),
        check_cancelled: &mut || context.check_cancelled(),
    };
    with_parent(dir, to, kind, |to| match kind {
        Kind::DIRECTORY => copy_empty_directory(options, ((dir, from), &original), to),
        _ if kind == Kind::SYMLINK || options.keeps_modes => {
            options.duplicate(((dir, from), kind), to, &mut 0, tools)
        }
        _ => {
            // A pipe or a device is read.
            let flags = OFlags::RDONLY | options.links.open_flags();
            let source = SourceFile::of(calls::open(dir, from, flags, 0)?)?;
            options.place(to, |name| options.make_file(&source, (to.0, name), &mut 0, &mut tools))
        }
    })
}

fn copy_empty_directory(
    options: CopyOptions,
    (from, original): (PathAt<'_>, &Attributes),
    to: PathAt<'_>,
) -> Result<()> {
    if !options.keeps_attributes {
        return make_directory(options, to, original.permissions() & 0o1777, |_| Ok(()));
    }
    let source = open_directory(from.0, from.1, options.links)?;
    make_directory(options, to, 0o700, |name| {
        options.pass_on((source.as_fd(), original), open_unlocking(to.0, name, None)?.as_fd())
    })
}

/// What has the name is replaced only after `complete` has succeeded on the new directory.
fn make_directory(
    options: CopyOptions,
    (dir, name): PathAt<'_>,
    permissions: u32,
    complete: impl Fn(&CStr) -> Result<()>,
) -> Result<()> {
    // The error that led here is the one to report.
    let discard = |name: &CStr| calls::rmdir(dir, name).unwrap_or(());
    let make = |name: &CStr| match calls::mkdir(dir, name, permissions)? {
        true => complete(name).inspect_err(|_| discard(name)),
        false => Err(Errno::EXIST.into()),
    };
    match make(name) {
        Err(Error::Os(Errno::EXIST)) if options.replaces => {}
        made => return made,
    }
    let temporary = TempFile::fresh_name()?;
    make(temporary.as_c_str())?;
    replace((dir, temporary.as_c_str()), (dir, name)).inspect_err(|_| discard(temporary.as_c_str()))
}

/// Copies the entries of `layout`, whose kinds are file types. An entry with an argument becomes a
/// hard link to that path where it can. `access_times` has nanoseconds for each node, or is empty.
/// The result is the first failure below the root.
pub fn copy_tree(
    context: &mut BulkContext<'_>,
    dir: BorrowedFd<'_>,
    (from, to): (&CStr, &CStr),
    (layout, access_times): (&PackedLayout, &[i64]),
    options: CopyOptions,
) -> Result<Option<Failure>> {
    let source = open_directory(dir, from, options.links)?;
    let mut copy = TreeCopy {
        options: CopyOptions { links: Links::Keep, ..options },
        layout,
        access_times,
        unlocked: memory::collect((0..layout.len()).map(|_| AtomicU32::new(NOT_UNLOCKED)))?,
        mount: None,
    };
    with_parent(dir, to, Kind::DIRECTORY, |to| {
        let failure = OnceLock::new();
        let outcome = copy.open(PackedLayout::ROOT, source, to).and_then(|root| {
            copy.mount = Some(MountGuard::of(root.target.as_fd())?);
            build(context, (&copy, layout), root, &failure)
        });
        if outcome.is_err() || failure.get().is_some() {
            copy.lock_again(to);
        }
        outcome.map(|()| failure.into_inner())
    })
}

#[derive(Clone, Copy)]
struct Note {
    /// What the directory gets when it is full, unless attributes are kept.
    permissions: u32,
    is_new: bool,
    /// See `CopyOptions::duplicate`.
    surviving: u32,
}

struct TreeCopy<'a> {
    options: CopyOptions,
    layout: &'a PackedLayout,
    access_times: &'a [i64],
    /// The old permissions of each existing directory, while it is unlocked for the copy.
    unlocked: Vec<AtomicU32>,
    /// `None` until the root is open.
    mount: Option<MountGuard>,
}

impl TreeCopy<'_> {
    /// Makes a directory, or takes the one that is there, and lets its owner write in it.
    fn open(&self, node: Node, source: OwnedFd, (dir, name): PathAt<'_>) -> Result<Opened<Note>> {
        let wanted = Attributes::of(source.as_fd())?.permissions();
        let existing = if self.options.replaces { Attributes::if_any(dir, name)? } else { None };
        let merged = existing.filter(|found| found.kind() == Kind::DIRECTORY);
        match merged.map(|found| found.permissions()) {
            Some(old) if old & 0o700 != 0o700 => self.unlocked[node].store(old, Relaxed),
            Some(_) => {}
            None => {
                // A later chmod by someone outside the group would drop an inherited set-gid bit.
                let at_first = if self.options.keeps_attributes { 0 } else { wanted & 0o1777 };
                make_directory(self.options, (dir, name), at_first | 0o700, |_| Ok(()))?;
            }
        }
        let target = open_unlocking(dir, name, self.mount)?;
        let now = Attributes::of(target.as_fd())?.permissions();
        if now & 0o700 != 0o700 {
            set_permissions(target.as_fd(), now | 0o700)?;
        }
        let permissions = merged.map_or(wanted | now & SET_GID, |found| found.permissions());
        let note = Note { permissions, is_new: merged.is_none(), surviving: 0 };
        Ok(Opened { target, source: Some(source), note })
    }

    /// After a failure, gives the directories that were being filled their old permissions.
    fn lock_again(&self, root: PathAt<'_>) {
        // Deepest first, because a parent that is locked may bar the way.
        for (node, old) in self.unlocked.iter().enumerate().rev() {
            let old = old.load(Relaxed);
            if old != NOT_UNLOCKED {
                // The error that led here is the one to report.
                let _ = self.reopen(root, node).and_then(|dir| set_permissions(dir.as_fd(), old));
            }
        }
    }

    fn reopen(&self, root: PathAt<'_>, node: Node) -> Result<OwnedFd> {
        let mut reached = open_directory(root.0, root.1, Links::Keep)?;
        let path = self.layout.path(node)?;
        for name in path.split(|&byte| byte == b'/').filter(|name| !name.is_empty()) {
            reached = with_c_str(name, |name| open_directory(reached.as_fd(), name, Links::Keep))?;
        }
        self.mount.map_or(Ok(()), |mount| mount.check(reached.as_fd())).map(|()| reached)
    }
}

impl TreeWriter for TreeCopy<'_> {
    type Note = Note;
    const STOPS_AT_FAILURE: bool = true;

    fn make(
        &self,
        node: Node,
        site: Site<'_, Note>,
        tools: Tools<'_>,
    ) -> Result<Option<Opened<Note>>> {
        let (name, kind) = (self.layout.name(node), Kind(self.layout.kind(node)));
        let (from, to) = (site.source.expect("a copy has a source"), (site.target, name));
        if kind == Kind::DIRECTORY {
            let mut opened = self.open(node, open_directory(from, name, Links::Keep)?, to)?;
            if opened.note.is_new {
                // It has the default ACL of its parent.
                opened.note.surviving = site.note.surviving;
            }
            return Ok(Some(opened));
        }
        let twin = self.layout.argument(node);
        if twin.is_empty()
            || retry(|| rustix::fs::linkat(CWD, twin, to.0, name, AtFlags::empty())).is_err()
        {
            self.options.duplicate(((from, name), kind), to, &mut site.note.surviving, tools)?;
        }
        Ok(None)
    }

    fn finish(&self, node: Node, site: Site<'_, Note>) -> Result<()> {
        if self.options.keeps_attributes {
            let from = site.source.expect("a copy has a source");
            let mut original = Attributes::of(from)?;
            if let Some(&nanos) = self.access_times.get(node) {
                original.set_access_time(nanos);
            }
            self.options.pass_on((from, &original), site.target)?;
        } else {
            set_permissions(site.target, site.note.permissions)?;
        }
        self.unlocked[node].store(NOT_UNLOCKED, Relaxed);
        if self.options.flushes { file::sync_directory(site.target) } else { Ok(()) }
    }
}
