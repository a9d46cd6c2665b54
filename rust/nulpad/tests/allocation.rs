//! Converting a path allocates nothing.
#![allow(unsafe_code)]

use nulpad::{Encoding, PATH_UNITS, Text, with_encoded};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every request goes on to the system allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller's contract.
        unsafe { System.dealloc(memory, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations_for(text: Text<'_>) -> usize {
    let before = ALLOCATIONS.get();
    assert!(with_encoded(text, Encoding::Utf8, |record| record.len()).unwrap() >= text.len());
    ALLOCATIONS.get() - before
}

#[test]
fn only_text_longer_than_any_path_allocates() {
    assert_eq!(allocations_for(Text::Latin1(&[b'a'; PATH_UNITS])), 0);
    assert_eq!(allocations_for(Text::Latin1(&[0xE9; PATH_UNITS])), 0);
    assert_eq!(allocations_for(Text::Utf16(&[0x6F22; PATH_UNITS])), 0);
    assert_eq!(allocations_for(Text::Utf16(&[0x6F22; PATH_UNITS + 1])), 1);
}
