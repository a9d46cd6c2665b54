//! Copying a file or a tree. A tree is scanned whole first, so nothing is made from a source that
//! cannot be read, and what is made is never read again.

use super::duplicate::{CopyOptions, Manner, Place};
use super::plan::{Node, Plan};
use super::{Builder, Opened, Site, Tools, build};
use crate::access::set_permissions;
use crate::calls::{self, open_directory};
use crate::copy::{Copier, Source};
use crate::memory::{self, TryGrow};
use crate::mount::{Mount, open_unlocking};
use crate::path::with_parent;
use crate::tree::{Failure, Filter, Options, Scan, scan};
use crate::{Attributes, Control, Errno, Error, Kind, Links, Result, file};
use rustix::fs::OFlags;
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::OnceLock;

/// Copies one entry. Of a directory it makes an empty one, as `Files.copy` does.
pub fn copy_file(
    control: &mut Control<'_>,
    dir: BorrowedFd<'_>,
    (from, to): (&CStr, &CStr),
    options: CopyOptions,
) -> Result<()> {
    let manner = Manner { options, keeps_modes: false, flushes: false };
    let original = Attributes::at(dir, from, options.links)?;
    with_parent(dir, to, original.kind(), |to| {
        let existing = Attributes::if_any(to.0, to.1)?;
        if existing.is_some_and(|existing| existing.is_same_file(&original)) {
            return Ok(());
        } else if original.kind() == Kind::SYMLINK {
            return copy_leaf(control, manner, ((dir, from), Kind::SYMLINK), to);
        } else if original.kind() != Kind::DIRECTORY {
            // A pipe or a device is read.
            let flags = OFlags::RDONLY | options.links.open_flags();
            let source = Source::of(calls::open(dir, from, flags, 0)?)?;
            let mut tools = Tools { copier: &mut Copier::default(), tick: &mut || control.ask() };
            return manner
                .place(to, |name| manner.make_file(&source, (to.0, name), &mut 0, &mut tools));
        } else if existing.is_some() && options.replaces {
            calls::remove(to.0, to.1)?;
        }
        let permissions =
            if options.keeps_attributes { 0o700 } else { original.permissions() & 0o1777 };
        if !calls::mkdir(to.0, to.1, permissions)? {
            return Err(Errno::EXIST.into());
        } else if options.keeps_attributes {
            let (source, target) =
                (open_directory(dir, from, options.links)?, open_unlocking(to.0, to.1, None)?);
            manner.pass_on((source.as_fd(), &original), target.as_fd())?;
        }
        Ok(())
    })
}

/// Copies a tree, or whatever else `from` is. The result is the first failure below the root.
pub fn copy_tree(
    control: &mut Control<'_>,
    dir: BorrowedFd<'_>,
    (from, to): (&CStr, &CStr),
    (options, filter): (CopyOptions, Filter),
) -> Result<Option<Failure>> {
    let manner = Manner { options, keeps_modes: true, flushes: false };
    let original = Attributes::at(dir, from, options.links)?;
    with_parent(dir, to, original.kind(), |to| {
        if original.kind() != Kind::DIRECTORY {
            return copy_leaf(control, manner, ((dir, from), original.kind()), to).map(|()| None);
        }
        let source = open_directory(dir, from, options.links)?;
        let mut snapshot = Snapshot::take(control, source, (manner, filter), to)?;
        match snapshot.scan.failures.is_empty() {
            true => snapshot.copy(control, manner, to),
            false => Ok(Some(snapshot.scan.failures.swap_remove(0))),
        }
    })
}

pub(super) fn copy_leaf(
    control: &mut Control<'_>,
    manner: Manner,
    from: (Place<'_>, Kind),
    to: Place<'_>,
) -> Result<()> {
    let tools = Tools { copier: &mut Copier::default(), tick: &mut || control.ask() };
    manner.duplicate(from, to, &mut 0, tools)
}

/// A source directory as it was scanned.
pub(super) struct Snapshot {
    pub source: OwnedFd,
    pub root: Attributes,
    pub scan: Scan,
}

impl Snapshot {
    /// Refuses with `IntoItself` if `to` is the source or lies in it.
    pub fn take(
        control: &mut Control<'_>,
        source: OwnedFd,
        (manner, filter): (Manner, Filter),
        to: Place<'_>,
    ) -> Result<Self> {
        let root = Attributes::of(source.as_fd())?;
        let mut around = Vec::new();
        if let Some(existing) = Attributes::if_any(to.0, to.1)? {
            around.try_push(existing)?;
        }
        let parent = calls::open_anchor(to.0, if to.1 == c".." { b".." } else { b"." })?;
        calls::climb(parent.as_fd(), |above| around.try_push(*above))?;
        let is_around = |found: &Attributes| around.iter().any(|above| above.is_same_file(found));
        if is_around(&root) {
            return Err(Error::IntoItself);
        }
        // A bind mount can lead into the source without passing its root.
        let may_be_bound = Mount::of(parent.as_fd())? != Mount::of(source.as_fd())?
            && Attributes::of(parent.as_fd())?.identity().device == root.identity().device;
        let attributes = manner.options.keeps_attributes || may_be_bound;
        let options = Options { attributes, sorted: manner.flushes, filter, ..Options::default() };
        let scan = scan(control, source.as_fd(), c".", options)?;
        if may_be_bound
            && scan.attributes().any(|found| found.kind() == Kind::DIRECTORY && is_around(found))
        {
            return Err(Error::IntoItself);
        }
        Ok(Snapshot { source, root, scan })
    }

    pub fn copy(
        &self,
        control: &mut Control<'_>,
        manner: Manner,
        to: Place<'_>,
    ) -> Result<Option<Failure>> {
        let (plan, originals) = self.plan(manner.options.keeps_attributes)?;
        let (target, note) = open_target(manner, to, None)?;
        let manner =
            Manner { options: CopyOptions { links: Links::Keep, ..manner.options }, ..manner };
        let copy = TreeCopy {
            manner,
            plan: &plan,
            originals,
            root: self.root,
            mount: Mount::of(target.as_fd())?,
        };
        let source = Some(open_directory(self.source.as_fd(), c".", Links::Keep)?);
        let failure = OnceLock::new();
        build(control, (&copy, &plan), Opened { target, source, note }, &failure)?;
        Ok(failure.into_inner())
    }

    /// Leaves out directories that neither match nor hold a match. Also gives each node's
    /// attributes from before it was read, if they are wanted.
    fn plan(&self, wants_attributes: bool) -> Result<(Plan, Vec<Attributes>)> {
        // The node of each entry, or 0 for none.
        let mut nodes = memory::collect(self.scan.matches().map(i32::from))?;
        for (entry, &parent) in self.scan.parents.iter().enumerate().rev() {
            if parent >= 0 && nodes[entry] != 0 {
                nodes[parent as usize] = 1;
            }
        }
        let (mut text, mut parents, mut kinds, mut originals) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut add = |name: &[u8], parent: i32, kind: Kind| -> Result<i32> {
            text.try_extend(name)?;
            text.try_extend(&[0, 0])?;
            parents.try_push(parent)?;
            kinds.try_push(kind.0).map(|()| kinds.len() as i32 - 1)
        };
        add(b"", 0, Kind::DIRECTORY)?;
        for (entry, ((name, kind), &parent)) in
            self.scan.names().zip(&self.scan.parents).enumerate()
        {
            if nodes[entry] != 0 {
                nodes[entry] =
                    add(name, usize::try_from(parent).map_or(0, |parent| nodes[parent]), kind)?;
            }
        }
        if wants_attributes {
            originals.try_push(self.root)?;
            let mut kept = self.scan.attributes().zip(&nodes).filter(|(_, node)| **node != 0);
            kept.try_for_each(|(attributes, _)| originals.try_push(*attributes))?;
        }
        Ok((Plan::new(text, parents, kinds)?, originals))
    }
}

#[derive(Clone, Copy)]
struct Note {
    /// The permissions that it had, if it was there already.
    merged: Option<u32>,
    /// See `Manner::duplicate`.
    surviving: u32,
}

/// Makes a directory, or takes the one that is there, and lets its owner write in it.
fn open_target(
    manner: Manner,
    (dir, name): Place<'_>,
    mount: Option<Mount>,
) -> Result<(OwnedFd, Note)> {
    let mut merged = None;
    if !calls::mkdir(dir, name, 0o700)? {
        let existing = Attributes::at(dir, name, Links::Keep)?;
        if manner.options.replaces && existing.kind() == Kind::DIRECTORY {
            merged = Some(existing.permissions());
        } else if !manner.options.replaces
            || calls::unlink(dir, name)
                .and_then(|()| calls::mkdir(dir, name, 0o700).map(|made| !made))?
        {
            return Err(Errno::EXIST.into());
        }
    }
    let target = open_unlocking(dir, name, mount)?;
    let permissions = Attributes::of(target.as_fd())?.permissions();
    if permissions & 0o700 != 0o700 {
        set_permissions(target.as_fd(), permissions | 0o700)?;
    }
    Ok((target, Note { merged, surviving: 0 }))
}

struct TreeCopy<'a> {
    manner: Manner,
    plan: &'a Plan,
    /// Empty unless attributes are kept.
    originals: Vec<Attributes>,
    root: Attributes,
    mount: Mount,
}

impl Builder for TreeCopy<'_> {
    type Note = Note;
    const STOPS_AT_FAILURE: bool = true;

    fn make(
        &self,
        node: Node,
        site: Site<'_, Note>,
        tools: Tools<'_>,
    ) -> Result<Option<Opened<Note>>> {
        let (name, kind) = (self.plan.name(node), Kind(self.plan.kind(node)));
        let (from, to) = (site.source.expect("a copy has a source"), (site.target, name));
        if kind != Kind::DIRECTORY {
            return self
                .manner
                .duplicate(((from, name), kind), to, &mut site.note.surviving, tools)
                .map(|()| None);
        }
        let source = Some(open_directory(from, name, Links::Keep)?);
        let (target, mut note) = open_target(self.manner, to, Some(self.mount))?;
        if note.merged.is_none() {
            // It has the default ACL of its parent.
            note.surviving = site.note.surviving;
        } else if Attributes::of(target.as_fd())?.is_same_file(&self.root) {
            // The source lies in the target, and the copy has come round to it.
            return Err(Errno::INVAL.into());
        }
        Ok(Some(Opened { target, source, note }))
    }

    fn finish(&self, node: Node, site: Site<'_, Note>) -> Result<()> {
        let from = site.source.expect("a copy has a source");
        if let Some(original) = self.originals.get(node) {
            self.manner.pass_on((from, original), site.target)?;
        } else {
            let of_source = || Attributes::of(from).map(|source| source.permissions());
            set_permissions(site.target, site.note.merged.map_or_else(of_source, Ok)?)?;
        }
        if self.manner.flushes { file::sync_directory(site.target) } else { Ok(()) }
    }
}
