//! Calls on what files hold. Bytes pass through native memory, because a system call must not
//! run inside a critical section.

use crate::arguments::{AttributesOut, Fd, ReleasedFd};
use crate::entry::natives;
use crate::jvm::{Array, Env};
use crate::operand::Operand;
use nulpad_fs::calls::{self, OpenFlags};
use nulpad_fs::file::{self, SeekFrom};
use nulpad_fs::{Attributes, Error, copy, memory, write};
use std::ops::Range;
use std::os::fd::{BorrowedFd, IntoRawFd};

/// The most bytes that one system call reads or writes.
const CHUNK: usize = 256 * 1024;

/// In the order of the bits in `dev.nulpad.OpenFlags`, after its two for reading and writing.
const OPEN_FLAGS: [OpenFlags; 7] = [
    OpenFlags::APPEND,
    OpenFlags::TRUNC,
    OpenFlags::CREATE,
    OpenFlags::EXCL,
    OpenFlags::NOFOLLOW,
    OpenFlags::SYNC,
    OpenFlags::DSYNC,
];

fn open_flags(bits: i32) -> OpenFlags {
    let access = [OpenFlags::RDONLY, OpenFlags::RDONLY, OpenFlags::WRONLY, OpenFlags::RDWR];
    let chosen = (2..).zip(OPEN_FLAGS).filter(|(bit, _)| bits >> bit & 1 == 1);
    chosen.fold(access[bits as usize & 3], |flags, (_, flag)| flags | flag)
}

fn write_range(
    env: Env,
    file: BorrowedFd<'_>,
    bytes: &Array<u8>,
    range: Range<usize>,
) -> nulpad_fs::Result<()> {
    let mut buffer = memory::filled(range.len().min(CHUNK))?;
    for start in range.clone().step_by(CHUNK) {
        let chunk = &mut buffer[..CHUNK.min(range.end - start)];
        bytes.read(env, start, chunk).map_err(|_| Error::Cancelled)?;
        file::write_all(file, chunk)?;
    }
    Ok(())
}

natives! {
    fn open(_, dir: Fd, path: Operand, flags: i32) {
        let flags = open_flags(flags);
        let file = path.with_path(|path| Ok(calls::open(dir.get(), path, flags, 0o666)?))?;
        Ok(i64::from(file.into_raw_fd()))
    }

    fn openDirectory(_, dir: Fd, path: Operand) {
        let directory = path.with_path(|path| Ok(calls::open_anchor(dir.get(), path.to_bytes())?))?;
        Ok(i64::from(directory.into_raw_fd()))
    }

    fn close(_, file: ReleasedFd) {
        Ok(file::close(file.take())?)
    }

    fn read(env, file: Fd, bytes: Array<u8>, start: u32, len: u32) {
        let mut buffer = Vec::new();
        let read = file::read(file.get(), &mut buffer, CHUNK.min(len as usize))?;
        bytes.write(env, start as usize, read).map(|()| read.len() as i64)
    }

    fn write(env, file: Fd, bytes: Array<u8>, start: u32, len: u32) {
        Ok(write_range(env, file.get(), &bytes, start as usize..start as usize + len as usize)?)
    }

    fn seek(_, file: Fd, position: i64) {
        let to = u64::try_from(position).map_or(SeekFrom::Current(0), SeekFrom::Start);
        Ok(file::seek(file.get(), to)? as i64)
    }

    fn setSize(_, file: Fd, size: u64) {
        Ok(file::set_size(file.get(), size)?)
    }

    fn sync(_, file: Fd) {
        Ok(file::sync(file.get())?)
    }

    fn fstat(_, file: Fd, out: AttributesOut) {
        Ok(Attributes::of(file.get()).map(|attributes| out.write(attributes))?)
    }

    fn writeFile(env, dir: Fd, path: Operand, bytes: Array<u8>, atomically: bool) {
        let fill = |file: BorrowedFd<'_>| write_range(env, file, &bytes, 0..bytes.len(env));
        path.with_path(|path| match atomically {
            true => Ok(write::write_atomically(dir.get(), path, fill)?),
            false => Ok(write::write(dir.get(), path, fill)?),
        })
    }

    fn copy(_, dir: Fd, from: Operand, to: Operand) {
        from.with_paths(to, |from, to| Ok(copy::copy(dir.get(), from, to)?))
    }
}
