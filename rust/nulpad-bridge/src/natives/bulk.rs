//! Calls on many paths, and scans.

use super::answers::Answers;
use super::results::{export_columns, export_names};
use crate::args::{FollowLinks, Latin1, Operand, ScanBits, StringList, ThreadLimit};
use crate::jvm::{Array, GitCallback, OutArray, ProgressCallback, natives};
use nulpad_fs::batch;

use nulpad_fs::tree::walk;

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

    fn scan(
        env, root: Operand, bits: ScanBits, max_depth: u32, skipped: StringList, glob: Array<i32>,
        latin1: Latin1, java: GitCallback, threads: ThreadLimit, cores: u32,
        progress: ProgressCallback, out: OutArray
    ) {
        let mut answers = Answers::new(&java)?;
        let (skipped, glob) = (skipped.strings(env)?, glob.to_vec(env)?);
        let options = bits.options(max_depth, &skipped, glob, latin1, answers.questions.clone())?;
        let has_attributes = options.attributes;
        // Each progress report also answers the workers' open questions about git.
        let (mut report, mut served) = (progress.monitor(env), Ok(()));
        let monitor = &mut |done| {
            served = served.and_then(|()| answers.serve(env, &java));
            served.is_ok() && report(done)
        };
        let context = &mut threads.context(cores, monitor);
        let scan = root.with_path(|root| Ok(walk::scan(context, root, options)?));
        served?;
        let scan = scan?;
        export_names(env, &out, &scan)?;
        if has_attributes { export_columns(env, &out, scan.attributes()) } else { Ok(()) }
    }
}
