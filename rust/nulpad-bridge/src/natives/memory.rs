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
        // SAFETY: `Scratch` passes each result of `allocate` once, after its last use.
        unsafe { libc::free(std::ptr::with_exposed_provenance_mut(address as usize)) };
        Ok(())
    }
}
