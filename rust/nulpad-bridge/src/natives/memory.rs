//! Memory that Java reads and writes as buffers.
#![allow(unsafe_code)]

use crate::jvm::{DirectBuffer, OutArray, call, natives};
use crate::wire::Status;

natives! {
    fn address(env, buffer: DirectBuffer) {
        Ok(buffer.address(env) as i64)
    }

    fn allocate(env, size: u32, out: OutArray) {
        // SAFETY: the buffer covers the allocation, which is freed here unless Java has it.
        unsafe {
            let memory = libc::malloc(size.max(8) as usize);
            if memory.is_null() {
                return Err(Status::OUT_OF_MEMORY);
            }
            let buffer = env.checked(call!(env, NewDirectByteBuffer, memory, size.into()));
            buffer.and_then(|buffer| out.set(env, 0, buffer)).inspect_err(|_| libc::free(memory))?;
            Ok(memory.expose_provenance() as i64)
        }
    }

    fn free(_, address: i64) {
        // SAFETY: `Scratch` and `JniEncoder` pass each result of `allocate` once, after its last use.
        unsafe { libc::free(std::ptr::with_exposed_provenance_mut(address as usize)) };
        Ok(())
    }

    fn map(env, size: u32, out: OutArray) {
        let (length, rights) = (size as usize, libc::PROT_READ | libc::PROT_WRITE);
        // SAFETY: the buffer covers the new mapping, which is removed here unless Java has it.
        unsafe {
            let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
            let memory = libc::mmap(std::ptr::null_mut(), length, rights, flags, -1, 0);
            if memory == libc::MAP_FAILED {
                return Err(Status::OUT_OF_MEMORY);
            }
            let buffer = env.checked(call!(env, NewDirectByteBuffer, memory, size.into()));
            let given = buffer.and_then(|buffer| out.set(env, 0, buffer));
            given.inspect_err(|_| _ = libc::munmap(memory, length))?;
            Ok(memory.expose_provenance() as i64)
        }
    }

    fn unmap(_, address: i64, size: u32) {
        let memory = std::ptr::with_exposed_provenance_mut(address as usize);
        // SAFETY: `JniEncoder` passes each result of `map` once, with its size, after its last use.
        unsafe { libc::munmap(memory, size as usize) };
        Ok(())
    }
}
