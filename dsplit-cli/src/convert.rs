//! The files that `dsplit import` reads and writes.

use crate::import::{self, Options};
use crate::input::{self, Failure};
use crate::{check, output};
use dsplit_core::diagnostic::printable;
use serde_json::{Value, json};
use std::io::Write;

/// One entry to a line, but for the rows of a matrix.
fn layout(file: &Value) -> String {
    let entry = |(key, value): (&String, &Value)| match value.as_array() {
        Some(items) => {
            let lines: Vec<String> = items
                .iter()
                .map(|item| format!("    {}", item.to_string().replace("\",\"", "\", \"")))
                .collect();
            format!("  {key:?}: [\n{}\n  ]", lines.join(",\n"))
        }
        None => format!("  {key:?}: {value}"),
    };
    let entries: Vec<String> = file.as_object().into_iter().flatten().map(entry).collect();
    format!("{{\n{}\n}}\n", entries.join(",\n"))
}

/// Returns what the command prints: a report if the file went elsewhere, or else the file.
pub fn run(options: &Options) -> Result<String, Failure> {
    let path = &options.file;
    let file = path.to_string_lossy();
    let mut text = dsplit_core::read::file::load(path)
        .map_err(|cause| Failure::plain(format!("cannot read {file}: {cause}")))?;
    // A coefficient file needs only to be proved.
    let is_object = text.contains('{') && dsplit_core::read::json::parse(&text).is_ok();
    let imported = match import::foreign(&text) {
        Some(foreign) => {
            let order = options.reading.order.or(foreign.order);
            let outcome = import::read(
                &foreign.numbers,
                &import::Reading { order, ..options.reading.clone() },
            );
            Some(outcome).filter(|outcome| outcome.is_ok() || !foreign.has_kind)
        }
        None => {
            (import::recognises(&text) || !is_object).then(|| import::read(&text, &options.reading))
        }
    };
    if let Some(imported) = imported {
        let imported =
            imported.map_err(|errors| Failure::Unsound { file: printable(&file), text, errors })?;
        for note in &imported.notes {
            writeln!(std::io::stderr(), "note: {note}").unwrap_or_default();
        }
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into();
        let mut keys = json!({"name": options.name.clone().unwrap_or_else(stem)});
        options.source.iter().for_each(|source| keys["source"] = json!(source));
        imported
            .file
            .as_object()
            .into_iter()
            .flatten()
            .for_each(|(key, value)| keys[key] = value.clone());
        text = layout(&keys);
    }
    if text.len() > dsplit_core::limits::FILE_BYTES {
        return Err(Failure::plain(
            "its coefficient file would be larger than the limit of 1 MiB".into(),
        ));
    }
    let scheme = input::compile("the imported file", "Imported".into(), &text)?;
    let Some(out) = &options.output else { return Ok(text) };
    if output::is_same_file(out, path) {
        return Err(Failure::plain("the output would overwrite the table".into()));
    }
    let unchanged = std::fs::read(out).is_ok_and(|old| old == text.as_bytes() || old.is_empty());
    output::check(out, options.force || unchanged)?;
    output::write(out, &text)?;
    Ok(check::text(&scheme, None))
}
