//! The owner, permissions and ACL for a file that replaces another. Nobody may gain access by the
//! replacement.

use crate::base::memory::TryGrow;
use crate::base::{Errno, Error, PATH_MAX, Result, split_parent, unless_refused, with_c_str};
use crate::sys::platform::Acl;
use crate::sys::{Attributes, CWD, FileId, Kind, Links, Ownership, calls, set_owner};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

const OWNER_ONLY: u32 = 0o700;
const MOST_LINKS: usize = 40;

/// The access that the new file gets.
pub(crate) enum NewAccess {
    /// These permissions, less what the umask or the directory's default ACL takes away.
    Fresh(u32),
    /// The old file's owner, permissions and ACL.
    Exact(Access),
}

pub(crate) struct Access {
    owner: (u32, u32),
    pub permissions: u32,
    /// `None` if it could not be read. Only the owner then gets access.
    acl: Option<Acl>,
}

impl NewAccess {
    /// The access for a file that replaces `name`. If that is a symlink, its target counts.
    pub fn of(dir: BorrowedFd<'_>, name: &CStr) -> Result<Self> {
        match Attributes::at(dir, name, Links::Keep) {
            Ok(old) if old.kind() == Kind::FILE => Self::exact(dir, name, &old, 0o7777),
            Ok(old) if old.kind() == Kind::SYMLINK => match Self::through_link(dir, name) {
                Err(Error::Os(Errno::ACCESS | Errno::PERM)) => Ok(NewAccess::Fresh(0o600)),
                Err(error) if error.leads_nowhere() => Ok(NewAccess::Fresh(0o666)),
                access => access,
            },
            Ok(old) if old.kind() == Kind::DIRECTORY => Err(Errno::ISDIR.into()),
            // A device or a pipe, such as `/dev/null`, must not be replaced by a regular file.
            Ok(_) => Err(Errno::INVAL.into()),
            Err(Error::Os(Errno::NOENT)) => Ok(NewAccess::Fresh(0o666)),
            Err(error) => Err(error),
        }
    }

    fn through_link(dir: BorrowedFd<'_>, link: &CStr) -> Result<Self> {
        let target = Attributes::at(dir, link, Links::Follow)?;
        if target_is_private(dir, link)? {
            Ok(NewAccess::Fresh(target.permissions() & OWNER_ONLY))
        } else if target.kind() == Kind::FILE {
            Self::exact(dir, link, &target, 0o777)
        } else {
            Ok(NewAccess::Fresh(target.permissions() & 0o666))
        }
    }

    fn exact(dir: BorrowedFd<'_>, name: &CStr, old: &Attributes, kept: u32) -> Result<Self> {
        let acl = unless_refused(Acl::of(dir, name))?;
        let (owner, permissions) = (old.user_and_group(), old.permissions() & kept);
        Ok(NewAccess::Exact(Access { owner, permissions, acl }))
    }
}

impl Access {
    /// Gives `file` the owner and the ACL as far as the caller and the file system allow, and
    /// returns the permissions that then give nobody more than before.
    pub fn pass_to(&mut self, file: BorrowedFd<'_>) -> Result<u32> {
        let Ownership { has_user, has_group } = set_owner(file, self.owner)?;
        if !has_user || !has_group {
            self.permissions &= 0o777;
        }
        if !has_group && let Some(acl) = &mut self.acl {
            self.permissions = acl.for_another_group(self.permissions);
        }
        let applied = self.acl.as_ref().map(|acl| unless_refused(acl.apply(file))).transpose()?;
        Ok(self.permissions & if applied.flatten().is_some() { 0o7777 } else { OWNER_ONLY })
    }
}

/// Whether a symlink's target is protected by a directory that not everyone may search, and that
/// is not above the link too. For example, a 0644 file in a 0700 directory is private, so a file
/// that replaces a link to it must not be 0644.
fn target_is_private(dir: BorrowedFd<'_>, link: &CStr) -> Result<bool> {
    let mut home = calls::open_for_lookup(dir, b".")?;
    let own = ancestry(home.as_fd())?;
    let mut target = calls::readlink(dir, link)?;
    for _ in 0..MOST_LINKS {
        let next = with_c_str(&target, |target| {
            let (parent, name) = split_parent(target).unwrap_or((b".", target));
            home = calls::open_for_lookup(home.as_fd(), parent)?;
            calls::readlink(home.as_fd(), name)
        });
        let theirs = ancestry(home.as_fd())?;
        let common = theirs.iter().rev().zip(own.iter().rev()).take_while(|(a, b)| a == b).count();
        match next {
            _ if theirs[..theirs.len() - common].iter().any(|above| above.1 & 0o011 != 0o011) => {
                return Ok(true);
            }
            Err(Error::Os(Errno::INVAL)) => return Ok(false),
            next => target = next?,
        }
    }
    Err(Errno::LOOP.into())
}

/// The ID and permissions of a directory and of each one above it, as far up as we may search.
fn ancestry(directory: BorrowedFd<'_>) -> Result<Vec<(FileId, u32)>> {
    let root = Attributes::at(CWD, c"/", Links::Keep)?.file_id();
    let (mut here, mut reached) = (Attributes::of(directory)?, None::<OwnedFd>);
    let mut chain = Vec::new();
    loop {
        chain.try_push((here.file_id(), here.permissions()))?;
        let child = reached.as_ref().map_or(directory, AsFd::as_fd);
        let parent = match calls::open_for_lookup(child, b"..") {
            Err(Error::Os(Errno::ACCESS)) => return Ok(chain),
            parent => parent?,
        };
        let above = Attributes::of(parent.as_fd())?;
        // The top is its own parent. Where inode numbers repeat, other directories seem to be too.
        if above.file_id() == here.file_id() && (here.file_id() == root || chain.len() > PATH_MAX) {
            return Ok(chain);
        }
        (here, reached) = (above, Some(parent));
    }
}
