//! Extended attributes.

use super::attributes::Links;
use super::platform::{LARGEST_XATTR, NO_SUCH_XATTR};
use crate::base::memory::read_whole;
use crate::base::{Error, Result, retry};
use rustix::fs::{self, XattrFlags};
use std::ffi::CStr;

fn if_present<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Error::Os(NO_SUCH_XATTR)) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// The whole value, or `None` if the file has no attribute of this name.
pub fn get(path: &CStr, name: &CStr, links: Links) -> Result<Option<Vec<u8>>> {
    if_present(read_whole(LARGEST_XATTR, |value| match links {
        Links::Follow => fs::getxattr(path, name, value),
        Links::Keep => fs::lgetxattr(path, name, value),
    }))
}

/// Creates or replaces an attribute.
pub fn set(path: &CStr, name: &CStr, value: &[u8], links: Links) -> Result<()> {
    retry(|| match links {
        Links::Follow => fs::setxattr(path, name, value, XattrFlags::empty()),
        Links::Keep => fs::lsetxattr(path, name, value, XattrFlags::empty()),
    })
}

/// Every attribute's name, each followed by a NUL.
pub fn list(path: &CStr, links: Links) -> Result<Vec<u8>> {
    read_whole(LARGEST_XATTR, |names| match links {
        Links::Follow => fs::listxattr(path, names),
        Links::Keep => fs::llistxattr(path, names),
    })
}

/// Removes an attribute. False if there was none.
pub fn remove(path: &CStr, name: &CStr, links: Links) -> Result<bool> {
    let removed = if_present(retry(|| match links {
        Links::Follow => fs::removexattr(path, name),
        Links::Keep => fs::lremovexattr(path, name),
    }));
    Ok(removed?.is_some())
}
