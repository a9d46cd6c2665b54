//! The one place where a native method's result, failure or panic becomes a Java outcome.

use super::env::Env;
use crate::wire::{Result, Status};
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What a native method can return to Java, as a `long` that is not negative.
pub trait Success {
    fn into_long(self) -> i64;
}

impl Success for () {
    fn into_long(self) -> i64 {
        0
    }
}

impl Success for bool {
    fn into_long(self) -> i64 {
        self.into()
    }
}

impl Success for i64 {
    fn into_long(self) -> i64 {
        self
    }
}

/// Runs a native method. An error becomes a negative status, and a panic an exception.
#[inline(always)]
pub fn enter<T: Success>(env: Env, body: impl FnOnce() -> Result<T>) -> i64 {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(success)) => success.into_long(),
        Ok(Err(Status(status))) => status,
        Err(panic) => throw_panic(env, panic),
    }
}

#[cold]
fn throw_panic(env: Env, panic: Box<dyn Any + Send>) -> i64 {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let message = formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    env.throw_illegal_state(&format!("nulpad panicked: {message}"));
    Status::CANCELLED.0
}

/// Defines static methods of a Java class that return `long`, and lists them in `METHODS`.
///
/// The first parameter names the `Env`, or is `_`.
macro_rules! natives {
    ($(fn $name:ident($env:tt $(, $argument:ident: $type:ty)*) $body:block)*) => {
        pub(super) const METHODS: &[$crate::jvm::method::Method] = &[$($crate::jvm::method::Method {
            name: stringify!($name),
            arguments: &[$(<$type as $crate::jvm::method::Argument>::SIGNATURE),*],
            function: $name as *const (),
        }),*];
        $(
            #[allow(non_snake_case)]
            extern "system" fn $name(
                env: $crate::jvm::env::Env,
                _class: $crate::jvm::env::Class,
                $($argument: $type),*
            ) -> i64 {
                let $env = env;
                $crate::jvm::entry::enter(env, || $body)
            }
        )*
    };
}
pub(crate) use natives;
