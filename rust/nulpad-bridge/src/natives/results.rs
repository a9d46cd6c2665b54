//! Copying the results of bulk calls into Java arrays.

use crate::jvm::{Env, OutArray};
use crate::wire::protocol::wire;
use crate::wire::{Result, append_failure};
use nulpad_fs::base::memory;
use nulpad_fs::base::memory::TryGrow;
use nulpad_fs::sys::Attributes;
use nulpad_fs::tree::Failure;
use nulpad_fs::tree::walk::Rows;

pub fn export_failures(env: Env, out: &OutArray, index: usize, failures: &[Failure]) -> Result<()> {
    let mut bytes = Vec::new();
    failures.iter().try_for_each(|failure| append_failure(&mut bytes, failure))?;
    out.set_array(env, index, &bytes)
}

/// Stores the attributes by column in the first ten results: one `long[]` for each of their words.
pub fn export_columns<'a>(
    env: Env,
    out: &OutArray,
    mut rows: impl ExactSizeIterator<Item = &'a Attributes>,
) -> Result<()> {
    // Rows are transposed a block at a time, so that one JNI call writes many values.
    const BLOCK: usize = 256;
    let count = rows.len();
    let mut columns = Vec::new();
    for word in 0..Attributes::WORDS {
        columns.try_push(out.new_array(env, word, count)?)?;
    }
    let mut block = [[0; BLOCK]; Attributes::WORDS];
    for start in (0..count).step_by(BLOCK) {
        for (position, row) in rows.by_ref().take(BLOCK).enumerate() {
            for (values, word) in block.iter_mut().zip(row.0) {
                values[position] = word;
            }
        }
        for (column, values) in columns.iter().zip(&block) {
            column.write(env, start, &values[..BLOCK.min(count - start)])?;
        }
    }
    Ok(())
}

pub fn export_names(env: Env, out: &OutArray, scan: &Rows) -> Result<()> {
    let (mut names, mut ends) = (Vec::new(), Vec::new());
    for (name, _) in scan.names() {
        names.try_extend(name)?;
        ends.try_push(names.len() as i32)?;
    }
    out.set_array(env, wire::OUT_NAMES, &names)?;
    out.set_array(env, wire::OUT_NAME_ENDS, &ends)?;
    out.set_array(env, wire::OUT_KINDS, &memory::collect(scan.names().map(|(_, kind)| kind.0))?)?;
    out.set_array(env, wire::OUT_PARENTS, &scan.parents)?;
    export_failures(env, out, wire::OUT_FAILURES, &scan.failures)
}
