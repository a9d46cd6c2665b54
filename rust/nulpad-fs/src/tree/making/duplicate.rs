//! Copying one entry that is not a directory, and what is kept of any entry.

use super::Tools;
use crate::access::{give_away, set_permissions, unless_refused};
use crate::calls::{self, RenameFlags};
use crate::copy::{Source, Target};
use crate::error::retry;
use crate::path::with_c_str;
use crate::temporary::Temporary;
use crate::{Attributes, Errno, Error, Kind, Links, Result, file, platform};
use rustix::fs::{self, OFlags};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd};

/// A name in an open directory.
pub(super) type Place<'a> = (BorrowedFd<'a>, &'a CStr);

/// The options of java.nio's `Files.copy`.
#[derive(Clone, Copy)]
pub struct CopyOptions {
    /// Whether a name that is taken is replaced.
    pub replaces: bool,
    /// Whether times, owners and extended attributes are kept.
    pub keeps_attributes: bool,
    /// Whether the source itself is followed if it is a link.
    pub links: Links,
}

/// How each entry is copied.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    pub options: CopyOptions,
    /// Whether the umask is overruled.
    pub keeps_modes: bool,
    pub flushes: bool,
}

impl Manner {
    /// Copies an entry that was listed as `kind`. `surviving` has the permissions that new files
    /// in the target's directory are known to get if they ask.
    pub fn duplicate(
        self,
        (from, kind): (Place<'_>, Kind),
        to: Place<'_>,
        surviving: &mut u32,
        mut tools: Tools<'_>,
    ) -> Result<()> {
        if kind != Kind::FILE {
            let original = Attributes::at(from.0, from.1, self.options.links)?;
            return self.place(to, |name| self.make_special((from, &original), (to.0, name)));
        }
        // If it has become a pipe, this must not wait.
        let flags = OFlags::RDONLY | OFlags::NONBLOCK | self.options.links.open_flags();
        let source = Source::of(calls::open(from.0, from.1, flags, 0)?)?;
        if source.attributes.kind() != Kind::FILE {
            return Err(Errno::STALE.into());
        }
        self.place(to, |name| self.make_file(&source, (to.0, name), surviving, &mut tools))
    }

    /// Lets `make` make the entry, under another name at first if its own is taken.
    pub fn place(
        self,
        (dir, name): Place<'_>,
        mut make: impl FnMut(&CStr) -> Result<()>,
    ) -> Result<()> {
        match make(name) {
            Err(Error::Os(Errno::EXIST)) if self.options.replaces => {}
            made => return made,
        }
        let (temporary, ()) = Temporary::make(dir, make)?;
        replace((dir, temporary.name()), (dir, name)).map(|()| temporary.keep())
    }

    /// Leaves nothing if it fails.
    pub fn make_file(
        self,
        source: &Source,
        (dir, name): Place<'_>,
        surviving: &mut u32,
        tools: &mut Tools<'_>,
    ) -> Result<()> {
        let wanted = source.attributes.permissions();
        let at_first = if self.options.keeps_attributes { 0o600 } else { wanted & 0o777 };
        let clone = platform::clone_file(source.file.as_fd(), dir, name)?;
        let is_clone = clone.is_some();
        let file = clone.map_or_else(|| calls::create(dir, name, at_first), Ok)?;
        let complete = || {
            if !is_clone {
                tools.copier.fill(source, (file.as_fd(), Target::New), tools.tick)?;
            }
            if self.options.keeps_attributes || self.keeps_modes && wanted & !*surviving != 0 {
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
    pub fn pass_on(
        self,
        (from, original): (BorrowedFd<'_>, &Attributes),
        to: BorrowedFd<'_>,
    ) -> Result<()> {
        let mut permissions = original.permissions();
        let has_owner = match self.options.keeps_attributes {
            true => give_away(to, original.user_and_group())? == (true, true),
            false => {
                permissions < 0o2000
                    || Attributes::of(to)?.user_and_group() == original.user_and_group()
            }
        };
        if !has_owner && original.kind() != Kind::DIRECTORY {
            permissions &= 0o1777;
        }
        if self.options.keeps_attributes && !platform::copy_xattrs(from, to, original.kind())? {
            // Without their ACL, the group's bits would give the owning group what it lacked.
            permissions &= !0o077;
        }
        set_permissions(to, permissions)?;
        if self.options.keeps_attributes {
            unless_refused(retry(|| fs::futimens(to, &original.times())))?;
        }
        Ok(())
    }

    /// A link, a pipe, a socket or a device. Leaves nothing if it fails.
    fn make_special(
        self,
        (from, original): (Place<'_>, &Attributes),
        (dir, name): Place<'_>,
    ) -> Result<()> {
        match original.kind() {
            Kind::FILE | Kind::DIRECTORY => return Err(Errno::STALE.into()),
            Kind::SYMLINK => with_c_str(&calls::readlink(from.0, from.1)?, |target| {
                calls::symlink(target, dir, name)
            })?,
            _ => platform::make_like(from, self.options.links, (dir, name))?,
        }
        let complete = || {
            if self.options.keeps_attributes {
                unless_refused(calls::chown(dir, name, original.user_and_group(), Links::Keep))?;
                let flags = Links::Keep.at_flags();
                unless_refused(retry(|| fs::utimensat(dir, name, &original.times(), flags)))?;
            }
            if original.kind() != Kind::SYMLINK
                && (self.keeps_modes || self.options.keeps_attributes)
            {
                let change = |_| original.permissions() & 0o777;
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
fn discard((dir, name): Place<'_>) {
    let _ = calls::unlink(dir, name);
}

/// Renames over a file or an empty directory, whichever kind is moved, as java.nio does.
pub(super) fn replace(from: Place<'_>, to: Place<'_>) -> Result<()> {
    match calls::rename(from, to, RenameFlags::empty()) {
        Err(Error::Os(Errno::ISDIR)) => calls::rmdir(to.0, to.1)?,
        Err(Error::Os(Errno::NOTDIR)) => {
            // Exchanged first, so that the old file goes only once the move has succeeded.
            match calls::rename(from, to, RenameFlags::EXCHANGE) {
                Ok(()) => return calls::unlink(from.0, from.1),
                Err(error) if error.is_unsupported() || error == Errno::INVAL.into() => {
                    calls::unlink(to.0, to.1)?
                }
                Err(error) => return Err(error),
            }
        }
        Err(Error::Os(Errno::EXIST)) => return Err(Errno::NOTEMPTY.into()),
        renamed => return renamed,
    }
    calls::rename(from, to, RenameFlags::empty())
}
