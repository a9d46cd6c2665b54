//! Copying and syncing.

use super::results::export_failures;
use crate::args::{CopyBits, Operand, ThreadLimit};
use crate::jvm::{Array, OutArray, ProgressCallback, natives};
use nulpad_fs::pool::BulkContext;
use nulpad_fs::tree::edit;
use nulpad_fs::tree::edit::PackedLayout;

natives! {
    fn copyEntry(env, from: Operand, to: Operand, bits: CopyBits, progress: ProgressCallback) {
        let monitor = &mut progress.monitor(env);
        let context = &mut BulkContext::new(Some(1), 1, monitor);
        from.with_paths(to, |from, to| Ok(edit::copy_entry(context, from, to, bits.options())?))
    }

    fn copyTree(
        env, from: Operand, to: Operand, text: Array<u8>, parents: Array<i32>, kinds: Array<u8>,
        access_times: Array<i64>, bits: CopyBits, threads: ThreadLimit, cores: u32,
        progress: ProgressCallback, out: OutArray
    ) {
        let layout =
            PackedLayout::new(text.to_vec(env)?, parents.to_vec(env)?, kinds.to_vec(env)?)?;
        let (times, monitor) = (access_times.to_vec(env)?, &mut progress.monitor(env));
        let context = &mut threads.context(cores, monitor);
        let failure = from.with_paths(to, |from, to| {
            Ok(edit::copy_tree(context, from, to, &layout, &times, bits.options())?)
        })?;
        export_failures(env, &out, 0, failure.as_slice())
    }

    fn syncTree(
        env, root: Operand, text: Array<u8>, parents: Array<i32>, kinds: Array<u8>,
        contents: Array<u8>, file_mode: u32, threads: ThreadLimit, cores: u32,
        progress: ProgressCallback, out: OutArray
    ) {
        let layout =
            PackedLayout::new(text.to_vec(env)?, parents.to_vec(env)?, kinds.to_vec(env)?)?;
        let (contents, monitor) = (contents.to_vec(env)?, &mut progress.monitor(env));
        let context = &mut threads.context(cores, monitor);
        let report = root
            .with_path(|root| Ok(edit::sync_tree(context, root, &layout, &contents, file_mode)?))?;
        export_failures(env, &out, 0, report.failure.as_slice())?;
        out.set_array(env, 1, &[report.kept as i64, report.removed as i64])?;
        out.set_array(env, 2, &report.made)?;
        out.set_array(env, 3, &report.extras.parents)?;
        out.set_array(env, 4, &report.extras.names)
    }
}
