//! From text to rows of cells. Every position stays that in the user's file.

use super::options::Decimal;
use dsplit_core::diagnostic::{Diagnostic, Span};
use dsplit_core::limits;
use dsplit_core::read::{constant, is_constant};

/// A number, a word, or nothing between two separators.
#[derive(Clone, Debug)]
pub struct Cell {
    pub text: String,
    pub span: Span,
}

impl Cell {
    /// The part of `whole` that `part` is a slice of.
    pub fn within(whole: &str, part: &str) -> Self {
        let start = part.as_ptr() as usize - whole.as_ptr() as usize;
        Self { text: part.into(), span: Span::new(start, start + part.len()) }
    }

    /// A value that stands nowhere, but is implied by this one.
    pub fn implied(&self, text: impl Into<String>) -> Self {
        Self { text: text.into(), span: self.span }
    }

    /// Its real part. It is NaN for what is no number.
    pub fn value(&self) -> f64 {
        if self.text.is_empty() { 0.0 } else { constant(&self.text).map_or(f64::NAN, |x| x.re()) }
    }

    pub fn is_zero(&self) -> bool {
        self.text.is_empty() || constant(&self.text).is_some_and(|x| x.is_zero())
    }

    pub fn is_number(&self) -> bool {
        // A lone `i` heads a column of indices.
        self.text.contains(|c: char| c.is_ascii_digit()) && is_constant(&self.text)
    }

    fn starts_as_number(&self) -> bool {
        self.text.trim_start_matches(['-', '+', '−', '.']).starts_with(|c: char| c.is_ascii_digit())
    }

    /// Whether it is a number, or a slip in typing one.
    fn is_meant_as_number(&self) -> bool {
        let unsigned = self.text.trim_start_matches(['-', '+', '−', '–']);
        let decimal = unsigned.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix('.');
        let is_lost = ["nan", "inf", "infinity", "na", "n/a"]
            .iter()
            .any(|word| unsigned.eq_ignore_ascii_case(word));
        decimal.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
            || is_lost
            || unsigned.starts_with('#')
            || self.is_number()
    }

    pub fn error(&self, message: impl AsRef<str>, help: impl AsRef<str>) -> Diagnostic {
        Diagnostic::new(self.span, message, help)
    }
}

pub fn sum(cells: &[Cell]) -> f64 {
    cells.iter().map(Cell::value).sum()
}

/// Near enough to tell one layout from another. The proof comes later.
pub fn near(x: f64, y: f64) -> bool {
    (x - y).abs() < 1e-3
}

/// Numbers, with the word that stands before them.
#[derive(Clone, Debug)]
pub struct Row {
    pub label: Option<Cell>,
    pub cells: Vec<Cell>,
}

pub const LINES: &str = "if it is no part of the table, give the table's lines with --lines";

pub fn nothing() -> Diagnostic {
    let help = "`dsplit import --help` lists the formats";
    Diagnostic::new(Span::default(), "the file holds no table of coefficients", help)
}

pub fn too_long(at: &Cell) -> Diagnostic {
    let message = format!("the table is larger than the limit of {} stages", limits::STAGES);
    at.error(message, "if the file holds more than one scheme, choose one with --lines")
}

/// What stands between cells, besides a bar.
#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    Mark(char),
    /// Any space. A comma is then a decimal one.
    Space,
    /// Two spaces or more, so that a number may have one in it.
    Gap,
}

impl Separator {
    /// The ways to split a text into cells that leave the fewest broken numbers.
    pub fn fitting(text: &str, decimal: Option<Decimal>) -> Vec<Self> {
        let marks = ['&', '\t', ';', ','].into_iter().filter(|&mark| text.contains(mark));
        let mut all: Vec<Self> = marks.map(Self::Mark).chain([Self::Space, Self::Gap]).collect();
        all.retain(|&separator| match decimal {
            Some(Decimal::Comma) => separator != Self::Mark(','),
            Some(Decimal::Point) => separator == Self::Mark(',') || !has_decimal_comma(text),
            None => true,
        });
        let broken = |separator: &Self| {
            let lines = text.lines().filter(|line| !has_word(line));
            let cells = lines.flat_map(|line| separator.split(text, line));
            cells.filter(|cell| cell.starts_as_number() && !cell.is_number()).count()
        };
        let fewest = all.iter().map(broken).min();
        all.retain(|separator| Some(broken(separator)) == fewest);
        all
    }

    /// The flag that chooses this, where commas leave a choice.
    pub fn flag(self, text: &str) -> Option<&'static str> {
        let flag = if self == Self::Mark(',') { "--decimal point" } else { "--decimal comma" };
        has_decimal_comma(text).then_some(flag)
    }

    /// Whether an empty cell can be seen.
    pub fn shows_blanks(self) -> bool {
        matches!(self, Self::Mark(_))
    }

    /// The cells of `line`, which is a slice of `whole`, up to the last that is not empty.
    pub fn split(self, whole: &str, line: &str) -> Vec<Cell> {
        let line = line.trim_end().trim_end_matches(['\\', ';']);
        let mut parts: Vec<&str> = Vec::new();
        match self {
            Self::Mark(mark) => {
                let mut quoted = false;
                let fields = line.split(|c| {
                    quoted ^= c == '"';
                    c == mark && !quoted
                });
                parts.extend(
                    fields.filter(|field| field.trim() != "|").flat_map(|field| field.split(BARS)),
                );
            }
            _ => line.split(BARS).for_each(|part| parts.extend(self.words(part))),
        }
        let cell = |part: &str| {
            let mut cell = Cell::within(
                whole,
                part.trim_matches(|c: char| c.is_whitespace() || "\"'$=[]\u{200b}".contains(c)),
            );
            if !cell.text.contains('.') && has_decimal_comma(&cell.text) {
                cell.text = cell.text.replace(',', ".");
            }
            // Tables print a dash or a dot for a zero.
            if ["-", "–", "—", "·", "."].contains(&cell.text.as_str()) {
                cell.text.clear();
            }
            cell
        };
        let mut cells: Vec<Cell> = parts.into_iter().map(cell).collect();
        while cells.pop_if(|cell| cell.text.is_empty()).is_some() {}
        cells
    }

    /// Splits at spaces, but not at those inside `1 / 6`, `- 0.5` or brackets.
    fn words(self, part: &str) -> Vec<&str> {
        let part = part.trim_matches(|c: char| c.is_whitespace() || "[]".contains(c));
        let (mut words, mut start, mut end, mut depth) = (Vec::new(), 0, 0, 0_i32);
        for word in part.split_whitespace() {
            let at = word.as_ptr() as usize - part.as_ptr() as usize;
            let (before, gap) = (&part[start..end], &part[end..at]);
            let joined = depth > 0
                || before.ends_with(['/', '×', '^', '-', '+', '−', '–'])
                || word.starts_with(['/', '×', '*', '^'])
                || (self == Self::Gap && gap.chars().count() < 2 && gap != "\t")
                // Typeset digits are grouped by spaces that do not break.
                || (gap.chars().count() == 1 && gap.starts_with(['\u{2009}', '\u{202f}']));
            if end > 0 && !joined {
                words.push(before);
                start = at;
            }
            end = at + word.len();
            depth +=
                word.matches(['(', '{']).count() as i32 - word.matches([')', '}']).count() as i32;
        }
        words.push(&part[start..end]);
        words
    }
}

const BARS: [char; 2] = ['|', '│'];

/// Prose has words, and a row of numbers has at most the name of a function.
fn has_word(text: &str) -> bool {
    let mut words = text.split(|c: char| !c.is_alphabetic());
    words.any(|word| word.chars().count() > 2 && !["sqrt", "frac", "times"].contains(&word))
}

fn has_decimal_comma(text: &str) -> bool {
    text.as_bytes()
        .windows(3)
        .any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit())
}

/// The numbers in a line's cells, unless it is a rule, a heading or prose.
pub fn row(mut cells: Vec<Cell>) -> Result<Option<Row>, Diagnostic> {
    let numbers = cells.iter().filter(|cell| cell.is_meant_as_number()).count();
    let is_word = |cell: &Cell| !cell.text.is_empty() && !cell.is_meant_as_number();
    let words = cells.iter().filter(|cell| is_word(cell)).count();
    // To pass over a broken row would be to read another scheme.
    let is_broken = cells.iter().any(Cell::starts_as_number)
        && !cells.iter().any(|cell| has_word(&cell.text))
        && cells.iter().find(|cell| !cell.text.is_empty()).is_some_and(Cell::starts_as_number);
    if is_broken && let Some(cell) = cells.iter().find(|c| !c.text.is_empty() && !c.is_number()) {
        return Err(cell.error("this is not a number", format!("correct it; {LINES}")));
    }
    if numbers == 0 || words > numbers {
        return Ok(None);
    }
    let first = cells.iter().position(|cell| !cell.text.is_empty()).unwrap_or(0);
    let label = is_word(&cells[first]).then(|| cells.drain(..=first).next_back()).flatten();
    match cells.iter().find(|cell| !cell.text.is_empty() && !cell.is_number()) {
        Some(_) if label.is_some() && words > 1 => Ok(None),
        Some(cell) => Err(cell.error("this is not a number", format!("correct it; {LINES}"))),
        None if cells.len() > limits::STAGES + 3 => Err(too_long(&cells[0])),
        None => Ok(Some(Row { label, cells })),
    }
}

/// The lines of a text, where TeX's `\\` ends one too, and so does `;` in MATLAB's brackets.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    let bracketed = text.trim_start().starts_with('[');
    let lines = text.split(move |c| c == '\n' || (bracketed && (c == ';' || c == ']')));
    lines.flat_map(|line| line.split("\\\\")).map(move |line| match bracketed {
        true => line.trim_start_matches([',', ' ', '\t']),
        false => line,
    })
}

/// All the rows of numbers in a text that has no named lists.
pub fn table(text: &str, separator: Separator) -> Result<Vec<Row>, Diagnostic> {
    let mut rows: Vec<Row> = Vec::new();
    for line in lines(text) {
        let found = row(separator.split(text, line));
        // Before the table, `Table 2` or `4 stages` is a caption.
        let caption = || {
            rows.is_empty() && line.split(|c: char| !c.is_alphabetic()).any(|word| word.len() > 4)
        };
        match found {
            Ok(Some(row)) if row.label.is_none() || !rows.is_empty() || row.cells.len() > 2 => {
                rows.push(row)
            }
            Err(error) if !caption() => return Err(error),
            _ => {}
        }
        if let Some(row) = rows.get(limits::STAGES + 4) {
            return Err(too_long(&row.cells[0]));
        }
    }
    // A caption such as `Table 2` after the table is passed over too.
    rows.pop_if(|row| row.label.is_some() && row.cells.len() == 1);
    let blank = |row: &Row| row.cells.iter().take_while(|cell| cell.text.is_empty()).count();
    let unlabelled = rows.iter().filter(|row| row.label.is_none());
    let margin = unlabelled.map(blank).min().unwrap_or(0);
    rows.iter_mut()
        .filter(|row| row.label.is_none())
        .for_each(|row| drop(row.cells.drain(..margin)));
    if rows.is_empty() { Err(nothing()) } else { Ok(rows) }
}
