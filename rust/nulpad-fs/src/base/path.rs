//! Splitting and joining paths as bytes.

use super::error::{Errno, Result};
use super::memory::TryGrow;
use nulpad::Slice;
use std::ffi::CStr;
use std::io::Write;
use std::os::fd::BorrowedFd;

/// The system refuses a path of this length or more.
pub const PATH_MAX: usize = libc::PATH_MAX as usize;

/// A directory and a path relative to it, as `openat` takes them. The path is usually one name.
pub type PathAt<'a> = (BorrowedFd<'a>, &'a CStr);

/// Splits a path after its last slash. `None` if it has no slash, or nothing follows the last.
#[inline]
pub(crate) fn split_parent(path: &CStr) -> Option<(&[u8], &CStr)> {
    let name = Slice::from(path).base_name().as_c_str()?;
    let parent = &path.to_bytes()[..path.count_bytes() - name.count_bytes()];
    (!parent.is_empty() && !name.is_empty()).then_some((parent, name))
}

/// Calls `call` with a NUL-terminated copy of `bytes` on the stack.
#[inline(never)]
pub(crate) fn with_c_str<T>(bytes: &[u8], call: impl FnOnce(&CStr) -> Result<T>) -> Result<T> {
    let mut space = [0; PATH_MAX];
    let terminated = space.get_mut(..=bytes.len()).ok_or(Errno::NAMETOOLONG)?;
    terminated[..bytes.len()].copy_from_slice(bytes);
    call(CStr::from_bytes_with_nul(terminated).map_err(|_| Errno::INVAL)?)
}

/// Appends a relative path to another, either of which may be empty.
pub(crate) fn append_path(path: &mut Vec<u8>, below: &[u8]) -> Result<()> {
    if !path.is_empty() && !below.is_empty() {
        path.try_push(b'/')?;
    }
    path.try_extend(below)
}

/// A short C string on the stack.
pub(crate) struct StackCString<const SIZE: usize>([u8; SIZE]);

impl<const SIZE: usize> StackCString<SIZE> {
    pub fn new(text: std::fmt::Arguments<'_>) -> Result<Self> {
        Self::written(|space| space.write_fmt(text))
    }

    pub fn joined(parts: &[&[u8]]) -> Result<Self> {
        Self::written(|space| parts.iter().try_for_each(|part| space.write_all(part)))
    }

    fn written(write: impl FnOnce(&mut &mut [u8]) -> std::io::Result<()>) -> Result<Self> {
        let mut space = [0; SIZE];
        write(&mut &mut space[..SIZE - 1]).map_err(|_| Errno::NAMETOOLONG)?;
        Ok(StackCString(space))
    }

    pub fn as_c_str(&self) -> &CStr {
        CStr::from_bytes_until_nul(&self.0).expect("the last byte stays NUL")
    }
}
