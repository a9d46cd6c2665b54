//! Taking paths apart and putting them together, without allocations that cannot fail.

use crate::memory::TryGrow;
use crate::{Errno, PATH_MAX, Result};
use nulpad::Slice;
use std::ffi::CStr;

/// Splits a path after its last slash. `None` if it has no slash, or nothing follows the last.
#[inline]
pub(crate) fn split_parent(path: &CStr) -> Option<(&[u8], &CStr)> {
    let name = Slice::from(path).base_name().as_c_str()?;
    let parent = &path.to_bytes()[..path.count_bytes() - name.count_bytes()];
    (!parent.is_empty() && !name.is_empty()).then_some((parent, name))
}

/// Lends bytes as a C string.
#[inline(never)]
pub(crate) fn with_c_str<T>(bytes: &[u8], call: impl FnOnce(&CStr) -> Result<T>) -> Result<T> {
    let mut space = [0; PATH_MAX];
    let terminated = space.get_mut(..=bytes.len()).ok_or(Errno::NAMETOOLONG)?;
    terminated[..bytes.len()].copy_from_slice(bytes);
    call(CStr::from_bytes_with_nul(terminated).map_err(|_| Errno::INVAL)?)
}

/// Appends a relative path to another, either of which may be empty.
pub(crate) fn append(path: &mut Vec<u8>, below: &[u8]) -> Result<()> {
    if !path.is_empty() && !below.is_empty() {
        path.try_push(b'/')?;
    }
    path.try_extend(below)
}

/// A short C string on the stack.
pub(crate) struct Formatted<const SIZE: usize>([u8; SIZE]);

impl<const SIZE: usize> Formatted<SIZE> {
    /// The formatted text followed by `tail`.
    pub fn new(text: std::fmt::Arguments<'_>, tail: &[u8]) -> Result<Self> {
        use std::io::Write;
        let mut space = [0; SIZE];
        let mut rest = &mut space[..SIZE - 1];
        rest.write_fmt(text).and_then(|()| rest.write_all(tail)).map_err(|_| Errno::NAMETOOLONG)?;
        Ok(Formatted(space))
    }

    pub fn joined(parts: &[&[u8]]) -> Result<Self> {
        use std::io::Write;
        let mut space = [0; SIZE];
        let mut rest = &mut space[..SIZE - 1];
        parts.iter().try_for_each(|part| rest.write_all(part)).map_err(|_| Errno::NAMETOOLONG)?;
        Ok(Formatted(space))
    }

    pub fn as_c_str(&self) -> &CStr {
        CStr::from_bytes_until_nul(&self.0).expect("the last byte stays NUL")
    }
}
