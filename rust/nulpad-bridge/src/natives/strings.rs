//! Encoding into memory that Java owns.
#![allow(unsafe_code)]

use crate::arguments::encoding;
use crate::entry::natives;
use crate::jvm::JavaString;
use crate::operand::{Operand, text_at};
use crate::protocol::wire;
use crate::status::Result;
use nulpad::{Encoding, Kernel, PadStr, PathStackBuf, record_size};
use std::mem::{MaybeUninit, offset_of};
use std::ptr::with_exposed_provenance_mut as at;

/// The head of a frame during `encodeBatch`.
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
/// `count` staged strings start at `staged`, each with twice its length plus its coder as prefix.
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

/// Encodes a string's own array as the record of `to`, in that operand's form and encoding.
/// Returns the length, or -1 if the text is refused or may not fit.
///
/// The collector waits meanwhile, so this must be short and must not call the JVM.
///
/// # Safety
/// `storage` has `len` characters of that form, and nobody else uses `room` bytes at the record.
unsafe extern "C" fn encode_storage(storage: *const u8, len: u32, to: Operand, room: u32) -> i32 {
    let encode = || {
        // SAFETY: the caller's contract.
        let (text, space) = unsafe {
            (
                text_at(storage, len as usize, to.form() == wire::FORM_UTF16),
                std::slice::from_raw_parts_mut(to.record().cast(), room as usize / 8),
            )
        };
        PadStr::encode_into(text, to.encoding(), space).map_or(-1, |record| record.len() as i32)
    };
    std::panic::catch_unwind(encode).unwrap_or(-1)
}

const _: () = assert!(
    size_of::<BatchResult>() == wire::FRAME_HEAD
        && offset_of!(BatchResult, done) == wire::BATCH_DONE
        && offset_of!(BatchResult, used) == wire::BATCH_USED
        && offset_of!(BatchResult, starts) == wire::BATCH_STARTS
        && size_of::<PathStackBuf>() <= wire::FRAME_SLOT
);

natives! {
    fn copyUnits(env, text: JavaString, start: i32, len: i32, to: i64) {
        // SAFETY: Java passes a place in its own frame with room for `len` units.
        unsafe { text.copy_units(env, start, len, at(to as usize)) };
        Ok(())
    }

    fn encode(_, text: Operand, to: i64, room: u32) {
        text.with_record(|record| {
            let (bytes, to) = (record.as_bytes(), at(to as usize));
            if !bytes.is_empty() && bytes.len() <= room as usize && bytes.as_ptr() != to {
                // SAFETY: Java passes `room` bytes that nobody else can see yet. They overlap the
                // record only if they are its own contents.
                unsafe { bytes.as_ptr().copy_to_nonoverlapping(to, bytes.len()) };
            }
            Ok(bytes.len() as i64)
        })
    }

    fn fusedKernel(_) {
        Ok((encode_storage as *const ()).expose_provenance() as i64)
    }

    fn countVerbatim(_, first: i64, count: u32, latin1: bool) {
        let mut record = first as usize;
        let is_verbatim = |_: &u32| {
            // SAFETY: Java has put `count` whole records there, which nobody else can see yet.
            let contents = unsafe { PadStr::from_ptr(at(record + 4), false) }.as_bytes();
            record += record_size(contents.len());
            Kernel::best().is_verbatim(contents, encoding(latin1))
        };
        Ok((0..count).take_while(is_verbatim).count() as i64)
    }

    fn encodeBatch(_, frame: i64, count: u32, latin1: bool, chunk: i64, capacity: u32) {
        // SAFETY: Java has staged `count` strings after the head of a frame that this call alone
        // uses. Nobody reads the chunk from `used`, a multiple of 8, up to `capacity`.
        unsafe {
            let result = &mut *at::<BatchResult>(frame as usize);
            let staged = at(frame as usize + size_of::<BatchResult>());
            let (free, room) = (chunk as usize + result.used as usize, capacity - result.used);
            let free = std::slice::from_raw_parts_mut(at(free), room as usize / 8);
            encode_batch(staged, count as usize, encoding(latin1), free, result)
        }
    }
}
