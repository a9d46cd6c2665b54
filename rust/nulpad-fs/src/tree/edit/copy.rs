//! Copying one entry, or a tree that has been scanned. Java has refused what would be unsafe.

use super::entry_copier::{CopyOptions, EntryCopier, UnmaskedBits, copy_metadata, make_or_replace};
use super::layout::{Node, PackedLayout};
use super::writer::{Directory, DirectoryModes, NewDirectory, TreeWriter, write_tree};
use crate::base::{Errno, Error, PathAt, Result, memory, with_c_str};
use crate::pool::BulkContext;
use crate::sys::{
    Attributes, CWD, Kind, Links, MountGuard, calls, file, open_directory, open_file,
    open_unlocking, set_permissions, unlock_directory,
};
use crate::tree::failure::{Failure, FirstFailure};
use crate::write::{ContentCopier, SourceFile, TempFile, replace};
use rustix::fs::OFlags;
use std::ffi::CStr;
use std::os::fd::{AsFd, OwnedFd};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

const SET_GID: u32 = 0o2000;

/// Marks a directory whose permissions need not be put back.
const NOT_UNLOCKED: u32 = u32::MAX;

/// Copies one entry. For a directory it makes an empty one, as `Files.copy` does.
pub fn copy_entry(
    context: &mut BulkContext<'_>,
    from: &CStr,
    to: &CStr,
    options: CopyOptions,
) -> Result<()> {
    let original = Attributes::at(CWD, from, options.links)?;
    let (contents, unmasked) = (&mut ContentCopier::default(), &mut UnmaskedBits::default());
    let check_cancelled = &mut || context.check_cancelled();
    let mut copier = EntryCopier { options, contents, check_cancelled };
    calls::with_parent((CWD, to), |to| match original.kind() {
        Kind::DIRECTORY => copy_empty_directory(options, from, &original, to),
        kind if kind == Kind::SYMLINK || options.keeps_modes => {
            copier.copy((CWD, from), kind, to, unmasked)
        }
        _ => {
            // A pipe or a device is read like a file, so this open may block.
            let flags = OFlags::RDONLY | options.links.open_flags();
            let source = SourceFile::of(open_file(CWD, from, flags, 0)?)?;
            make_or_replace(options, to, |to| copier.make_file(&source, to, unmasked))
        }
    })
}

fn copy_empty_directory(
    options: CopyOptions,
    from: &CStr,
    original: &Attributes,
    to: PathAt<'_>,
) -> Result<()> {
    if !options.keeps_attributes {
        return make_directory(options, to, original.permissions() & 0o1777, |_| Ok(()));
    }
    let source = open_directory(CWD, from, options.links)?;
    make_directory(options, to, 0o700, |name| {
        let made = open_unlocking(to.0, name, None)?;
        copy_metadata(options, (source.as_fd(), original), made.as_fd())
    })
}

/// Makes a directory. An existing entry is replaced only after `complete` has succeeded on the new
/// directory.
fn make_directory(
    options: CopyOptions,
    (dir, name): PathAt<'_>,
    permissions: u32,
    complete: impl Fn(&CStr) -> Result<()>,
) -> Result<()> {
    // A `TempFile` will not do here: a failed `replace` can leave the old file under the temporary
    // name, and only `rmdir` is sure to spare it. The first error is the one to report.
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
    from: &CStr,
    to: &CStr,
    layout: &PackedLayout,
    access_times: &[i64],
    options: CopyOptions,
) -> Result<Option<Failure>> {
    let source = open_directory(CWD, from, options.links)?;
    let mut copy = TreeCopy {
        options: CopyOptions { links: Links::Keep, ..options },
        layout,
        access_times,
        unlocked: memory::collect((0..layout.len()).map(|_| AtomicU32::new(NOT_UNLOCKED)))?,
        mount: None,
    };
    calls::with_parent((CWD, to), |to| {
        let failure = FirstFailure::default();
        let outcome =
            copy.open(PackedLayout::ROOT, source, to, UnmaskedBits::default()).and_then(|root| {
                copy.mount = Some(MountGuard::of(root.target.as_fd())?);
                write_tree(context, &copy, layout, root, &failure)
            });
        if outcome.is_err() || failure.is_set() {
            copy.lock_again(to);
        }
        outcome.map(|()| failure.into_inner())
    })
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
    /// `unmasked` is that of its parent.
    fn open(
        &self,
        node: Node,
        source: OwnedFd,
        (dir, name): PathAt<'_>,
        unmasked: UnmaskedBits,
    ) -> Result<NewDirectory> {
        let wanted = Attributes::of(source.as_fd())?.permissions();
        let existing = if self.options.replaces { Attributes::if_any(dir, name)? } else { None };
        let merged = existing.filter(|found| found.kind() == Kind::DIRECTORY);
        match merged.map(|found| found.permissions()) {
            Some(old) if old & 0o700 != 0o700 => self.unlocked[node].store(old, Relaxed),
            Some(_) => {}
            None => {
                // Start with the final permissions if possible. A later `chmod` by someone outside
                // the group would drop an inherited set-gid bit.
                let at_first = if self.options.keeps_attributes { 0 } else { wanted & 0o1777 };
                make_directory(self.options, (dir, name), at_first | 0o700, |_| Ok(()))?;
            }
        }
        let target = open_unlocking(dir, name, self.mount)?;
        let now = unlock_directory(target.as_fd())?;
        let modes = match merged {
            Some(old) => DirectoryModes { when_full: old.permissions(), ..Default::default() },
            // A new directory inherits its parent's default ACL, and so masks the same bits.
            None => DirectoryModes { when_full: wanted | now & SET_GID, unmasked },
        };
        Ok(NewDirectory { target, source: Some(source), modes })
    }

    /// After a failure, gives the directories that were being filled their old permissions.
    fn lock_again(&self, root: PathAt<'_>) {
        // Deepest first, because a parent with its old permissions may deny us access.
        for (node, old) in self.unlocked.iter().enumerate().rev() {
            let old = old.load(Relaxed);
            if old != NOT_UNLOCKED {
                // Something else has failed already, and that is the error to report.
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
    const STOPS_AT_FAILURE: bool = true;

    fn copy_options(&self) -> CopyOptions {
        self.options
    }

    fn make(
        &self,
        node: Node,
        parent: Directory<'_>,
        copier: &mut EntryCopier<'_>,
    ) -> Result<Option<NewDirectory>> {
        let (name, kind) = (self.layout.name(node), Kind(self.layout.kind(node)));
        let (from, to) = (parent.source.expect("a copy has a source"), (parent.target, name));
        if kind == Kind::DIRECTORY {
            let source = open_directory(from, name, Links::Keep)?;
            return self.open(node, source, to, parent.modes.unmasked).map(Some);
        }
        let link_to = self.layout.argument(node);
        if link_to.is_empty() || calls::link((CWD, link_to), to).is_err() {
            copier.copy((from, name), kind, to, &mut parent.modes.unmasked)?;
        }
        Ok(None)
    }

    fn finish(&self, node: Node, directory: Directory<'_>) -> Result<()> {
        if self.options.keeps_attributes {
            let from = directory.source.expect("a copy has a source");
            let mut original = Attributes::of(from)?;
            if let Some(&nanos) = self.access_times.get(node) {
                original.set_access_time(nanos);
            }
            copy_metadata(self.options, (from, &original), directory.target)?;
        } else {
            set_permissions(directory.target, directory.modes.when_full)?;
        }
        self.unlocked[node].store(NOT_UNLOCKED, Relaxed);
        if self.options.flushes { file::sync_directory(directory.target) } else { Ok(()) }
    }
}
