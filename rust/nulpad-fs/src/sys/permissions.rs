//! Changing the owner and the permissions of an open file.

use super::attributes::Attributes;
use crate::base::{Result, retry, unless_refused};
use rustix::fs::{self, Gid, Mode, Uid};
use std::os::fd::BorrowedFd;

/// Whether a file has the user and the group that were wanted for it.
#[derive(Clone, Copy)]
pub(crate) struct Ownership {
    pub has_user: bool,
    pub has_group: bool,
}

pub(crate) fn to_mode(bits: u32) -> Mode {
    Mode::from_bits_truncate(bits as _)
}

/// `u32::MAX` stands for "unchanged", as in `chown`.
pub(super) fn to_owner((user, group): (u32, u32)) -> (Option<Uid>, Option<Gid>) {
    let given = |id| Some(id).filter(|&id| id != u32::MAX);
    (given(user).map(Uid::from_raw), given(group).map(Gid::from_raw))
}

/// Sets the user and the group, or only the group, as far as the caller may.
pub(crate) fn set_owner(file: BorrowedFd<'_>, owner: (u32, u32)) -> Result<Ownership> {
    let now = Attributes::of(file)?.user_and_group();
    let change = |ids| {
        let (user, group) = to_owner(ids);
        unless_refused(retry(|| fs::fchown(file, user, group))).map(|done| done.is_some())
    };
    if now == owner || change(owner)? {
        return Ok(Ownership { has_user: true, has_group: true });
    }
    let has_group = now.1 == owner.1 || change((u32::MAX, owner.1))?;
    Ok(Ownership { has_user: now.0 == owner.0, has_group })
}

/// False if the file system keeps no permissions, or the caller may not change them.
pub(crate) fn set_permissions(file: BorrowedFd<'_>, permissions: u32) -> Result<bool> {
    Ok(Attributes::of(file)?.permissions() == permissions
        || unless_refused(retry(|| fs::fchmod(file, to_mode(permissions))))?.is_some())
}

/// Permissions for a copy that could not keep its group. The group and others get only what both
/// had, so that nobody gains access: 0o664 becomes 0o644, and 0o640 becomes 0o600.
pub(crate) fn for_another_group(permissions: u32) -> u32 {
    let common = permissions & permissions >> 3 & 7;
    permissions & 0o700 | common << 3 | common
}
