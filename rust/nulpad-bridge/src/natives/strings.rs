//! Encoding into memory that Java owns.
#![allow(unsafe_code)]

use crate::args::{Latin1, Operand, text_at};
use crate::jvm::{JavaString, natives};
use crate::wire::Result;
use crate::wire::protocol::wire;
use nulpad::{Encoding, Kernel, PadStr, PathStackBuf, Text, record_size};
use std::mem::{MaybeUninit, offset_of};
use std::ptr::with_exposed_provenance_mut as at;

/// The head of a call buffer during `encodeBatch`.
#[repr(C)]
struct BatchResult {
    done: u32,
    used: u32,
    /// Where each record starts in the chunk, in words.
    starts: [u16; 252],
}

/// Encodes staged strings one after another for as long as they are sure to fit.
///
/// # Safety
/// `count` staged strings start at `staged`, each after a `u32` of `2 * length + coder`. The
/// coder is 0 for Latin-1 storage and 1 for UTF-16.
unsafe fn encode_batch(
    mut staged: *const u8,
    count: usize,
    encoding: Encoding,
    free: &mut [MaybeUninit<u64>],
    result: &mut BatchResult,
) -> Result<()> {
    let first_word = result.used as usize / 8;
    let (mut done, mut words, mut outcome) = (0, 0, Ok(()));
    while done < count {
        // SAFETY: the caller's contract.
        let text = unsafe {
            let prefix = staged.cast::<u32>().read() as usize;
            let (len, coder) = (prefix >> 1, prefix & 1);
            let text = text_at(staged.add(4), len, coder == 1);
            staged = staged.add(record_size(len << coder));
            text
        };
        match PadStr::encode_into(text, encoding, &mut free[words..]) {
            Ok(record) => {
                result.starts[done] = (first_word + words) as u16;
                words += record_size(record.len()) / 8;
                done += 1;
            }
            Err(nulpad::Error::TooLong) => break,
            Err(refusal) => {
                outcome = Err(refusal.into());
                break;
            }
        }
    }
    (result.done, result.used) = (done as u32, (first_word + words) as u32 * 8);
    outcome
}

/// Encodes straight into `to`, and returns the length. `None` if the longest result and the
/// kernel's slack would not fit.
///
/// # Safety
/// Nobody else uses `room` bytes at `to`, and they do not overlap the text.
#[inline]
unsafe fn encode_to(text: Text<'_>, encoding: Encoding, to: i64, room: u32) -> Option<Result<i64>> {
    (room as usize >= text.max_encoded_len(encoding) + Kernel::SLACK).then(|| {
        // SAFETY: the caller's contract.
        let space = unsafe { std::slice::from_raw_parts_mut(at(to as usize), room as usize) };
        let bytes = Kernel::best().encode(text, encoding, space).map_err(nulpad::Error::from)?;
        Ok(bytes.len() as i64)
    })
}

/// Encodes `len` characters from index `start` of a string's own array. `form` is an operand with
/// no address. Returns the length, or -1 if the text is refused or may not fit.
///
/// Java calls this in a critical FFM downcall. The garbage collector waits meanwhile,
/// so this must be short and must not call the JVM.
///
/// # Safety
/// `storage` has those characters in that form, and nobody else uses `room` bytes at `to`.
unsafe extern "C" fn encode_storage(
    storage: *const u8,
    start: u32,
    len: u32,
    form: Operand,
    to: i64,
    room: u32,
) -> i32 {
    let is_utf16 = form.form() == wire::FORM_UTF16;
    let offset = (start as usize) << usize::from(is_utf16);
    // SAFETY: the caller's contract.
    let encode = || unsafe {
        encode_to(text_at(storage.add(offset), len as usize, is_utf16), form.encoding(), to, room)
    };
    match std::panic::catch_unwind(encode) {
        Ok(Some(Ok(length))) => length as i32,
        _ => -1,
    }
}

const _: () = assert!(
    size_of::<BatchResult>() == wire::BUFFER_HEAD
        && offset_of!(BatchResult, done) == wire::BATCH_DONE
        && offset_of!(BatchResult, used) == wire::BATCH_USED
        && offset_of!(BatchResult, starts) == wire::BATCH_STARTS
        && size_of::<PathStackBuf>() <= wire::BUFFER_SLOT
);

natives! {
    fn copyUnits(env, text: JavaString, start: i32, len: i32, to: i64) {
        // SAFETY: Java passes a place in its own call buffer with room for `len` units.
        unsafe { text.copy_units(env, start, len, at(to as usize)) };
        Ok(())
    }

    fn encode(_, text: Operand, to: i64, room: u32) {
        // SAFETY: Java passes `room` bytes outside the call buffer that nobody else can see yet.
        let direct = unsafe { encode_to(text.staged_text()?, text.encoding(), to, room) };
        if let Some(outcome) = direct {
            return outcome;
        }
        text.with_record(|record| {
            let bytes = record.as_bytes();
            if !bytes.is_empty() && bytes.len() <= room as usize {
                // SAFETY: as above, and the bytes fit.
                unsafe { bytes.as_ptr().copy_to_nonoverlapping(at(to as usize), bytes.len()) };
            }
            Ok(bytes.len() as i64)
        })
    }

    fn fusedKernel(_) {
        Ok((encode_storage as *const ()).expose_provenance() as i64)
    }

    fn countVerbatim(_, first: i64, count: u32, latin1: Latin1) {
        let mut record = first as usize;
        let is_verbatim = |_: &u32| {
            // SAFETY: Java has put `count` whole records there, which nobody else can see yet.
            let contents = unsafe { PadStr::from_ptr(at(record + 4), false) }.as_bytes();
            record += record_size(contents.len());
            Kernel::best().is_verbatim(contents, latin1.encoding())
        };
        Ok((0..count).take_while(is_verbatim).count() as i64)
    }

    fn encodeBatch(_, buffer: i64, count: u32, latin1: Latin1, chunk: i64, capacity: u32) {
        // SAFETY: Java has staged `count` strings after the head of a buffer that this call alone
        // uses. Nobody reads the chunk from `used`, a multiple of 8, up to `capacity`.
        unsafe {
            let result = &mut *at::<BatchResult>(buffer as usize);
            let staged = at(buffer as usize + size_of::<BatchResult>());
            let (free, room) = (chunk as usize + result.used as usize, capacity - result.used);
            let free = std::slice::from_raw_parts_mut(at(free), room as usize / 8);
            encode_batch(staged, count as usize, latin1.encoding(), free, result)
        }
    }
}
