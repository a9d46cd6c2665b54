//! A traversal that Java pulls from, so that its visitor runs with no native frame below it.
#![allow(unsafe_code)]

use super::answers::Answers;
use super::bulk::append_failure;
use super::bulk::{filter, options};
use crate::args::{Operand, StringList};
use crate::jvm::{Array, GitCallback, OutArray, natives};
use crate::wire::Result;
use nulpad_fs::base::memory;
use nulpad_fs::base::memory::TryGrow;
use nulpad_fs::pattern::Wait;
use nulpad_fs::sys::CWD;
use nulpad_fs::tree::walk::{Entry, Event, Filter, Traversal};
use std::ptr::with_exposed_provenance_mut;

const STEPS_PER_BATCH: usize = 128;

/// What a handle points to.
struct Walk {
    traversal: Traversal,
    answers: Answers,
}

/// Appends an entry as Java's `Walk` reads it: depth, length, name, type, attributes.
fn append_entry(bytes: &mut Vec<u8>, entry: &Entry<'_>) -> Result<()> {
    bytes.try_extend(&(entry.depth as i32).to_ne_bytes())?;
    bytes.try_extend(&(entry.name.count_bytes() as i32).to_ne_bytes())?;
    bytes.try_extend(entry.name.to_bytes())?;
    bytes.try_push(entry.kind.0)?;
    if let Some(attributes) = entry.attributes {
        bytes.try_extend(attributes.0.map(i64::to_ne_bytes).as_flattened())?;
    }
    Ok(())
}

/// Fills `bytes`, stopping at a directory so that the visitor can skip it. False at the end.
fn next_batch(traversal: &mut Traversal, bytes: &mut Vec<u8>, wait: &mut Wait<'_>) -> Result<bool> {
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
        env, root: Operand, flags: i32, max_depth: u32, skipped: StringList, glob: Array<i32>,
        latin1: bool, java: GitCallback
    ) {
        let mut answers = Answers::new(&java)?;
        let filter = Filter { git: answers.questions.clone(), ..filter(env, flags, &glob, latin1)? };
        let options = options(env, flags, max_depth, &skipped, filter)?;
        let wait = &mut || answers.serve(env, &java);
        let traversal = root.with_path(|root| Ok(Traversal::open(CWD, root, options, wait)?))?;
        Ok(Box::into_raw(memory::boxed(Walk { traversal, answers })?).expose_provenance() as i64)
    }

    fn walkNext(env, handle: i64, skip: bool, java: GitCallback, out: OutArray) {
        // SAFETY: the handle is from `walkOpen`, and lives in one local variable until `walkClose`.
        let Walk { traversal, answers } = unsafe { &mut *with_exposed_provenance_mut::<Walk>(handle as usize) };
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
