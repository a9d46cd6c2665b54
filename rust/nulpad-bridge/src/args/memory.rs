//! Arguments that stand for descriptors and native memory.
#![allow(unsafe_code)]

use crate::jvm::{Array, Env, signatures};
use crate::wire::Result;
use crate::wire::protocol::wire;
use nulpad::{PadStr, record_size};
use nulpad_fs::base::memory::TryGrow;
use nulpad_fs::sys::{Attributes, CWD};
use std::ffi::CStr;
use std::mem::MaybeUninit;
use std::os::fd::{BorrowedFd, FromRawFd, OwnedFd};

signatures! {
    Fd => "I",
    ReleasedFd => "I",
    AttributesOut => "J",
    StringList => "[J",
    NativeMemory => "J",
}

/// An open descriptor, or `CWD` for the working directory.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Fd(i32);

impl Fd {
    #[inline]
    pub fn get(&self) -> BorrowedFd<'_> {
        // SAFETY: `Descriptor` keeps it open until the call returns.
        if self.0 == wire::CWD { CWD } else { unsafe { BorrowedFd::borrow_raw(self.0) } }
    }
}

/// An open descriptor whose ownership passes from Java to us.
#[repr(transparent)]
pub struct ReleasedFd(i32);

impl ReleasedFd {
    pub fn take(self) -> OwnedFd {
        // SAFETY: Java passes each descriptor this way once, when nothing uses it.
        unsafe { OwnedFd::from_raw_fd(self.0) }
    }
}

/// The place in Java's workspace that takes the result of a `stat`.
#[repr(transparent)]
pub struct AttributesOut(i64);

impl AttributesOut {
    #[inline]
    pub fn write(self, attributes: Attributes) {
        // SAFETY: the area is aligned and large enough, and this call alone uses the buffer.
        unsafe {
            std::ptr::with_exposed_provenance_mut::<Attributes>(self.0 as usize).write(attributes)
        }
    }
}

/// The start of native memory that this call alone uses.
#[repr(transparent)]
pub struct NativeMemory(i64);

impl NativeMemory {
    /// Java passes the length of the memory beside it.
    pub fn space(&mut self, len: u32) -> &mut [MaybeUninit<u8>] {
        let start = std::ptr::with_exposed_provenance_mut(self.0 as usize);
        // SAFETY: Java's workspace keeps that many bytes until the call returns.
        unsafe { std::slice::from_raw_parts_mut(start, len as usize) }
    }

    /// The same for memory that Java has filled.
    pub fn bytes(&self, len: u32) -> &[u8] {
        let start = std::ptr::with_exposed_provenance(self.0 as usize);
        // SAFETY: as for `space`.
        unsafe { std::slice::from_raw_parts(start, len as usize) }
    }
}

/// Encoded strings in native memory. The `long[]` has a pair for each run of adjacent records: the
/// address of the first, and their number.
#[repr(transparent)]
pub struct StringList(Array<i64>);

impl StringList {
    pub fn strings(&self, env: Env) -> Result<Vec<&CStr>> {
        let runs = self.0.to_vec(env)?;
        let mut strings = Vec::new();
        let count = runs.chunks_exact(2).map(|run| run[1] as usize).sum();
        strings.try_reserve_exact(count).map_err(nulpad_fs::base::Error::from)?;
        for run in runs.chunks_exact(2) {
            let mut contents = run[0] as usize + 4;
            for _ in 0..run[1] {
                // SAFETY: `RecordStore` holds whole records without NULs that never
                // change, and Java keeps it reachable until the call returns.
                let record =
                    unsafe { PadStr::from_ptr(std::ptr::with_exposed_provenance(contents), true) };
                strings.try_push(record.as_c_str().expect("stored records hold no NUL"))?;
                contents += record_size(record.len());
            }
        }
        Ok(strings)
    }
}
