//! Proves every built-in scheme, and checks that the library holds exactly what the compiler emits.
//!
//! After a change to `schemes/` or to the compiler, run this with `DSPLIT_REGENERATE=1`.

use dsplit_core::{Compiled, compile, emit};
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

const NOTICE: &str =
    "// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.\n";

/// Each file's name and text.
fn generate(root: &Path) -> BTreeMap<String, String> {
    let list = fs::read_to_string(root.join("schemes/catalogue.txt")).unwrap();
    let entries: Vec<_> = list.lines().skip(1).map(|line| line.split_once(' ').unwrap()).collect();
    let mut files = BTreeMap::new();
    let (mut includes, mut texts, mut real) = (String::new(), String::new(), String::new());
    let facts: String = entries
        .iter()
        .map(|(name, _)| format!("        __dsplit::Erased::of::<{name}>(),\n"))
        .collect();
    let compiled: Vec<Compiled> = std::thread::scope(|scope| {
        let prove = |file: &str| {
            let text = fs::read_to_string(root.join("schemes").join(file)).unwrap();
            compile(&text)
                .and_then(Compiled::new)
                .unwrap_or_else(|errors| panic!("{file}: {errors:?}"))
        };
        let threads: Vec<_> =
            entries.iter().map(|&(_, file)| scope.spawn(move || prove(file))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    });
    for ((name, file), compiled) in entries.into_iter().zip(compiled) {
        assert!(compiled.verified.warnings.is_empty(), "{file}: {:?}", compiled.verified.warnings);
        let source = format!("{}.rs", Path::new(file).file_stem().unwrap().display());
        includes += &format!("include!({source:?});\n");
        texts += &format!("    ({name:?}, include_str!(\"../../../schemes/{file}\")),\n");
        if !compiled.verified.full.is_complex() {
            real += &format!("    {name} = \"schemes/{file}\";\n");
        }
        let text = format!("{NOTICE}{}", emit::declaration(&compiled, name));
        assert!(files.insert(source, text).is_none(), "two files are named as {file} is");
    }
    let index = format!(
        "{NOTICE}{includes}
/// Being inline, it compiles every scheme only into a program that calls it.
#[cfg(feature = \"alloc\")]
#[inline]
pub(crate) fn catalogue() -> &'static [__dsplit::Erased] {{
    const {{ &[\n{facts}    ] }}
}}

/// The name and the file's text of every scheme, for the `dsplit` command.
#[doc(hidden)]
pub const __FILES: &[(&str, &str)] = &[\n{texts}];

/// Calls `$apply!` with `Name = \"file\";` for every built-in scheme with real coefficients.
#[doc(hidden)]
#[macro_export]
macro_rules! __catalogue {{ ($apply:ident) => {{ $apply! {{\n{real}}} }} }}\n"
    );
    files.insert("index.rs".into(), index);
    files
}

#[test]
fn the_library_holds_what_the_compiler_proves() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let (files, folder) = (generate(&root), root.join("src/schemes/generated"));
    if std::env::var_os("DSPLIT_REGENERATE").is_some() {
        fs::remove_dir_all(&folder).unwrap();
        fs::create_dir(&folder).unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), files.len());
    for (name, text) in files {
        let held = fs::read_to_string(folder.join(&name)).unwrap().replace("\r\n", "\n");
        assert!(held == text, "{name} is out of date: run this test with DSPLIT_REGENERATE=1");
    }
}
