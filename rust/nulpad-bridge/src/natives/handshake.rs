//! What is registered at load. Every release keeps these two, so that any jar can identify it.

use crate::jvm::{OutArray, natives, register};

natives! {
    fn version(env, out: OutArray) {
        out.set_string(env, 0, env!("CARGO_PKG_VERSION").as_bytes())
    }

    fn bind(env in class) {
        super::REST.iter().try_for_each(|methods| register(env, &class, methods))
    }
}
