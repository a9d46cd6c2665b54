//! The single calls from which Java copies, syncs and deletes trees.

use super::contents::write_array;
use crate::args::{CopyBits, Fd, FollowLinks, Operand};
use crate::jvm::{Array, OutArray, ProgressCallback, natives};
use nulpad_fs::base::{Error, Result};
use nulpad_fs::sys::{
    Kind, calls, file, mount_of, open_directory, open_nonblocking, open_unlocking,
};
use nulpad_fs::write::{self, EntryCopier};
use std::os::fd::IntoRawFd;

fn cancel_check(mut monitor: impl FnMut(u64) -> bool) -> impl FnMut() -> Result<()> {
    move || if monitor(0) { Ok(()) } else { Err(Error::Cancelled) }
}

natives! {
    fn copyEntry(env, from: Operand, to: Operand, bits: CopyBits, progress: ProgressCallback) {
        let check = &mut cancel_check(progress.monitor(env));
        from.with_paths(to, |from, to| Ok(write::copy_entry(from, to, bits.options(), check)?))
    }

    fn openToRead(_, dir: Fd, path: Operand, follow: FollowLinks, is_directory: bool) {
        let open = if is_directory { open_directory } else { open_nonblocking };
        let file = path.with_path(|path| Ok(open(dir.get(), path, follow.links())?))?;
        Ok(i64::from(file.into_raw_fd()))
    }

    fn mountOf(_, dir: Fd) {
        Ok(mount_of(dir.get())?)
    }

    fn enter(_, dir: Fd, name: Operand, mount: i64) {
        let mount = (mount >= 0).then_some(mount);
        let entered = name.with_path(|name| Ok(open_unlocking(dir.get(), name, mount)?))?;
        Ok(i64::from(entered.into_raw_fd()))
    }

    fn list(env, dir: Fd, out: OutArray) {
        let listing = calls::read_entries(dir.get())?;
        out.set_array(env, 0, listing.remaining_records())?;
        Ok(listing.remaining() as i64)
    }

    fn isLinkTo(_, dir: Fd, link: Operand, target: Operand) {
        link.with_paths(target, |link, target| Ok(calls::is_link_to(dir.get(), link, target)?))
    }

    fn fchmod(_, file: Fd, mode: u32) {
        Ok(file::chmod(file.get(), mode)?)
    }

    fn create(env, dir: Fd, name: Operand, bytes: Array<u8>) {
        name.with_path(|name| {
            Ok(write::create(dir.get(), name, |file| write_array(env, file, &bytes))?)
        })
    }

    fn mkdirOver(_, dir: Fd, name: Operand, mode: u32, bits: CopyBits) {
        name.with_path(|name| {
            Ok(write::make_directory(bits.options(), (dir.get(), name), mode, |_| Ok(()))?)
        })
    }

    fn copyLeaf(
        env, from_dir: Fd, from: Operand, kind: u32, dir: Fd, name: Operand, bits: CopyBits,
        learnt: u32, progress: ProgressCallback
    ) {
        let check_cancelled = &mut cancel_check(progress.monitor(env));
        let mut copier = EntryCopier { options: bits.options(), learnt, check_cancelled };
        from.with_paths(name, |from, name| {
            Ok(copier.copy((from_dir.get(), from), Kind(kind as u8), (dir.get(), name))?)
        })?;
        Ok(i64::from(copier.learnt))
    }

    fn copyAttributes(_, from: Fd, to: Fd, accessed: i64, accessed_nanos: u32) {
        Ok(write::copy_attributes(from.get(), to.get(), (accessed, accessed_nanos))?)
    }
}
