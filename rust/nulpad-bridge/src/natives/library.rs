//! What Java asks about the library and the system.

use crate::jvm::{OutArray, natives, string_getter};
use nulpad::Kernel;
use nulpad_fs::sys::{errno_name, errno_reason};

natives! {
    fn vectorUnit(env, out: OutArray) {
        out.set_string(env, 0, Kernel::best().name().as_bytes())
    }

    fn describeErrno(env, code: i32, out: OutArray) {
        out.set_string(env, 0, errno_name(code).unwrap_or("UNKNOWN").as_bytes())?;
        out.set_string(env, 1, errno_reason(code, &mut [0; 128]))
    }

    fn stringGetters(env, out: OutArray) {
        out.set(env, 0, string_getter(env, c"value", c"[B")?)?;
        out.set(env, 1, string_getter(env, c"coder", c"B")?)
    }
}
