//! `walk`. Java fetches entries in batches and calls the visitor itself, so the user's code never
//! runs inside a native call.
#![allow(unsafe_code)]

use super::answers::Answers;
use crate::args::{Latin1, Operand, ScanBits, StringList};
use crate::jvm::{Array, GitCallback, OutArray, natives};
use crate::wire::{Result, append_entry, append_failure};
use nulpad_fs::base::{CancelCheck, memory};
use nulpad_fs::pool::single_thread_window;
use nulpad_fs::tree::walk::{Event, Traversal};
use std::ptr::with_exposed_provenance_mut;

const STEPS_PER_BATCH: usize = 128;

/// What a handle points to.
struct Walk {
    traversal: Traversal,
    answers: Answers,
}

/// Fills `bytes`, stopping at a directory so that the visitor can skip it. False at the end.
fn next_batch(
    traversal: &mut Traversal,
    bytes: &mut Vec<u8>,
    wait: CancelCheck<'_>,
) -> Result<bool> {
    for _ in 0..STEPS_PER_BATCH {
        match traversal.step(0, wait)? {
            Event::Entry(entry) => {
                append_entry(bytes, &entry)?;
                if entry.will_enter {
                    break;
                }
            }
            Event::Nothing => {}
            Event::Failed(failure) => append_failure(bytes, &failure)?,
            Event::Done => return Ok(false),
        }
    }
    Ok(true)
}

natives! {
    fn walkOpen(
        env, root: Operand, bits: ScanBits, max_depth: u32, skipped: StringList, glob: Array<i32>,
        latin1: Latin1, java: GitCallback
    ) {
        let mut answers = Answers::new(&java)?;
        let (skipped, glob) = (skipped.strings(env)?, glob.to_vec(env)?);
        let options = bits.options(max_depth, &skipped, glob, latin1, answers.questions.clone())?;
        let (window, wait) = (single_thread_window(), &mut || answers.serve(env, &java));
        let traversal = root.with_path(|root| Ok(Traversal::open(root, options, window, wait)?))?;
        Ok(Box::into_raw(memory::boxed(Walk { traversal, answers })?).expose_provenance() as i64)
    }

    fn walkNext(env, handle: i64, skip: bool, java: GitCallback, out: OutArray) {
        // SAFETY: the handle is from `walkOpen`, and lives in one local variable until `walkClose`.
        let walk = unsafe { &mut *with_exposed_provenance_mut::<Walk>(handle as usize) };
        let Walk { traversal, answers } = walk;
        if skip {
            traversal.skip();
        }
        let mut bytes = Vec::new();
        let more = next_batch(traversal, &mut bytes, &mut || answers.serve(env, &java))?;
        out.set_array(env, 0, &bytes).map(|()| more)
    }

    fn walkClose(_, handle: i64) {
        // SAFETY: the handle is from `walkOpen`, and this is its last use.
        drop(unsafe { Box::<[Walk; 1]>::from_raw(with_exposed_provenance_mut(handle as usize)) });
        Ok(())
    }
}
