//! Memory that Java reads and writes as buffers.
#![allow(unsafe_code)]

use crate::jvm::{DirectBuffer, OutArray, call, natives};
use std::ptr::with_exposed_provenance_mut as at;

natives! {
    fn address(env, buffer: DirectBuffer) {
        Ok(buffer.address(env) as i64)
    }

    fn view(env, address: i64, size: u32, out: OutArray) {
        // SAFETY: the address is not 0. Making the buffer touches none of the memory.
        let buffer = unsafe { call!(env, NewDirectByteBuffer, at(address as usize), size.into()) };
        out.set(env, 0, env.checked(buffer)?)
    }

    fn malloc(_, size: u32) {
        // SAFETY: any size may be asked for.
        Ok(unsafe { libc::malloc(size as usize) }.expose_provenance() as i64)
    }

    fn free(_, address: i64) {
        // SAFETY: a block passes its result of `malloc` once, after its last use.
        unsafe { libc::free(at(address as usize)) };
        Ok(())
    }
}
