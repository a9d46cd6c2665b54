//! The methods that are registered at load. Every release has `version` first, so that any jar can
//! ask any library for its version. Java binds the other methods once it has checked that.

use crate::jvm::{Class, OutArray, natives, register};
use crate::wire::protocol::groups;

natives! {
    fn version(env, out: OutArray) {
        out.set_string(env, 0, env!("CARGO_PKG_VERSION").as_bytes())
    }

    fn bind(env, class: Class, group: i32) {
        let groups = match group {
            groups::MEMORY => crate::strings::MEMORY,
            groups::KERNELS => crate::strings::KERNELS,
            #[cfg(unix)]
            groups::FILES => crate::natives::METHODS,
            _ => &[],
        };
        groups.iter().try_for_each(|methods| register(env, &class, methods))
    }
}
