//! Runs the compiler on a file or on inline keys, and places its errors.

use crate::inline::Inline;
use crate::target::Target;
use dsplit_core::Compiled;
use dsplit_core::diagnostic::printable;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use std::path::{Path, PathBuf};
use std::thread::{Builder, JoinHandle};
use syn::{Error, LitStr};

/// Where the coefficients are.
pub enum Source {
    File(LitStr),
    Inline(Inline),
}

/// A file's scheme, or the messages of its errors.
type Outcome = Result<Compiled, Vec<String>>;

/// Each scheme or, with its errors, a stand-in for it.
///
/// Macros run unoptimised, so each file gets a thread.
pub fn generate(schemes: Vec<(Target, Result<Source, Vec<Error>>)>) -> TokenStream {
    let start = |(_, source): &(Target, Result<Source, _>)| {
        let Ok(Source::File(path)) = source else { return None };
        let (written, full) = (path.value(), locate(path));
        Builder::new().stack_size(16 << 20).spawn(move || compile_file(&written, &full)).ok()
    };
    let threads: Vec<_> = schemes.iter().map(start).collect();
    schemes
        .into_iter()
        .zip(threads)
        .map(|((target, source), thread)| finish(source, thread, &target))
        .collect()
}

fn finish(
    source: Result<Source, Vec<Error>>,
    thread: Option<JoinHandle<Outcome>>,
    target: &Target,
) -> TokenStream {
    let mut watch = None;
    let compiled = source.and_then(|source| match source {
        Source::File(path) => thread
            .and_then(|thread| thread.join().ok())
            .unwrap_or_else(|| compile_file(&path.value(), &locate(&path)))
            .inspect(|_| watch = Some(watch_file(&path)))
            .map_err(|errors| errors.iter().map(|error| Error::new(path.span(), error)).collect()),
        Source::Inline(inline) => inline.compile(),
    });
    let scheme = match compiled {
        Ok(compiled) => target.scheme(&compiled),
        Err(errors) => {
            let errors = errors.iter().map(|error| {
                let message = error.to_string();
                quote_spanned!(error.span()=> ::core::compile_error!(#message))
            });
            target.stand_in(&quote!(#(#errors);*))
        }
    };
    quote!(#watch #scheme)
}

/// Cargo rebuilds for a file only if the expansion names it.
fn watch_file(path: &LitStr) -> TokenStream {
    let full = locate(path).to_string_lossy().into_owned();
    // `include_bytes!` would start a relative folder, as Bazel and Buck give it, at the source file.
    let rooted = std::env::var_os(MANIFEST).is_some_and(|folder| Path::new(&folder).is_absolute());
    let path = match Path::new(&path.value()).is_absolute() || !rooted {
        true => quote!(#full),
        false => quote!(::core::concat!(::core::env!(#MANIFEST), "/", #path)),
    };
    quote!(
        const _: &[u8] = ::core::include_bytes!(#path);
    )
}

const MANIFEST: &str = "CARGO_MANIFEST_DIR";

/// Without Cargo, a path starts at the nearest folder around the source file that has it, or else at the working one.
fn locate(path: &LitStr) -> PathBuf {
    let written = path.value();
    let whole = |path: PathBuf| std::path::absolute(&path).unwrap_or(path);
    if let Some(folder) = std::env::var_os(MANIFEST) {
        return whole(Path::new(&folder).join(written));
    }
    let source =
        proc_macro::is_available().then(|| path.span().unwrap().local_file()).flatten().map(whole);
    let folders = source.iter().flat_map(|source| source.ancestors().skip(1));
    let near = folders.map(|folder| folder.join(&written)).find(|full| full.is_file());
    near.unwrap_or_else(|| whole(written.into()))
}

fn compile_file(written: &str, full: &Path) -> Outcome {
    let text = dsplit_core::read::file::load(full).map_err(|cause| {
        let (written, full) = (printable(written), printable(&full.to_string_lossy()));
        let help = "a relative path starts at the Cargo.toml of the crate that holds this line";
        vec![format!("cannot read {written}: {cause}\nlooked for {full}\nhelp: {help}")]
    })?;
    dsplit_core::compile(&text)
        .and_then(Compiled::new)
        .map_err(|errors| errors.iter().map(|error| error.located(written, &text)).collect())
}
