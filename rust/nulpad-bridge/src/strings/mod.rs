//! The native methods of Java's `Kernels`, which documents them. Nothing here knows of files.
#![allow(unsafe_code)]

mod decode;
mod encode;
mod memory;

pub use encode::text_at;

use crate::jvm::{JavaString, Method, OutArray, natives, string_constructor, string_getter};
use crate::wire::protocol::modes;
use nulpad::Kernel;
use std::ptr::with_exposed_provenance_mut as at;

pub const KERNELS: &[&[Method]] = &[METHODS];
pub const MEMORY: &[&[Method]] = &[memory::METHODS];

natives! {
    fn vectorUnit(env, out: OutArray) {
        out.set_string(env, 0, Kernel::best().name().as_bytes())
    }

    fn stringHandles(env, out: OutArray) {
        out.set(env, 0, string_getter(env, c"value", c"[B")?)?;
        out.set(env, 1, string_getter(env, c"coder", c"B")?)?;
        out.set(env, 2, string_constructor(env)?)
    }

    fn encodeFunction(_) {
        Ok((encode::append as *const ()).expose_provenance() as i64)
    }

    fn decodeFunction(_) {
        Ok((decode::read as *const ()).expose_provenance() as i64)
    }

    fn copyUnits(env, text: JavaString, start: i32, count: i32, to: i64) {
        // SAFETY: Java passes a place in its own block with room for `count` units.
        unsafe { text.copy_units(env, start, count, at(to as usize)) };
        Ok(())
    }

    fn encode(_, staged: i64, count: u32, mode: u32, record: i64, done: u32) {
        // SAFETY: Java has staged the characters behind the room that it made for the record.
        Ok(i64::from(unsafe { encode::append(at(staged as usize), 0, count, mode, record, done) }))
    }

    fn encodeString(env, text: JavaString, start: i32, staged: i64, count: u32, mode: u32, record: i64, done: u32) {
        // SAFETY: as for `copyUnits` and `encode`. Java has checked the range.
        Ok(i64::from(unsafe {
            text.copy_units(env, start, count as i32, at(staged as usize));
            encode::append(at(staged as usize), 0, count, mode | modes::WIDE, record, done)
        }))
    }

    fn decode(_, from: i64, limit: u32, mode: u32, to: i64) {
        // SAFETY: `Decoder` makes the room. A scope has checked the range, and for `ForeignText`
        // the user vouches for it.
        Ok(i64::from(unsafe { decode::read(from, limit, mode, to) }))
    }
}
