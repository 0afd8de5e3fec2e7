//! `dsplit expand`.

use crate::input::{self, Failure, Loaded};
use crate::output;
use clap::ValueEnum;
use dsplit_core::emit::{self, Precision};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Language {
    Rust,
    C,
    Fortran,
}

#[derive(Clone, Copy, ValueEnum)]
enum Width {
    Single,
    Double,
}

#[derive(clap::Args)]
pub struct Options {
    /// A coefficient file, or the name of a built-in scheme
    file: PathBuf,
    /// A Rust type, a C header or a Fortran module
    #[arg(long, value_enum, ignore_case = true, default_value = "rust")]
    language: Language,
    /// The name of the type or the module, and the start of every other name [default: from the file's name]
    #[arg(long, value_parser = identifier)]
    name: Option<String>,
    /// The numbers of C or Fortran [default: double]
    #[arg(long, value_enum, ignore_case = true)]
    precision: Option<Width>,
    /// Write to this file, which is left alone if anything is wrong
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

/// Fortran's names have 63 characters at most, and the longest that is made from this one has 15 more.
const LONGEST: usize = 48;

fn identifier(name: &str) -> Result<String, String> {
    let plain = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    match plain && name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.len() <= LONGEST {
        true => Ok(name.into()),
        false => Err(format!(
            "a name is an ASCII letter and then letters, digits or underscores, {LONGEST} at most"
        )),
    }
}

impl Options {
    pub fn contradiction(&self) -> Option<&'static str> {
        if self.language == Language::Rust && self.precision.is_some() {
            Some("--precision is for C and Fortran: the Rust serves every type of number")
        } else if self.output.as_ref().is_some_and(|out| output::is_same_file(out, &self.file)) {
            Some("the output would overwrite the coefficient file")
        } else {
            None
        }
    }
}

fn rust(scheme: &Loaded, name: &str) -> String {
    let declaration = emit::declaration(&scheme.compiled, name);
    // The alias stays inside a block, so that several expansions can share a module.
    let (item, implementations) =
        declaration.split_at(declaration.find("\nimpl ").map_or(0, |at| at + 1));
    let body = emit::indent(implementations);
    format!("{item}const _: () = {{\n    use ::dsplit::__private as __dsplit;\n{body}}};\n")
}

/// The text, unless it has gone to a file.
pub fn run(options: &Options) -> Result<Option<String>, Failure> {
    let scheme = input::load(&options.file)?;
    let name = options.name.as_deref().unwrap_or(&scheme.identifier);
    let precision = if let Some(Width::Single) = options.precision {
        Precision::Single
    } else {
        Precision::Double
    };
    let text = match options.language {
        Language::Rust => Ok(rust(&scheme, name)),
        Language::C => emit::c::header(&scheme.compiled, name, precision),
        Language::Fortran if name.len() > LONGEST => {
            Err(format!("`{name}` is too long for Fortran: give a shorter one with --name"))
        }
        Language::Fortran => emit::fortran::module(&scheme.compiled, name, precision),
    };
    let text = text.map_err(Failure::plain)?;
    let Some(path) = &options.output else { return Ok(Some(text)) };
    output::write(path, &text).map(|()| None)
}
