//! Running out of memory without aborting the process.
//!
//! Whatever grows with the input grows through [`TryGrow`]. The small fixed allocations of the
//! standard library and of the work queues cannot report failure, so [`WithReserve`] serves them
//! from static memory while the call winds down.
#![allow(unsafe_code)]

use crate::Result;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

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

const SLOT_SIZE: usize = 4096;
const SLOT_ALIGN: usize = 128;
const SLOT_COUNT: usize = 512;

#[repr(C, align(128))]
struct Slots(UnsafeCell<[[u8; SLOT_SIZE]; SLOT_COUNT]>);

// SAFETY: a slot is used only by whoever set its flag in `TAKEN`.
unsafe impl Sync for Slots {}

static SLOTS: Slots = Slots(UnsafeCell::new([[0; SLOT_SIZE]; SLOT_COUNT]));
static TAKEN: [AtomicBool; SLOT_COUNT] = [const { AtomicBool::new(false) }; SLOT_COUNT];
static SHORTAGES: AtomicUsize = AtomicUsize::new(0);

/// How often the system allocator has failed a small request. Bulk calls stop when this moves.
#[inline]
pub(crate) fn shortages() -> usize {
    SHORTAGES.load(Ordering::Relaxed)
}

/// The system allocator, backed by a static reserve for small requests.
pub struct WithReserve;

fn system_may_allocate() -> bool {
    #[cfg(feature = "sabotage")]
    if crate::sabotage::allocation_fails() {
        return false;
    }
    true
}

#[cold]
fn take_slot(layout: Layout) -> *mut u8 {
    if layout.size() > SLOT_SIZE || layout.align() > SLOT_ALIGN {
        return std::ptr::null_mut();
    }
    SHORTAGES.fetch_add(1, Ordering::Relaxed);
    let free = TAKEN.iter().position(|taken| !taken.swap(true, Ordering::Acquire));
    free.map_or(std::ptr::null_mut(), |slot| {
        SLOTS.0.get().cast::<u8>().wrapping_add(slot * SLOT_SIZE)
    })
}

fn flag_of(memory: *mut u8) -> Option<&'static AtomicBool> {
    TAKEN.get(memory.addr().wrapping_sub(SLOTS.0.get().addr()) / SLOT_SIZE)
}

// SAFETY: memory comes from the system allocator or from a slot that fits the layout and that
// nobody else holds, and its address tells which of the two takes it back.
unsafe impl GlobalAlloc for WithReserve {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract.
        let memory = system_may_allocate().then(|| unsafe { System.alloc(layout) });
        memory.filter(|memory| !memory.is_null()).unwrap_or_else(|| take_slot(layout))
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        match flag_of(memory) {
            Some(taken) => taken.store(false, Ordering::Release),
            // SAFETY: memory outside the slots came from the system allocator.
            None => unsafe { System.dealloc(memory, layout) },
        }
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the caller's contract. A failed `realloc` leaves `memory` as it was.
        unsafe {
            if flag_of(memory).is_none() && system_may_allocate() {
                let grown = System.realloc(memory, layout, new_size);
                if !grown.is_null() {
                    return grown;
                }
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(new_size, layout.align()));
            if !moved.is_null() {
                memory.copy_to_nonoverlapping(moved, layout.size().min(new_size));
                self.dealloc(memory, layout);
            }
            moved
        }
    }
}
