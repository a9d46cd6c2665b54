//! Calls on many paths and on whole trees.

use super::answers::Answers;
use crate::args::{Operand, StringList, encoding, links};
use crate::jvm::{Array, Env, GitCallback, OutArray, ProgressCallback, natives};
use crate::wire::Result;
use crate::wire::protocol::{scan_flags, wire};
use nulpad_fs::base::memory;
use nulpad_fs::base::memory::TryGrow;
use nulpad_fs::batch;
use nulpad_fs::pattern::Glob;
use nulpad_fs::pool::BulkContext;
use nulpad_fs::sys::{Attributes, CWD};
use nulpad_fs::tree::Failure;
use nulpad_fs::tree::edit;
use nulpad_fs::tree::walk::{Filter, Scan, TraversalOptions};

/// An empty `glob` stands for none.
pub fn filter(env: Env, flags: i32, glob: &Array<i32>, latin1: bool) -> Result<Filter> {
    let program = glob.to_vec(env)?;
    Ok(Filter {
        glob: (!program.is_empty()).then(|| Glob::new(program, encoding(latin1))).transpose()?,
        git: None,
        stops_at_packages: flags & scan_flags::STOP_AT_PACKAGES != 0,
    })
}

pub fn options(
    env: Env,
    flags: i32,
    max_depth: u32,
    skipped: &StringList,
    filter: Filter,
) -> Result<TraversalOptions> {
    let mut skipped_names = Vec::new();
    for name in skipped.strings(env)? {
        skipped_names.try_push(memory::collect(name.to_bytes().iter().copied())?)?;
    }
    skipped_names.sort_unstable();
    Ok(TraversalOptions {
        attributes: flags & scan_flags::ATTRIBUTES != 0,
        links: links(flags & scan_flags::FOLLOW_LINKS != 0),
        one_file_system: flags & scan_flags::ONE_FILE_SYSTEM != 0,
        sorted: flags & scan_flags::SORTED != 0,
        max_depth: max_depth as usize,
        needs_every_target: flags & scan_flags::NEEDS_EVERY_TARGET != 0,
        skipped_names,
        filter,
    })
}

/// Appends a failure as Java's `TreeRecords` reads it: minus its errno, a length, the path.
pub fn append_failure(bytes: &mut Vec<u8>, failure: &Failure) -> Result<()> {
    bytes.try_extend(&(-failure.errno.raw_os_error()).to_ne_bytes())?;
    bytes.try_extend(&(failure.path.len() as i32).to_ne_bytes())?;
    Ok(bytes.try_extend(&failure.path)?)
}

pub fn export_failures(env: Env, out: &OutArray, index: usize, failures: &[Failure]) -> Result<()> {
    let mut bytes = Vec::new();
    failures.iter().try_for_each(|failure| append_failure(&mut bytes, failure))?;
    out.set_array(env, index, &bytes)
}

/// Makes the first ten results one `long[]` for each word of the attributes.
fn export_columns<'a>(
    env: Env,
    out: &OutArray,
    mut rows: impl ExactSizeIterator<Item = &'a Attributes>,
) -> Result<()> {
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

fn export_names(env: Env, out: &OutArray, scan: &Scan) -> Result<()> {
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

/// A `threads` of 0 is no limit.
pub fn controlled<T>(
    env: Env,
    (threads, cores): (u32, u32),
    progress: &ProgressCallback,
    call: impl FnOnce(&mut BulkContext<'_>) -> nulpad_fs::base::Result<T>,
) -> Result<T> {
    Ok(call(&mut context((threads, cores), &mut progress.monitor(env)))?)
}

fn context((threads, cores): (u32, u32), progress: &mut dyn FnMut(u64) -> bool) -> BulkContext<'_> {
    BulkContext::new((threads > 0).then_some(threads as usize), cores as usize, progress)
}

natives! {
    fn statAll(env, paths: StringList, follow: bool, threads: u32, cores: u32, progress: ProgressCallback, out: OutArray) {
        let paths = paths.strings(env)?;
        let results = controlled(env, (threads, cores), &progress, |context| {
            batch::stat_all(context, CWD, &paths, links(follow))
        })?;
        export_columns(env, &out, results.iter())
    }

    fn symlinkAll(env, targets: StringList, links: StringList, threads: u32, cores: u32, progress: ProgressCallback) {
        let (targets, links) = (targets.strings(env)?, links.strings(env)?);
        let failure = controlled(env, (threads, cores), &progress, |context| {
            batch::symlink_all(context, CWD, &targets, &links)
        })?;
        Ok(failure.map_or(0, |(index, errno)| (index as i64) << 32 | errno.raw_os_error() as i64))
    }

    fn scan(
        env, root: Operand, flags: i32, max_depth: u32, skipped: StringList, glob: Array<i32>,
        latin1: bool, java: GitCallback, threads: u32, cores: u32, progress: ProgressCallback, out: OutArray
    ) {
        let mut answers = Answers::new(&java)?;
        let filter = Filter { git: answers.questions.clone(), ..filter(env, flags, &glob, latin1)? };
        let options = options(env, flags, max_depth, &skipped, filter)?;
        let has_attributes = options.attributes;
        let (mut goes_on, mut served) = (progress.monitor(env), Ok(()));
        let mut progress = |done| {
            served = served.and_then(|()| answers.serve(env, &java));
            served.is_ok() && goes_on(done)
        };
        let scan = root.with_path(|root| {
            Ok(nulpad_fs::tree::walk::scan(&mut context((threads, cores), &mut progress), CWD, root, options)?)
        });
        served?;
        let scan = scan?;
        export_names(env, &out, &scan)?;
        if has_attributes { export_columns(env, &out, scan.attributes()) } else { Ok(()) }
    }

    fn deleteTree(env, root: Operand, keep_root: bool, threads: u32, cores: u32, progress: ProgressCallback, out: OutArray) {
        let delete = if keep_root { edit::delete_trees_below } else { edit::delete_tree };
        let failure = root.with_path(|root| {
            controlled(env, (threads, cores), &progress, |context| delete(context, CWD, root))
        })?;
        export_failures(env, &out, 0, failure.as_slice())
    }
}
