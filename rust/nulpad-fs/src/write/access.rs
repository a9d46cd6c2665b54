//! Who may use a file, and passing that on to the file that replaces it.

use crate::base::memory::TryGrow;
use crate::base::{Errno, Error, Result, retry, split_parent, with_c_str};
use crate::sys::platform::Acl;
use crate::sys::{Attributes, FileId, Kind, Links, calls};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

const OWNER_ONLY: u32 = 0o700;
const MOST_LINKS: usize = 40;

/// What a replacement gets.
pub(crate) enum NewAccess {
    /// These permissions, less what the umask or the directory's default ACL takes away.
    Fresh(u32),
    Exact(Access),
}

pub(crate) struct Access {
    owner: (u32, u32),
    pub permissions: u32,
    /// `None` if it is unknown who else may use the file.
    acl: Option<Acl>,
}

impl NewAccess {
    /// Never more than `name` gives now, also by way of a link.
    pub fn of(dir: BorrowedFd<'_>, name: &CStr) -> Result<Self> {
        match Attributes::at(dir, name, Links::Keep) {
            Ok(old) if old.kind() == Kind::FILE => Self::exact(dir, name, &old, 0o7777),
            Ok(old) if old.kind() == Kind::SYMLINK => match Self::through_link(dir, name) {
                Err(Error::Os(Errno::ACCESS | Errno::PERM)) => Ok(NewAccess::Fresh(0o600)),
                Err(error) if error.leads_nowhere() => Ok(NewAccess::Fresh(0o666)),
                access => access,
            },
            Ok(old) if old.kind() == Kind::DIRECTORY => Err(Errno::ISDIR.into()),
            // The rename would put a regular file in the place of `/dev/null`.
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
        let (has_user, has_group) = set_owner(file, self.owner)?;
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

/// Permissions under which neither the old group's members nor the new one's gain anything.
pub(crate) fn for_another_group(permissions: u32) -> u32 {
    let common = permissions & permissions >> 3 & 7;
    permissions & OWNER_ONLY | common << 3 | common
}

/// `None` if the caller may not, or the file system cannot.
pub(crate) fn unless_refused<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Error::Os(Errno::PERM | Errno::ACCESS | Errno::INVAL)) => Ok(None),
        Err(error) if error.is_unsupported() => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Returns whether the file then has that user, and that group.
pub(crate) fn set_owner(file: BorrowedFd<'_>, owner: (u32, u32)) -> Result<(bool, bool)> {
    let now = Attributes::of(file)?.user_and_group();
    let change = |ids| {
        let (user, group) = calls::owner(ids);
        unless_refused(retry(|| rustix::fs::fchown(file, user, group))).map(|done| done.is_some())
    };
    if now == owner || change(owner)? {
        return Ok((true, true));
    }
    Ok((now.0 == owner.0, now.1 == owner.1 || change((u32::MAX, owner.1))?))
}

/// False if the file system keeps no permissions, or lets none be changed.
pub(crate) fn set_permissions(file: BorrowedFd<'_>, permissions: u32) -> Result<bool> {
    Ok(Attributes::of(file)?.permissions() == permissions
        || unless_refused(retry(|| rustix::fs::fchmod(file, calls::mode(permissions))))?.is_some())
}

/// Whether a link leads into a directory that not everyone may search, other than those above
/// the link itself. Its target's own permissions then say too much.
fn target_is_private(dir: BorrowedFd<'_>, link: &CStr) -> Result<bool> {
    let mut home = calls::open_for_lookup(dir, b".")?;
    let own = ancestry(&home)?;
    let mut target = calls::readlink(dir, link)?;
    for _ in 0..MOST_LINKS {
        let next = with_c_str(&target, |target| {
            let (parent, name) = split_parent(target).unwrap_or((b".", target));
            home = calls::open_for_lookup(home.as_fd(), parent)?;
            calls::readlink(home.as_fd(), name)
        });
        let theirs = ancestry(&home)?;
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

/// A directory and those above it, as far up as can be seen, with their permissions.
fn ancestry(directory: &OwnedFd) -> Result<Vec<(FileId, u32)>> {
    let mut chain = Vec::new();
    calls::climb(directory.as_fd(), |above| {
        chain.try_push((above.file_id(), above.permissions()))
    })?;
    Ok(chain)
}
