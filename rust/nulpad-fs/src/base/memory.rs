//! Allocation that reports failure. Rust's ordinary allocation would abort the JVM when memory
//! runs out.

use super::error::{Errno, Error, Result, retry};

pub(crate) use triomphe::Arc;

/// Growth of a vector that reports failure.
pub trait TryGrow<T> {
    /// Appends one item.
    fn try_push(&mut self, item: T) -> Result<()>;
    /// Appends every item.
    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Copy;
}

impl<T> TryGrow<T> for Vec<T> {
    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        self.try_reserve(1)?;
        self.push(item);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Copy,
    {
        self.try_reserve(items.len())?;
        self.extend_from_slice(items);
        Ok(())
    }
}

/// Collects an iterator of known length.
pub fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut all = Vec::new();
    all.try_reserve_exact(items.len())?;
    all.extend(items);
    Ok(all)
}

/// `len` default values.
pub fn filled<T: Clone + Default>(len: usize) -> Result<Vec<T>> {
    collect(std::iter::repeat_n(T::default(), len))
}

/// Moves a value to the heap. Stable Rust has no fallible `Box::new`, so this goes through a `Vec`.
pub fn boxed<T>(value: T) -> Result<Box<[T; 1]>> {
    collect([value].into_iter())?.try_into().map_err(|_| Error::OutOfMemory)
}

/// `Arc::new` that reports failure.
pub(crate) fn share<T>(value: T) -> Result<Arc<T>> {
    Arc::try_new(value).map_err(|_| Error::OutOfMemory)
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
