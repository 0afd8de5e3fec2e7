//! Loading a scheme, and showing why that failed.

use crate::spectrum::Spectrum;
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use dsplit_core::Compiled;
use dsplit_core::diagnostic::{Diagnostic, Span, is_hazard, printable};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// A proved scheme, and a name for it that Rust accepts.
pub struct Loaded {
    pub identifier: String,
    pub compiled: Compiled,
}

impl Loaded {
    /// Its name, safe to print.
    pub fn title(&self) -> String {
        self.compiled
            .verified
            .full
            .header
            .name
            .as_deref()
            .map_or_else(|| self.identifier.clone(), printable)
    }
}

pub enum Failure {
    Plain(String),
    Unsound { file: String, text: String, errors: Vec<Diagnostic> },
    Several(Vec<Failure>),
}

/// Loads the eigenvalues that an option names, if it was given.
pub fn spectrum(path: &Option<PathBuf>) -> Result<Option<Spectrum>, Failure> {
    path.as_deref().map(Spectrum::load).transpose().map_err(Failure::plain)
}

/// Loads a file or, if there is none, the built-in scheme of that name.
pub fn load(path: &Path) -> Result<Loaded, Failure> {
    let file = path.to_string_lossy();
    let cause = match dsplit_core::read::file::load(path) {
        Ok(text) => {
            return compile(&file, identifier(path), &text).map_err(Failure::suggest_import);
        }
        Err(cause) => cause,
    };
    match dsplit::schemes::__FILES
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(&file) && !path.exists())
    {
        Some((name, text)) => compile(name, (*name).into(), text),
        None if crate::stabilised::Stabilised::named(path)?.is_some() => {
            Err(Failure::plain(format!(
                "{file} is a stabilised method, which has no table: only `check` and `plot` take it"
            )))
        }
        None => {
            let full = std::path::absolute(path).unwrap_or_else(|_| path.into());
            Err(Failure::plain(format!(
                "cannot read {file}: {cause}; looked for {}, and in `dsplit list`",
                full.display()
            )))
        }
    }
}

pub fn compile(file: &str, identifier: String, text: &str) -> Result<Loaded, Failure> {
    match dsplit_core::compile(text).and_then(Compiled::new) {
        Ok(compiled) => Ok(Loaded { identifier, compiled }),
        Err(errors) => Err(Failure::Unsound { file: printable(file), text: text.into(), errors }),
    }
}

/// `blanes-moan-4.json` gives `BlanesMoan4`.
fn identifier(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let words = stem.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name: String = words.map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect();
    let valid = name.starts_with(|c: char| c.is_ascii_alphabetic()) && name != "Self";
    if valid { name } else { format!("Scheme{name}") }
}

impl Failure {
    pub fn plain(message: String) -> Self {
        Self::Plain(printable(&message))
    }

    /// Replaces the complaints about a table's syntax with the way to read it.
    fn suggest_import(self) -> Self {
        match self {
            Self::Unsound { file, text, .. } if crate::import::recognises(&text) => {
                let message =
                    "this is no coefficient file, which is a JSON object, but it may be a table";
                let help = format!("make one from it with `dsplit import {file} -o OUT.json`");
                Self::Unsound {
                    file,
                    text,
                    errors: vec![Diagnostic::new(Span::default(), message, help)],
                }
            }
            other => other,
        }
    }

    pub fn render(&self) -> String {
        let renderer = Renderer::styled();
        match self {
            Self::Plain(message) => renderer.render(&[annotate_snippets::Group::with_title(
                Level::ERROR.primary_title(message),
            )]),
            Self::Several(failures) => {
                failures.iter().map(Self::render).collect::<Vec<_>>().join("\n\n")
            }
            Self::Unsound { file, text, errors } => {
                // Stand-ins of the same length keep the spans true.
                let harmless = |c: char| {
                    if is_hazard(c) && !matches!(c, '\n' | '\t') {
                        "?".repeat(c.len_utf8())
                    } else {
                        c.into()
                    }
                };
                let text: String = text.chars().map(harmless).collect();
                let report = |error: &Diagnostic| {
                    let (line, column) = error.span.position(&text);
                    let title = Level::ERROR
                        .primary_title(format!("{file}:{line}:{column}: {}", error.message));
                    let notes = error.notes.iter().map(|note| Level::NOTE.message(note));
                    let group = title
                        .element(excerpt(&text, error, line))
                        .elements(notes)
                        .element(Level::HELP.message(&error.help));
                    renderer.render(&[group])
                };
                errors.iter().map(report).collect::<Vec<_>>().join("\n\n")
            }
        }
    }

    pub fn json(&self) -> Value {
        let errors: Vec<Value> = match self {
            Self::Unsound { file, text, errors } => {
                let object = |error: &Diagnostic| {
                    let (line, column) = error.span.position(text);
                    json!({"file": file, "line": line, "column": column, "message": error.message, "notes": error.notes, "help": error.help})
                };
                errors.iter().map(object).collect()
            }
            Self::Plain(message) => vec![json!({"message": message})],
            Self::Several(failures) => failures.iter().map(Self::json).collect(),
        };
        json!({"sound": false, "errors": errors})
    }
}

/// The line on which an error starts, cut short so that a huge one renders at once.
fn excerpt<'a>(
    text: &'a str,
    error: &Diagnostic,
    line: usize,
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    const REACH: usize = 400;
    let at = error.span.start.min(text.len());
    let start = text[..at]
        .rfind('\n')
        .map_or(0, |end| end + 1)
        .max(boundary(text, at.saturating_sub(REACH)));
    let end = text[at..]
        .find('\n')
        .map_or(text.len(), |length| at + length)
        .min(boundary(text, at + REACH));
    Snippet::source(&text[start..end])
        .line_start(line)
        .annotation(AnnotationKind::Primary.span(at - start..error.span.end.min(end) - start))
}

/// The start of the character that holds this byte, or the end of the text.
fn boundary(text: &str, byte: usize) -> usize {
    (0..=byte.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}
