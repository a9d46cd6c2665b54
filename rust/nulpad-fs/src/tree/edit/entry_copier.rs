//! Copying one entry that is not a directory, and what is kept of any entry.

use super::writer::Tools;
use crate::base::{Errno, Error, Result, retry, with_c_str};
use crate::sys::{Attributes, Kind, Links, calls, file, platform};
use crate::write::{
    PathAt, SourceFile, TargetKind, TempFile, for_another_group, replace, set_owner,
    set_permissions, unless_refused,
};
use rustix::fs::{self, OFlags};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd};

/// How each entry is copied. The first three are the options of java.nio's `Files.copy`.
#[derive(Clone, Copy)]
pub struct CopyOptions {
    /// Whether a name that is taken is replaced.
    pub replaces: bool,
    /// Whether times, owners and extended attributes are kept.
    pub keeps_attributes: bool,
    /// Whether the source itself is followed if it is a link.
    pub links: Links,
    /// Whether the umask is overruled, and a pipe or a device is made again and not read.
    pub keeps_modes: bool,
    /// Whether each file and directory is flushed to its device.
    pub flushes: bool,
}

impl CopyOptions {
    /// Copies an entry that was listed as `kind`. `surviving` has the permissions that new files
    /// in the target's directory are known to get if they ask.
    pub(super) fn duplicate(
        self,
        (from, kind): (PathAt<'_>, Kind),
        to: PathAt<'_>,
        surviving: &mut u32,
        mut tools: Tools<'_>,
    ) -> Result<()> {
        if kind != Kind::FILE {
            let original = Attributes::at(from.0, from.1, self.links)?;
            return self.place(to, |name| self.make_special((from, &original), (to.0, name)));
        }
        // If it has become a pipe, this must not wait.
        let flags = OFlags::RDONLY | OFlags::NONBLOCK | self.links.open_flags();
        let source = SourceFile::of(calls::open(from.0, from.1, flags, 0)?)?;
        if source.attributes.kind() != Kind::FILE {
            return Err(Errno::STALE.into());
        }
        self.place(to, |name| self.make_file(&source, (to.0, name), surviving, &mut tools))
    }

    /// Lets `make` make the entry, under another name at first if its own is taken.
    pub(super) fn place(
        self,
        (dir, name): PathAt<'_>,
        mut make: impl FnMut(&CStr) -> Result<()>,
    ) -> Result<()> {
        match make(name) {
            Err(Error::Os(Errno::EXIST)) if self.replaces => {}
            made => return made,
        }
        let (temporary, ()) = TempFile::make(dir, make)?;
        replace((dir, temporary.name()), (dir, name)).map(|()| temporary.keep())
    }

    /// Leaves nothing if it fails.
    pub(super) fn make_file(
        self,
        source: &SourceFile,
        (dir, name): PathAt<'_>,
        surviving: &mut u32,
        tools: &mut Tools<'_>,
    ) -> Result<()> {
        let wanted = source.attributes.permissions();
        let at_first = if self.keeps_attributes { 0o600 } else { wanted & 0o777 };
        let clone = platform::clone_file(source.file.as_fd(), dir, name)?;
        let is_clone = clone.is_some();
        let file = clone.map_or_else(|| calls::create(dir, name, at_first), Ok)?;
        let complete = || {
            if !is_clone {
                tools.copier.fill(
                    source,
                    (file.as_fd(), TargetKind::New),
                    tools.check_cancelled,
                )?;
            }
            if self.keeps_attributes || self.keeps_modes && wanted & !*surviving != 0 {
                *surviving |= Attributes::of(file.as_fd())?.permissions() & 0o777;
                self.pass_on((source.file.as_fd(), &source.attributes), file.as_fd())?;
            }
            if self.flushes {
                file::sync(file.as_fd())?;
            }
            file::close(file)
        };
        complete().inspect_err(|_| discard((dir, name)))
    }

    /// Gives an open file or directory the mode of `from`, and the rest if the options say so.
    pub(super) fn pass_on(
        self,
        (from, original): (BorrowedFd<'_>, &Attributes),
        to: BorrowedFd<'_>,
    ) -> Result<()> {
        let mut permissions = original.permissions();
        let (has_user, has_group) = match self.keeps_attributes {
            true => set_owner(to, original.user_and_group())?,
            false => {
                let is_same = permissions < 0o2000
                    || Attributes::of(to)?.user_and_group() == original.user_and_group();
                (is_same, is_same)
            }
        };
        if !(has_user && has_group) && original.kind() != Kind::DIRECTORY {
            permissions &= 0o1777;
        }
        if self.keeps_attributes && !platform::copy_xattrs(from, to, original.kind(), has_group)? {
            // Without their ACL, the group's bits would give the owning group what it lacked.
            permissions &= !0o077;
        } else if self.keeps_attributes && !has_group {
            permissions = permissions & 0o7000 | for_another_group(permissions);
        }
        set_permissions(to, permissions)?;
        if self.keeps_attributes {
            unless_refused(retry(|| fs::futimens(to, &original.times())))?;
        }
        Ok(())
    }

    /// A link, a pipe, a socket or a device. Leaves nothing if it fails.
    fn make_special(
        self,
        (from, original): (PathAt<'_>, &Attributes),
        (dir, name): PathAt<'_>,
    ) -> Result<()> {
        match original.kind() {
            Kind::FILE | Kind::DIRECTORY => return Err(Errno::STALE.into()),
            Kind::SYMLINK => with_c_str(&calls::readlink(from.0, from.1)?, |target| {
                calls::symlink(target, dir, name)
            })?,
            _ => platform::make_like(from, self.links, (dir, name))?,
        }
        let complete = || {
            if self.keeps_attributes {
                unless_refused(calls::chown(dir, name, original.user_and_group(), Links::Keep))?;
                let flags = Links::Keep.at_flags();
                unless_refused(retry(|| fs::utimensat(dir, name, &original.times(), flags)))?;
            }
            if original.kind() != Kind::SYMLINK && (self.keeps_modes || self.keeps_attributes) {
                let has_group = !self.keeps_attributes
                    || Attributes::at(dir, name, Links::Keep)?.user_and_group().1
                        == original.user_and_group().1;
                let wanted = original.permissions() & 0o777;
                let change = |_| if has_group { wanted } else { for_another_group(wanted) };
                unless_refused(platform::chmod_unopened(
                    (dir, name),
                    original.kind(),
                    None,
                    change,
                ))?;
            }
            Ok(())
        };
        complete().inspect_err(|_| discard((dir, name)))
    }
}

/// The error that led here is the one to report.
fn discard((dir, name): PathAt<'_>) {
    let _ = calls::unlink(dir, name);
}
