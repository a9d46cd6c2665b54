//! Copying and syncing.

use super::bulk::{controlled, export_failures};
use crate::args::{Operand, links};
use crate::jvm::{Array, OutArray, ProgressCallback, natives};
use crate::wire::protocol::copy_flags;
use nulpad_fs::sys::CWD;
use nulpad_fs::tree::edit;
use nulpad_fs::tree::edit::{CopyOptions, PackedLayout};

fn copy_options(flags: i32) -> CopyOptions {
    CopyOptions {
        replaces: flags & copy_flags::REPLACE != 0,
        keeps_attributes: flags & copy_flags::ATTRIBUTES != 0,
        links: links(flags & copy_flags::NO_FOLLOW == 0),
        keeps_modes: flags & copy_flags::KEEP_MODES != 0,
        flushes: flags & copy_flags::FLUSH != 0,
    }
}

natives! {
    fn copyEntry(env, from: Operand, to: Operand, flags: i32, progress: ProgressCallback) {
        from.with_paths(to, |from, to| {
            controlled(env, (1, 1), &progress, |context| {
                edit::copy_entry(context, CWD, (from, to), copy_options(flags))
            })
        })
    }

    fn copyTree(
        env, from: Operand, to: Operand, text: Array<u8>, parents: Array<i32>, kinds: Array<u8>,
        access_times: Array<i64>, flags: i32, threads: u32, cores: u32, progress: ProgressCallback, out: OutArray
    ) {
        let layout = PackedLayout::new(text.to_vec(env)?, parents.to_vec(env)?, kinds.to_vec(env)?)?;
        let times = access_times.to_vec(env)?;
        let failure = from.with_paths(to, |from, to| {
            controlled(env, (threads, cores), &progress, |context| {
                edit::copy_tree(context, CWD, (from, to), (&layout, &times), copy_options(flags))
            })
        })?;
        export_failures(env, &out, 0, failure.as_slice())
    }

    fn syncTree(
        env, root: Operand, text: Array<u8>, parents: Array<i32>, kinds: Array<u8>,
        empty_file_mode: u32, threads: u32, cores: u32, progress: ProgressCallback, out: OutArray
    ) {
        let layout = PackedLayout::new(text.to_vec(env)?, parents.to_vec(env)?, kinds.to_vec(env)?)?;
        let (counts, failure) = root.with_path(|root| {
            controlled(env, (threads, cores), &progress, |context| {
                edit::sync_tree(context, CWD, root, (&layout, empty_file_mode))
            })
        })?;
        export_failures(env, &out, 0, failure.as_slice())?;
        out.set_array(env, 1, &counts)
    }
}
