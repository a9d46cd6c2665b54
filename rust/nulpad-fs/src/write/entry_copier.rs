//! Copying one entry that is not a directory, and copying the metadata of any entry.

use super::contents::{ContentCopier, SourceFile, TargetKind};
use super::replace::replace;
use super::temporary::TempFile;
use crate::base::{CancelCheck, Errno, Error, PathAt, Result, retry, unless_refused, with_c_str};
use crate::sys::{
    Attributes, Kind, Links, Ownership, calls, create_file, file, for_another_group,
    open_nonblocking, platform, set_owner, set_permissions,
};
use rustix::fs;
use std::os::fd::{AsFd, BorrowedFd};

/// How each entry is copied. The first three are the options of java.nio's `Files.copy`.
#[derive(Clone, Copy)]
pub struct CopyOptions {
    /// Whether an existing entry is replaced.
    pub replaces: bool,
    /// Whether times, owners and extended attributes are kept.
    pub keeps_attributes: bool,
    /// Whether the source itself is followed if it is a link.
    pub links: Links,
    /// Whether permissions are copied in spite of the umask, and a pipe or a device is recreated
    /// and not read.
    pub keeps_modes: bool,
    /// Whether each file and directory is flushed to its device.
    pub flushes: bool,
    /// The permission bits that a file may be given.
    pub allowed_bits: u32,
}

/// In [`EntryCopier::learnt`]: a reflink has failed.
const LACKS_REFLINKS: u32 = 1 << 9;

/// Copies entries into one directory.
pub struct EntryCopier<'a> {
    /// How each is copied.
    pub options: CopyOptions,
    /// What earlier copies there have shown, or 0. The low nine bits are the permissions that new
    /// files keep, in spite of the umask or a default ACL. A file that wants no others needs no
    /// `fstat` and no `chmod`.
    pub learnt: u32,
    /// Asked between the pieces of a long file.
    pub check_cancelled: CancelCheck<'a>,
}

impl EntryCopier<'_> {
    /// Copies an entry that was listed as `kind`. `ESTALE` if it has since become, or stopped
    /// being, a regular file.
    pub fn copy(&mut self, from: PathAt<'_>, kind: Kind, to: PathAt<'_>) -> Result<()> {
        let options = self.options;
        if kind != Kind::FILE {
            let original = Attributes::at(from.0, from.1, options.links)?;
            return make_or_replace(options, to, |to| self.make_special(from, &original, to));
        }
        let mut source = SourceFile::of(open_nonblocking(from.0, from.1, options.links)?)?;
        source.attributes.keep_permissions(options.allowed_bits);
        if source.attributes.kind() != Kind::FILE {
            return Err(Errno::STALE.into());
        }
        make_or_replace(options, to, |to| self.make_file(&source, to))
    }

    /// Makes a new regular file from `source`. Leaves nothing if it fails.
    pub(super) fn make_file(&mut self, source: &SourceFile, (dir, name): PathAt<'_>) -> Result<()> {
        let options = self.options;
        let wanted = source.attributes.permissions();
        let at_first = if options.keeps_attributes { 0o600 } else { wanted & 0o777 };
        let file = create_file(dir, name, at_first)?;
        let complete = || {
            let mut contents = ContentCopier::new(self.learnt & LACKS_REFLINKS != 0);
            contents.fill(source, (file.as_fd(), TargetKind::New), self.check_cancelled)?;
            self.learnt |= if contents.lacks_reflinks { LACKS_REFLINKS } else { 0 };
            if options.keeps_attributes
                || options.keeps_modes && wanted & !(self.learnt & 0o777) != 0
            {
                self.learnt |= Attributes::of(file.as_fd())?.permissions() & 0o777;
                let from = (source.file.as_fd(), &source.attributes);
                copy_metadata(options.keeps_attributes, from, file.as_fd())?;
            }
            if options.flushes {
                file::sync(file.as_fd())?;
            }
            file::close(file)
        };
        complete().inspect_err(|_| discard((dir, name)))
    }

    /// Makes a symlink, a pipe, a socket or a device. Leaves nothing if it fails.
    fn make_special(
        &self,
        from: PathAt<'_>,
        original: &Attributes,
        (dir, name): PathAt<'_>,
    ) -> Result<()> {
        let options = self.options;
        match original.kind() {
            Kind::FILE | Kind::DIRECTORY => return Err(Errno::STALE.into()),
            Kind::SYMLINK => with_c_str(&calls::readlink(from.0, from.1)?, |target| {
                calls::symlink(target, dir, name)
            })?,
            _ => platform::make_like(from, options.links, (dir, name))?,
        }
        let complete = || {
            if options.keeps_attributes {
                unless_refused(calls::chown(dir, name, original.user_and_group(), Links::Keep))?;
                let flags = Links::Keep.at_flags();
                unless_refused(retry(|| fs::utimensat(dir, name, &original.times(), flags)))?;
            }
            if original.kind() != Kind::SYMLINK && (options.keeps_modes || options.keeps_attributes)
            {
                let has_group = !options.keeps_attributes
                    || Attributes::at(dir, name, Links::Keep)?.user_and_group().1
                        == original.user_and_group().1;
                let wanted = original.permissions() & 0o777;
                let wanted = if options.keeps_attributes
                    && !platform::copy_acl_unopened(from, options.links, (dir, name), has_group)?
                {
                    wanted & 0o700
                } else {
                    wanted
                };
                let change = |_| if has_group { wanted } else { for_another_group(wanted) };
                let kind = original.kind();
                unless_refused(platform::chmod_unopened((dir, name), kind, None, change))?;
            }
            Ok(())
        };
        complete().inspect_err(|_| discard((dir, name)))
    }
}

/// Calls `make` for the entry. If its name is taken and may be replaced, the entry is made under a
/// temporary name and then renamed, so the old one stays until the new one is complete.
pub(super) fn make_or_replace(
    options: CopyOptions,
    (dir, name): PathAt<'_>,
    mut make: impl FnMut(PathAt<'_>) -> Result<()>,
) -> Result<()> {
    match make((dir, name)) {
        Err(Error::Os(Errno::EXIST)) if options.replaces => {}
        made => return made,
    }
    let (temporary, ()) = TempFile::make(dir, |name| make((dir, name)))?;
    replace((dir, temporary.name()), (dir, name)).map(|()| temporary.keep())
}

/// Gives an open file or directory the mode of `from`. With `keeps_attributes` it also gets the
/// owner, extended attributes and times. Set-ID bits are dropped from a file whose owner differs.
pub(super) fn copy_metadata(
    keeps_attributes: bool,
    (from, original): (BorrowedFd<'_>, &Attributes),
    to: BorrowedFd<'_>,
) -> Result<()> {
    let mut permissions = original.permissions();
    let Ownership { has_user, has_group } = match keeps_attributes {
        true => set_owner(to, original.user_and_group())?,
        false => {
            let is_same = permissions < 0o2000
                || Attributes::of(to)?.user_and_group() == original.user_and_group();
            Ownership { has_user: is_same, has_group: is_same }
        }
    };
    if !(has_user && has_group) && original.kind() != Kind::DIRECTORY {
        permissions &= 0o1777;
    }
    if keeps_attributes && !platform::copy_xattrs(from, to, original.kind(), has_group)? {
        // With an ACL the group bits are its mask. Without it they would grant the group more.
        permissions &= !0o077;
    } else if keeps_attributes && !has_group {
        permissions = permissions & 0o7000 | for_another_group(permissions);
    }
    set_permissions(to, permissions)?;
    if keeps_attributes {
        unless_refused(retry(|| fs::futimens(to, &original.times())))?;
    }
    Ok(())
}

/// Cleans up after a failure. That failure is the one to report, so this one is ignored.
pub(super) fn discard((dir, name): PathAt<'_>) {
    let _ = calls::unlink(dir, name);
}
