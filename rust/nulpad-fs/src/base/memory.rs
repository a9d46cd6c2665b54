//! Allocation that reports failure. Rust's ordinary allocation would abort the JVM when memory
//! runs out.

use super::error::{Errno, Error, Result, retry};

/// `len` zeros.
pub fn filled(len: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(len)?;
    bytes.resize(len, 0);
    Ok(bytes)
}

/// Reads a value of unknown length, such as a symlink's target. Calls `fill` with larger buffers
/// until one has room to spare. `ERANGE` also means "too small", up to `largest` bytes.
pub(crate) fn read_whole(
    largest: usize,
    mut fill: impl FnMut(&mut [u8]) -> rustix::io::Result<usize>,
) -> Result<Vec<u8>> {
    let mut size = 1024;
    loop {
        let mut buffer = filled(size)?;
        match retry(|| fill(&mut buffer)) {
            Ok(len) if len < size => {
                buffer.truncate(len);
                return Ok(buffer);
            }
            Ok(_) => {}
            Err(Error::Os(Errno::RANGE)) if size <= largest => {}
            Err(error) => return Err(error),
        }
        size *= 8;
    }
}
