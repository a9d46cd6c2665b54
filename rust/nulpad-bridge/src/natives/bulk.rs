//! Calls on many paths.

use super::results::export_columns;
use crate::args::{FollowLinks, StringList, ThreadLimit};
use crate::jvm::{OutArray, ProgressCallback, natives};
use nulpad_fs::batch;

natives! {
    fn statAll(
        env, paths: StringList, follow: FollowLinks, threads: ThreadLimit, cores: u32,
        progress: ProgressCallback, out: OutArray
    ) {
        let (paths, monitor) = (paths.strings(env)?, &mut progress.monitor(env));
        let context = &mut threads.context(cores, monitor);
        let results = batch::stat_all(context, &paths, follow.links())?;
        export_columns(env, &out, results.iter())
    }

    fn symlinkAll(
        env, targets: StringList, links: StringList, threads: ThreadLimit, cores: u32,
        progress: ProgressCallback
    ) {
        let (targets, links) = (targets.strings(env)?, links.strings(env)?);
        let monitor = &mut progress.monitor(env);
        let failure = batch::symlink_all(&mut threads.context(cores, monitor), &targets, &links)?;
        Ok(failure.map_or(0, |(index, errno)| (index as i64) << 32 | errno.raw_os_error() as i64))
    }
}
