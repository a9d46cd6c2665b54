//! Copying, moving and syncing trees.

use super::bulk::{controlled, export_failures, filter};
use crate::arguments::links;
use crate::entry::natives;
use crate::jvm::{Array, Out, Watch};
use crate::operand::Operand;
use crate::protocol::copy_flags;
use nulpad_fs::CWD;
use nulpad_fs::tree::{self, CopyOptions, Plan};

fn copy_options(flags: i32) -> CopyOptions {
    CopyOptions {
        replaces: flags & copy_flags::REPLACE != 0,
        keeps_attributes: flags & copy_flags::ATTRIBUTES != 0,
        links: links(flags & copy_flags::NO_FOLLOW == 0),
    }
}

natives! {
    fn copyFile(env, from: Operand, to: Operand, flags: i32, watch: Watch) {
        from.with_paths(to, |from, to| {
            controlled(env, (1, 1), &watch, |control| {
                tree::copy_file(control, CWD, (from, to), copy_options(flags))
            })
        })
    }

    fn copyTree(
        env, from: Operand, to: Operand, flags: i32, scan_flags: i32, glob: Array<i32>,
        latin1: bool, threads: u32, cores: u32, watch: Watch, out: Out
    ) {
        let manner = (copy_options(flags), filter(env, scan_flags, &glob, latin1)?);
        let failure = from.with_paths(to, |from, to| {
            controlled(env, (threads, cores), &watch, |control| {
                tree::copy_tree(control, CWD, (from, to), manner)
            })
        })?;
        export_failures(env, &out, 0, failure.as_slice())
    }

    fn relocate(
        env, from: Operand, to: Operand, replace: bool, threads: u32, cores: u32, watch: Watch,
        out: Out
    ) {
        let failure = from.with_paths(to, |from, to| {
            controlled(env, (threads, cores), &watch, |control| {
                tree::relocate(control, CWD, (from, to), replace)
            })
        })?;
        export_failures(env, &out, 0, failure.as_slice())
    }

    fn syncTree(
        env, root: Operand, text: Array<u8>, parents: Array<i32>, kinds: Array<u8>, threads: u32,
        cores: u32, watch: Watch, out: Out
    ) {
        let plan = Plan::new(text.to_vec(env)?, parents.to_vec(env)?, kinds.to_vec(env)?)?;
        let (counts, failure) = root.with_path(|root| {
            controlled(env, (threads, cores), &watch, |control| {
                tree::sync_tree(control, CWD, root, &plan)
            })
        })?;
        export_failures(env, &out, 0, failure.as_slice())?;
        out.set_array(env, 1, &counts)
    }
}
