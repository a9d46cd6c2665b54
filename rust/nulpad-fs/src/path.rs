//! Taking paths apart.

use nulpad::Slice;
use std::ffi::CStr;

/// Splits a path after its last slash. `None` if it has no slash, or nothing follows the last.
#[inline]
pub(crate) fn split_parent(path: &CStr) -> Option<(&[u8], &CStr)> {
    let name = Slice::from(path).base_name().as_c_str()?;
    let parent = &path.to_bytes()[..path.count_bytes() - name.count_bytes()];
    (!parent.is_empty() && !name.is_empty()).then_some((parent, name))
}
