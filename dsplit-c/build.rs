//! Gives the shared library the name that it is installed under.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let argument = match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("macos") => "-install_name,@rpath/libdsplit.0.dylib",
        Ok("windows") => return,
        _ => "-soname,libdsplit.so.0",
    };
    println!("cargo::rustc-cdylib-link-arg=-Wl,{argument}");
}
