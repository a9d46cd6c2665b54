//! Guard pages, which turn a step outside a buffer into a crash.
#![allow(unsafe_code)]

use rustix::mm::{MapFlags, MprotectFlags, ProtFlags, mmap_anonymous, mprotect, munmap};

/// Memory with an inaccessible page on either side.
pub struct Guarded {
    start: *mut u8,
    len: usize,
}

impl Guarded {
    pub fn new() -> Self {
        let (page, len) = (rustix::param::page_size(), 1 << 16);
        // SAFETY: a fresh mapping, of which the middle is made accessible.
        unsafe {
            let all = mmap_anonymous(
                std::ptr::null_mut(),
                len + 2 * page,
                ProtFlags::empty(),
                MapFlags::PRIVATE,
            )
            .unwrap();
            mprotect(all.byte_add(page), len, MprotectFlags::READ | MprotectFlags::WRITE).unwrap();
            Guarded { start: all.byte_add(page).cast(), len }
        }
    }

    /// `count` items that touch the guard page after them, or the one before.
    pub fn place<T: Copy>(&mut self, count: usize, at_end: bool) -> &mut [T] {
        let size = count * size_of::<T>();
        assert!(size <= self.len);
        let offset = if at_end { self.len - size } else { 0 };
        // SAFETY: within the mapping and aligned; the tests use only integers for `T`.
        unsafe { std::slice::from_raw_parts_mut(self.start.add(offset).cast(), count) }
    }

    pub fn copy<T: Copy>(&mut self, items: &[T], at_end: bool) -> &[T] {
        let place = self.place(items.len(), at_end);
        place.copy_from_slice(items);
        place
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        let page = rustix::param::page_size();
        // SAFETY: the mapping made in `new`.
        unsafe { munmap(self.start.sub(page).cast(), self.len + 2 * page).unwrap() }
    }
}
