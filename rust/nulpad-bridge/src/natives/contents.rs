//! Opening, reading and writing files. A Java array is copied through native memory, because
//! pinning it during a system call could block the garbage collector.

use crate::args::{AttributesOut, Fd, NativeMemory, OpenBits, Operand, ReleasedFd};
use crate::jvm::{Array, Env, natives};
use nulpad_fs::base::{Error, memory};
use nulpad_fs::sys::file::SeekFrom;
use nulpad_fs::sys::{Attributes, calls, file, open_file};
use nulpad_fs::write;
use std::os::fd::{BorrowedFd, IntoRawFd};

/// How much of a whole file is written with one system call.
const CHUNK: usize = 256 * 1024;

pub(super) fn write_array(
    env: Env,
    file: BorrowedFd<'_>,
    bytes: &Array<u8>,
) -> nulpad_fs::base::Result<()> {
    let len = bytes.len(env);
    let mut buffer = memory::filled(len.min(CHUNK))?;
    for start in (0..len).step_by(CHUNK) {
        let chunk = &mut buffer[..CHUNK.min(len - start)];
        bytes.read(env, start, chunk).map_err(|_| Error::Cancelled)?;
        file::write_all(file, chunk)?;
    }
    Ok(())
}

natives! {
    fn open(_, dir: Fd, path: Operand, bits: OpenBits) {
        let file = path.with_path(|path| Ok(open_file(dir.get(), path, bits.flags(), 0o666)?))?;
        Ok(i64::from(file.into_raw_fd()))
    }

    fn openDirectory(_, dir: Fd, path: Operand) {
        let directory =
            path.with_path(|path| Ok(calls::open_for_lookup(dir.get(), path.to_bytes())?))?;
        Ok(i64::from(directory.into_raw_fd()))
    }

    fn close(_, file: ReleasedFd) {
        Ok(file::close(file.take())?)
    }

    fn read(env, file: Fd, bytes: Array<u8>, start: u32, len: u32) {
        let mut buffer = Vec::new();
        let read = file::read(file.get(), &mut buffer, len as usize)?;
        bytes.write(env, start as usize, read).map(|()| read.len() as i64)
    }

    fn readDirect(_, file: Fd, to: NativeMemory, len: u32) {
        let mut to = to;
        Ok(file::read_into(file.get(), to.space(len))? as i64)
    }

    fn write(env, file: Fd, bytes: Array<u8>, start: u32, len: u32) {
        let mut copy = memory::filled(len as usize)?;
        bytes.read(env, start as usize, &mut copy)?;
        Ok(file::write(file.get(), &copy)? as i64)
    }

    fn writeDirect(_, file: Fd, from: NativeMemory, len: u32) {
        Ok(file::write(file.get(), from.bytes(len))? as i64)
    }

    fn size(_, file: Fd) {
        Ok(file::size(file.get())? as i64)
    }

    fn pending(_, file: Fd) {
        Ok(file::pending(file.get()) as i64)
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

    fn writeFile(env, dir: Fd, path: Operand, bytes: Array<u8>) {
        let fill = |file: BorrowedFd<'_>| write_array(env, file, &bytes);
        path.with_path(|path| Ok(write::write(dir.get(), path, fill)?))
    }

    fn replaceFile(
        env, dir: Fd, path: Operand, bytes: Array<u8>, mode: u32, inherits: bool, user: u32,
        group: u32
    ) {
        let fill = |file: BorrowedFd<'_>| write_array(env, file, &bytes);
        let owner = inherits.then_some((user, group));
        path.with_path(|path| Ok(write::write_atomically(dir.get(), path, mode, owner, fill)?))
    }

    fn copy(_, dir: Fd, from: Operand, to: Operand) {
        from.with_paths(to, |from, to| Ok(write::copy(dir.get(), from, to)?))
    }
}
