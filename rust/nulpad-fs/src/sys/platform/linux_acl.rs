//! Copying ACLs and other extended attributes on Linux.

use super::LARGEST_XATTR;
use crate::base::memory::read_whole;
use crate::base::{Errno, Error, PathAt, Result, retry, unless_refused};
use crate::sys::attributes::{Kind, Links};
use crate::sys::open::{open_file, open_nonblocking};
use crate::sys::permissions::for_another_group;
use rustix::fs::{self, OFlags, XattrFlags};
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd};

const POSIX: usize = 0;
const NFS: usize = 1;
const NAMES: [&CStr; 4] =
    [c"system.posix_acl_access", c"system.nfs4_acl", c"security.selinux", c"security.SMACK64"];

// A POSIX ACL is a 4-byte version, then entries of a 16-bit tag, 16-bit rights and an ID.
const OWNING_GROUP: u8 = 0x04;
const NAMED_GROUP: u8 = 0x08;
const OTHERS: u8 = 0x20;

/// A file's ACL and security labels.
pub struct Acl([Option<Vec<u8>>; NAMES.len()]);

fn if_any<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error == Error::Os(Errno::NODATA) || error.is_unsupported() => Ok(None),
        outcome => outcome.map(Some),
    }
}

impl Acl {
    /// Reads them, following a symlink.
    pub fn of(dir: BorrowedFd<'_>, name: &CStr) -> Result<Self> {
        match open_nonblocking(dir, name, Links::Follow) {
            Ok(file) => Self::read(|key, value| fs::fgetxattr(&file, key, value)),
            // The file is unreadable or under a lease, but its attributes can be read by path.
            Err(Error::Os(Errno::ACCESS | Errno::AGAIN)) => {
                let pinned = open_file(dir, name, OFlags::PATH, 0)?;
                let alias = super::linux::alias(pinned.as_fd())?;
                Self::read(|key, value| fs::getxattr(alias.as_c_str(), key, value))
                    .map_err(|error| if error.is_absence() { Errno::ACCESS.into() } else { error })
            }
            Err(error) => Err(error),
        }
    }

    fn read(get: impl Fn(&CStr, &mut [u8]) -> rustix::io::Result<usize>) -> Result<Self> {
        let mut values = [const { None }; NAMES.len()];
        for (value, key) in values.iter_mut().zip(NAMES) {
            *value = if_any(read_whole(LARGEST_XATTR, |buffer| get(key, buffer)))?;
        }
        Ok(Acl(values))
    }

    /// Narrows this and `permissions` for a file that will belong to another group.
    pub fn for_another_group(&mut self, permissions: u32) -> u32 {
        let Some(entries) = self.0[POSIX].as_mut().and_then(|acl| acl.get_mut(4..)) else {
            let is_opaque = self.0[NFS].take().is_some();
            return for_another_group(permissions) & if is_opaque { 0o700 } else { 0o777 };
        };
        let least = |entries: &[u8], tag| {
            let tagged = entries.chunks_exact(8).filter(|entry| entry[0] == tag);
            tagged.fold(7, |rights, entry| rights & entry[2])
        };
        // The group's bits of the mode are the ACL's mask.
        let others = least(entries, OWNING_GROUP) & (permissions & permissions >> 3) as u8 & 7;
        let group = others & least(entries, NAMED_GROUP);
        for entry in entries.chunks_exact_mut(8) {
            match entry[0] {
                OWNING_GROUP => entry[2] = group,
                OTHERS => entry[2] = others,
                _ => {}
            }
        }
        permissions & 0o770 | u32::from(others)
    }

    /// Also removes an ACL that `file` has from its directory's default. The POSIX ACL comes
    /// last, because it opens the file to others.
    pub fn apply(&self, file: BorrowedFd<'_>) -> Result<()> {
        let present = Self::read(|key, value| fs::fgetxattr(file, key, value))?;
        for index in (0..NAMES.len()).rev().filter(|&index| self.0[index] != present.0[index]) {
            match &self.0[index] {
                Some(value) => {
                    retry(|| fs::fsetxattr(file, NAMES[index], value, XattrFlags::empty()))?;
                }
                None if index == POSIX => retry(|| fs::fremovexattr(file, NAMES[POSIX]))?,
                None => {}
            }
        }
        Ok(())
    }
}

/// Copies every attribute that the caller may read and set. False if a POSIX ACL was left out.
/// An ACL grants rights to the owning group, so it is copied only if `to` has the same group.
pub fn copy_xattrs(
    from: BorrowedFd<'_>,
    to: BorrowedFd<'_>,
    kind: Kind,
    has_group: bool,
) -> Result<bool> {
    // Remove the ACLs that `to` inherited from its directory's default ACL.
    let inherited = [NAMES[POSIX], c"system.posix_acl_default"];
    for key in &inherited[..=usize::from(kind == Kind::DIRECTORY)] {
        unless_refused(if_any(retry(|| fs::fremovexattr(to, *key))))?;
    }
    let keys =
        if_any(read_whole(LARGEST_XATTR, |names| fs::flistxattr(from, names)))?.unwrap_or_default();
    let keys = || {
        keys.split_inclusive(|&byte| byte == 0)
            .filter_map(|key| CStr::from_bytes_with_nul(key).ok())
    };
    let (is_acl, mut has_acl) = (|key: &&CStr| NAMES[..=NFS].contains(key), true);
    // ACLs come last, because one can take away our right to set the other attributes.
    for key in keys().filter(|key| !is_acl(key)).chain(keys().filter(is_acl)) {
        if !has_group && is_acl(&key) {
            has_acl &= key != NAMES[POSIX];
            continue;
        }
        let copy = || {
            let value = if_any(read_whole(LARGEST_XATTR, |value| fs::fgetxattr(from, key, value)))?;
            value.map_or(Ok(()), |value| {
                retry(|| fs::fsetxattr(to, key, &value, XattrFlags::empty()))
            })
        };
        has_acl &= unless_refused(copy())?.is_some() || key != NAMES[POSIX];
    }
    Ok(has_acl)
}

/// As [`copy_xattrs`], for the POSIX ACL of a pipe, a socket or a device, which must not be opened.
pub fn copy_acl_unopened(
    from: PathAt<'_>,
    links: Links,
    to: PathAt<'_>,
    has_group: bool,
) -> Result<bool> {
    let no_follow = if matches!(links, Links::Keep) { OFlags::NOFOLLOW } else { OFlags::empty() };
    let from = open_file(from.0, from.1, OFlags::PATH | no_follow, 0)?;
    let to = open_file(to.0, to.1, OFlags::PATH | OFlags::NOFOLLOW, 0)?;
    let (source, target) = (super::linux::alias(from.as_fd())?, super::linux::alias(to.as_fd())?);
    let (source, target, key) = (source.as_c_str(), target.as_c_str(), NAMES[POSIX]);
    let copy = || {
        if_any(retry(|| fs::removexattr(target, key)))?;
        match if_any(read_whole(LARGEST_XATTR, |value| fs::getxattr(source, key, value)))? {
            Some(acl) if has_group => {
                retry(|| fs::setxattr(target, key, &acl, XattrFlags::empty())).map(|()| true)
            }
            acl => Ok(acl.is_none()),
        }
    };
    match copy() {
        // There is no /proc.
        Err(Error::Os(Errno::NOENT)) => Ok(false),
        copied => Ok(unless_refused(copied)?.unwrap_or(false)),
    }
}
