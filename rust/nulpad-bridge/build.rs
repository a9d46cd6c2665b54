//! Linker settings of the shipped library.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The JVM unloads a library with its class loader, but threads that have called it keep
    // thread-local destructors that point into it. macOS never unloads such a library.
    if std::env::var("CARGO_CFG_TARGET_OS").as_deref() == Ok("linux") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");
    }
}
