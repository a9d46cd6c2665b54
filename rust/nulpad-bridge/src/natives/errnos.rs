//! This system's error numbers.

use crate::jvm::{OutArray, natives};
use nulpad_fs::sys::{errno_name, errno_reason};

natives! {
    fn describeErrno(env, code: i32, out: OutArray) {
        out.set_string(env, 0, errno_name(code).unwrap_or("UNKNOWN").as_bytes())?;
        out.set_string(env, 1, errno_reason(code, &mut [0; 128]))
    }
}
