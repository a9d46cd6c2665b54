//! Copying the results of bulk calls into Java arrays.

use crate::jvm::{Env, OutArray};
use crate::wire::Result;
use nulpad_fs::base::memory::TryGrow;
use nulpad_fs::sys::Attributes;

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
