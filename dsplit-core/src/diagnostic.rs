//! Errors with a place, a finding and a remedy.

use std::fmt::Write;

/// A range of bytes in a file, or of token numbers in an attribute.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    /// The first position.
    pub start: usize,
    /// One past the last position.
    pub end: usize,
}

impl Span {
    /// The range `start..end`.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// The line and column where the span starts in `text`, both from 1.
    pub fn position(self, text: &str) -> (usize, usize) {
        let before = text.get(..self.start).unwrap_or(text);
        let line = before.rsplit('\n').next().unwrap_or("");
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }
}

/// One mistake in a scheme. Its texts are safe to print.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Where it is.
    pub span: Span,
    /// What was found.
    pub message: String,
    /// What follows from it.
    pub notes: Vec<String>,
    /// What to do.
    pub help: String,
}

impl Diagnostic {
    /// A mistake and its remedy.
    pub fn new(span: Span, message: impl AsRef<str>, help: impl AsRef<str>) -> Self {
        let (message, help) = (printable(message.as_ref()), printable(help.as_ref()));
        Self { span, message, notes: Vec::new(), help }
    }

    /// Adds a line of explanation.
    pub fn note(mut self, note: impl AsRef<str>) -> Self {
        self.notes.push(printable(note.as_ref()));
        self
    }

    /// The message, the notes and the help, a line each.
    pub fn text(&self) -> String {
        let notes: String = self.notes.iter().flat_map(|note| ["\n", note]).collect();
        format!("{}{notes}\nhelp: {}", self.message, self.help)
    }

    /// The message, after `file:line:column: `.
    pub fn located(&self, file: &str, text: &str) -> String {
        let (line, column) = self.span.position(text);
        format!("{}:{line}:{column}: {}", printable(file), self.text())
    }
}

/// Sorts by place, drops repeats, and cuts a flood short.
pub(crate) fn tidy(mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    const SHOWN: usize = 20;
    errors.sort_by_key(|error| error.span);
    errors.dedup();
    if errors.len() > SHOWN {
        let hidden = errors.split_off(SHOWN).len();
        errors[SHOWN - 1].notes.push(format!("{hidden} more errors follow this one"));
    }
    errors
}

/// Whether a character could steer a terminal or reorder the text around it.
pub fn is_hazard(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// `text` on one line, with every hazardous character spelled out.
pub fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\n' | '\r' | '\t' => out.push(' '),
            c if is_hazard(c) => write!(out, "{}", c.escape_unicode()).unwrap_or_default(),
            c => out.push(c),
        }
    }
    out
}

/// `text` in backticks, shortened if it would swamp a message.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("`{}...`", &text[..cut]),
        None => format!("`{text}`"),
    }
}

/// The candidate that `word` is a likely misspelling of, if there is one.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.trim().to_lowercase().chars().take(40).collect();
    let slips = |candidate: &'a str| {
        let lower = candidate.to_lowercase();
        let (slips, shorter) =
            (strsim::damerau_levenshtein(&word, &lower), word.len().min(lower.len()));
        // One slip in three letters, or an abbreviation.
        let shortened = shorter >= 3 && lower.starts_with(&word);
        (3 * slips <= shorter || shortened).then_some((slips, candidate))
    };
    candidates.into_iter().filter_map(slips).min_by_key(|(slips, _)| *slips).map(|(_, word)| word)
}
