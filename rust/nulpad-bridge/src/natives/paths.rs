//! Calls on one or two paths.

use crate::args::{AttributesOut, Fd, FollowLinks, Operand};
use crate::jvm::{Array, OutArray, natives};
use crate::wire::protocol::{renames, times};
use nulpad_fs::sys::calls::RenameFlags;
use nulpad_fs::sys::calls::{Access, Timespec, UTIME_NOW, UTIME_OMIT};
use nulpad_fs::sys::{Attributes, calls, xattr};
use nulpad_fs::write::rename_over;

fn timespec(seconds: i64, nanos: i32) -> Timespec {
    let tv_nsec = match nanos {
        times::UNCHANGED => UTIME_OMIT,
        times::NOW => UTIME_NOW,
        nanos => nanos.into(),
    };
    Timespec { tv_sec: seconds, tv_nsec }
}

natives! {
    fn stat(_, dir: Fd, path: Operand, follow: FollowLinks, out: AttributesOut) {
        let found = path.with_path(|path| Ok(Attributes::at(dir.get(), path, follow.links())?));
        found.map(|attributes| out.write(attributes))
    }

    fn readdir(env, dir: Fd, path: Operand, out: OutArray) {
        let listing = path.with_path(|path| Ok(calls::readdir(dir.get(), path)?))?;
        out.set_array(env, 0, listing.remaining_records())?;
        Ok(listing.remaining() as i64)
    }

    fn readlink(env, dir: Fd, path: Operand, out: OutArray) {
        path.with_path(|path| out.set_array(env, 0, &calls::readlink(dir.get(), path)?))
    }

    fn realpath(env, path: Operand, out: OutArray) {
        path.with_path(|path| out.set_array(env, 0, &calls::realpath(path)?))
    }

    fn access(_, dir: Fd, path: Operand, modes: i32) {
        let access = Access::from_bits_truncate(modes as _);
        path.with_path(|path| Ok(calls::access(dir.get(), path, access)?))
    }

    fn mkdir(_, dir: Fd, path: Operand, mode: u32) {
        path.with_path(|path| Ok(calls::mkdir(dir.get(), path, mode)?))
    }

    fn mkdirs(_, dir: Fd, path: Operand, mode: u32) {
        path.with_path(|path| Ok(calls::mkdirs(dir.get(), path.to_bytes(), mode)?))
    }

    fn mkfifo(_, dir: Fd, path: Operand, mode: u32) {
        path.with_path(|path| Ok(calls::mkfifo(dir.get(), path, mode)?))
    }

    fn remove(_, dir: Fd, path: Operand) {
        path.with_path(|path| Ok(calls::remove(dir.get(), path)?))
    }

    fn unlink(_, dir: Fd, path: Operand) {
        path.with_path(|path| Ok(calls::unlink(dir.get(), path)?))
    }

    fn rmdir(_, dir: Fd, path: Operand) {
        path.with_path(|path| Ok(calls::rmdir(dir.get(), path)?))
    }

    fn rename(_, from_dir: Fd, from: Operand, to_dir: Fd, to: Operand, how: i32) {
        let flags = match how {
            renames::NO_REPLACE => RenameFlags::NOREPLACE,
            renames::EXCHANGE => RenameFlags::EXCHANGE,
            _ => RenameFlags::empty(),
        };
        from.with_paths(to, |from, to| {
            let (from, to) = ((from_dir.get(), from), (to_dir.get(), to));
            Ok(match how {
                renames::ANY_KIND => rename_over(from, to),
                _ => calls::rename(from, to, flags),
            }?)
        })
    }

    fn symlink(_, dir: Fd, link: Operand, target: Operand) {
        link.with_paths(target, |link, target| Ok(calls::symlink(target, dir.get(), link)?))
    }

    fn link(_, dir: Fd, link: Operand, existing_dir: Fd, existing: Operand) {
        link.with_paths(existing, |link, existing| {
            Ok(calls::link((existing_dir.get(), existing), (dir.get(), link))?)
        })
    }

    fn chmod(_, dir: Fd, path: Operand, mode: u32) {
        path.with_path(|path| Ok(calls::chmod(dir.get(), path, mode)?))
    }

    fn chown(_, dir: Fd, path: Operand, user: u32, group: u32, follow: FollowLinks) {
        path.with_path(|path| Ok(calls::chown(dir.get(), path, (user, group), follow.links())?))
    }

    fn setTimes(
        _, dir: Fd, path: Operand, modified: i64, modified_nanos: i32, accessed: i64,
        accessed_nanos: i32, follow: FollowLinks
    ) {
        let times = [timespec(modified, modified_nanos), timespec(accessed, accessed_nanos)];
        path.with_path(|path| Ok(calls::set_times(dir.get(), path, times, follow.links())?))
    }

    fn truncate(_, dir: Fd, path: Operand, size: u64) {
        path.with_path(|path| Ok(calls::truncate(dir.get(), path, size)?))
    }

    fn fsync(_, dir: Fd, path: Operand) {
        path.with_path(|path| Ok(calls::fsync(dir.get(), path)?))
    }

    fn getxattr(env, path: Operand, name: Operand, follow: FollowLinks, out: OutArray) {
        let value =
            path.with_paths(name, |path, name| Ok(xattr::get(path, name, follow.links())?))?;
        value.map_or(Ok(()), |value| out.set_array(env, 0, &value))
    }

    fn setxattr(env, path: Operand, name: Operand, value: Array<u8>, follow: FollowLinks) {
        path.with_paths(name, |path, name| {
            Ok(xattr::set(path, name, &value.to_vec(env)?, follow.links())?)
        })
    }

    fn listxattr(env, path: Operand, follow: FollowLinks, out: OutArray) {
        path.with_path(|path| out.set_array(env, 0, &xattr::list(path, follow.links())?))
    }

    fn removexattr(_, path: Operand, name: Operand, follow: FollowLinks) {
        path.with_paths(name, |path, name| Ok(xattr::remove(path, name, follow.links())?))
    }
}
