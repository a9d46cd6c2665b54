//! Allocation that reports failure. Anything else would abort the JVM when memory runs out.

use super::error::{Error, Result};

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

/// Moves a value to the heap.
pub fn boxed<T>(value: T) -> Result<Box<[T; 1]>> {
    collect([value].into_iter())?.try_into().map_err(|_| Error::OutOfMemory)
}

pub(crate) fn share<T>(value: T) -> Result<Arc<T>> {
    Arc::try_new(value).map_err(|_| Error::OutOfMemory)
}
