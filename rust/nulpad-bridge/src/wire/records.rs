//! The entries and failures of a tree call, as bytes for Java to read.

use super::status::Result;
use nulpad_fs::base::memory::TryGrow;
use nulpad_fs::tree::Failure;
use nulpad_fs::tree::walk::Entry;

/// Appends a failure as Java's `TreeRecords` reads it: minus its errno, a length, the path.
pub fn append_failure(bytes: &mut Vec<u8>, failure: &Failure) -> Result<()> {
    bytes.try_extend(&(-failure.errno.raw_os_error()).to_ne_bytes())?;
    bytes.try_extend(&(failure.path.len() as i32).to_ne_bytes())?;
    Ok(bytes.try_extend(&failure.path)?)
}

/// Appends an entry as Java's `WalkReader` reads it: depth, length, name, type, attributes.
pub fn append_entry(bytes: &mut Vec<u8>, entry: &Entry<'_>) -> Result<()> {
    bytes.try_extend(&(entry.depth as i32).to_ne_bytes())?;
    bytes.try_extend(&(entry.name.count_bytes() as i32).to_ne_bytes())?;
    bytes.try_extend(entry.name.to_bytes())?;
    bytes.try_push(entry.kind.0)?;
    if let Some(attributes) = entry.attributes {
        bytes.try_extend(attributes.0.map(i64::to_ne_bytes).as_flattened())?;
    }
    Ok(())
}
