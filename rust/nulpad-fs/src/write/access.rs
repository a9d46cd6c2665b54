//! Passing the owner, permissions and ACL of a file on to the one that replaces it.

use crate::base::{Result, unless_refused};
use crate::sys::platform::Acl;
use crate::sys::{Ownership, set_owner};
use std::os::fd::BorrowedFd;

const OWNER_ONLY: u32 = 0o700;

pub(crate) struct Access {
    pub owner: (u32, u32),
    pub permissions: u32,
    /// `None` if it could not be read. Only the owner then gets access.
    pub acl: Option<Acl>,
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
