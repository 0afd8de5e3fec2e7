//! Mistakes that must stop the build, and the exact words in which they do.

#![cfg(unix)] // The messages quote the system's own errors.

mod programs;

use std::{fs, path::Path};

#[test]
fn mistakes_are_explained() {
    // Paths start at the crate that holds the line, and that is one which trybuild makes.
    let files =
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tests/trybuild/dsplit-compile-fail/files");
    fs::create_dir_all(&files).unwrap();
    for entry in fs::read_dir("files").unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), files.join(entry.file_name())).unwrap();
    }
    let random = files.with_file_name("random_kernels.rs");
    fs::write(&random, programs::source(200)).unwrap();
    let cases = trybuild::TestCases::new();
    cases.pass(random);
    cases.pass("pass/*.rs");
    cases.compile_fail("cases/*.rs");
}

#[test]
fn a_first_mistake_gets_one_short_error() {
    for case in
        ["bare_closure", "no_derivative", "f32_state", "wrong_length", "wrong_length_of_derivative"]
    {
        let message = fs::read_to_string(format!("cases/{case}.stderr")).unwrap();
        let errors = message.lines().filter(|line| line.starts_with("error")).count();
        assert!(errors == 1 && message.lines().count() <= 30, "{case}");
    }
    // The first call of a method is reported too.
    assert!(fs::read_to_string("cases/integer_state.stderr").unwrap().lines().count() <= 35);
}
