//! The two methods that are registered at load. Every release keeps them, so that any jar can ask
//! any library for its version.

use crate::jvm::{OutArray, natives, register};

natives! {
    fn version(env, out: OutArray) {
        out.set_string(env, 0, env!("CARGO_PKG_VERSION").as_bytes())
    }

    fn bind(env in class) {
        super::REST.iter().try_for_each(|methods| register(env, &class, methods))
    }
}
