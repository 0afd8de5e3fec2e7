//! Tells the library how it is being optimised, which no `cfg` of the compiler does.

fn main() {
    // Without such a line, any changed file would rerun this. A path would not do, as `tests/library` shares the script.
    println!("cargo::rerun-if-env-changed=OPT_LEVEL");
    println!("cargo::rustc-check-cfg=cfg(for_size, unoptimised)");
    match std::env::var("OPT_LEVEL").as_deref() {
        Ok("s" | "z") => println!("cargo::rustc-cfg=for_size"),
        Ok("0") => println!("cargo::rustc-cfg=unoptimised"),
        _ => {}
    }
}
