//! Eigenvalues as text: complex literals, or columns of real and imaginary parts.

use super::Z;
use dsplit_core::diagnostic::quoted;
use std::borrow::Cow;

/// What programs print around their numbers.
const WRAPPING: [&str; 11] = [
    "dtype: complex128",
    "dtype: float64",
    "np.complex128",
    "np.complex64",
    "np.float64",
    "np.float32",
    "array",
    "dtype=complex128",
    "dtype=complex64",
    "dtype=float32",
    "\u{1a}",
];

/// The numbers of one line.
struct Row {
    line: usize,
    numbers: Vec<Z>,
}

#[derive(Default)]
struct Table {
    rows: Vec<Row>,
    /// The words of the last line before the numbers.
    heading: Vec<String>,
    /// Whether any number has an imaginary unit.
    complex: bool,
    /// Whether the lines are one list that has been wrapped.
    wrapped: bool,
}

/// Takes a number off the front: its value, and whether it is imaginary.
fn term(rest: &mut &str) -> Option<(f64, bool)> {
    let unsigned = rest.trim_start_matches(['+', '-', ' ']);
    let negative = rest[..rest.len() - unsigned.len()].matches('-').count() % 2 == 1;
    let mut last = ' ';
    let end = unsigned.find(|c: char| {
        let after_e = "eEdD".contains(std::mem::replace(&mut last, c));
        !(c.is_ascii_digit() || ".eEdD".contains(c) || (after_e && "+-".contains(c)))
    });
    let (digits, after) = unsigned.split_at(end.unwrap_or(unsigned.len()));
    let unit =
        ["im", "*I", "*i", "i", "j", "I", "J"].iter().find_map(|unit| after.strip_prefix(unit));
    let size = match digits {
        "" if unit.is_some() => 1.0,
        _ => digits.replace(['d', 'D'], "e").parse().ok()?,
    };
    *rest = unit.unwrap_or(after);
    let ends = rest.chars().next().is_none_or(|c| " +-".contains(c));
    ends.then_some((if negative { -size } else { size }, unit.is_some()))
}

/// The numbers in a field, or `None` if it holds anything else.
fn numbers(field: &str, complex: &mut bool) -> Option<Vec<Z>> {
    let (mut rest, mut found, mut open) = (field.trim(), Vec::<Z>::new(), false);
    while !rest.is_empty() {
        let (attached, start) = (!found.is_empty() && !rest.starts_with(' '), rest.trim_start());
        let (value, imaginary) = term(&mut rest)?;
        match found.last_mut() {
            Some(z) if imaginary && open && start.starts_with(['+', '-']) => z.im = value,
            _ if attached => return None,
            _ => found.push(if imaginary { Z::new(0.0, value) } else { Z::from(value) }),
        }
        (open, *complex) = (!imaginary, *complex || imaginary);
    }
    Some(found)
}

/// Whether a line is words, and not a row that has lost a number. A title may hold a whole number.
fn is_heading(fields: &str) -> bool {
    let is_number = |text: &str| {
        text.contains(|c: char| c.is_ascii_digit()) && numbers(text, &mut false).is_some()
    };
    let is_value = |word: &str| {
        let lost = ["nan", "nanj", "inf", "n/a"].contains(&word.to_lowercase().as_str());
        lost || (word.contains(['.', 'j', 'i']) && is_number(word))
    };
    fields.trim_start_matches([' ', ';']).starts_with(char::is_alphabetic)
        && !fields.split(';').any(is_number)
        && !fields.split([';', ' ', '+', '-']).any(is_value)
}

/// Which end of each row is a label.
#[derive(Clone, Copy, PartialEq)]
enum Labels {
    None,
    First,
    Last,
}

impl Labels {
    /// The fields without their label, or `None` if they have none.
    fn strip(self, fields: &str) -> Option<&str> {
        let mut fields = fields.trim();
        // A data frame's index comes before its labels.
        if let Some((index, rest)) = fields.split_once(';')
            && self == Self::First
            && index.chars().all(|c| c.is_ascii_digit() || c == ' ')
        {
            fields = rest;
        }
        let mark = [';', ':'].into_iter().find(|&mark| fields.contains(mark)).unwrap_or(' ');
        let (label, rest) = match self {
            Self::None => return Some(fields),
            Self::First => fields.split_once(mark)?,
            Self::Last => fields.rsplit_once(mark).map(|(rest, label)| (label, rest))?,
        };
        let is_lost =
            ["nan", "nanj", "inf", "na", "n/a"].contains(&label.trim().to_lowercase().as_str());
        (label.trim().starts_with(char::is_alphabetic)
            && !is_lost
            && numbers(label, &mut false).is_none())
        .then_some(rest)
    }
}

fn table(text: &str, decimal_comma: bool, labels: Labels) -> Result<Table, String> {
    let (mut table, mut scale) = (Table::default(), 1.0);
    let has_quotes = text.contains('"');
    for (line, whole) in (1..).zip(text.lines()) {
        let lost = ["#DIV", "#N", "#REF", "#VALUE"].iter().any(|lost| whole.contains(lost));
        let own = if lost { whole } else { whole.split(['#', '%']).next().unwrap_or_default() };
        // A variable's name comes before what MATLAB shows.
        let wrapping = WRAPPING.iter().filter(|word| own.contains(**word));
        let own = wrapping.fold(Cow::from(own), |own, word| own.replace(word, " ").into());
        let own = own.rsplit('=').next().unwrap_or_default();
        if own.contains("...") || own.contains('…') {
            return Err(format!(
                "line {line} leaves out some numbers: write them with `numpy.savetxt`"
            ));
        }
        table.wrapped |= own.contains('[') || own.trim_start().starts_with("Column");
        // A spreadsheet that parts fields by commas puts a decimal one in quotes.
        let mut is_decimal = decimal_comma && (!has_quotes || own.contains([';', '\t']));
        let toggles = decimal_comma && !is_decimal;
        let plain = |c: char| match c {
            '"' => {
                is_decimal ^= toggles;
                ' '
            }
            '−' | '–' => '-',
            ',' if is_decimal => '.',
            '\t' | ',' | '|' => ';',
            _ if c.is_whitespace() || "[](){}'\u{200b}".contains(c) => ' ',
            _ => c,
        };
        let fields: String = own.chars().map(plain).collect();
        if let Some(Ok(factor)) = fields.trim().strip_suffix('*').map(|x| x.trim().parse()) {
            scale = factor;
            continue;
        }
        let mut complex = false;
        let own_fields = if fields.trim().is_empty() { Some("") } else { labels.strip(&fields) };
        let found: Option<Vec<Vec<Z>>> = own_fields.and_then(|fields| {
            fields.split(';').map(|field| numbers(field, &mut complex)).collect()
        });
        match found {
            // pandas heads its index with nothing, and its columns with numbers.
            _ if line == 1 && matches!(own.trim(), ",0" | ",0,1") => {}
            Some(found) => {
                let numbers: Vec<Z> = found.concat().into_iter().map(|z| z * scale).collect();
                table.complex |= complex;
                table.rows.extend((!numbers.is_empty()).then_some(Row { line, numbers }));
            }
            None if ["Column", "```"].iter().any(|start| own.trim_start().starts_with(start)) => {}
            None if table.rows.is_empty() && is_heading(&fields) => {
                let fields = labels.strip(&fields).unwrap_or(fields.trim_start_matches([' ', ';']));
                let titles =
                    if fields.contains(';') { fields.split(';') } else { fields.trim().split(' ') };
                table.heading = titles
                    .filter(|title| fields.contains(';') || !title.is_empty())
                    .map(|title| title.trim().to_lowercase())
                    .collect();
            }
            None => {
                return Err(format!(
                    "line {line}, {}, is not a list of finite numbers",
                    quoted(whole.trim())
                ));
            }
        }
    }
    Ok(table)
}

impl Table {
    /// Drops a first column that counts the rows.
    fn without_index(mut self) -> Self {
        let first = self.rows.first().map_or(-1.0, |row| row.numbers[0].re);
        let counts = |(k, row): (usize, &Row)| {
            row.numbers.len() > 1 && row.numbers[0] == Z::from(first + k as f64)
        };
        if self.rows.len() > 1
            && (first == 0.0 || first == 1.0)
            && self.rows.iter().enumerate().all(counts)
        {
            let width = self.rows[0].numbers.len();
            self.rows.iter_mut().for_each(|row| _ = row.numbers.remove(0));
            self.heading.drain(..usize::from(self.heading.len() == width));
        }
        self
    }

    fn eigenvalues(&self) -> Result<Vec<Z>, String> {
        let (rows, width) = (&self.rows, self.rows.first().map_or(0, |row| row.numbers.len()));
        let ragged = rows.iter().find(|row| row.numbers.len() != width);
        let column = |names: [&str; 2]| {
            let named = |title: &String| {
                title
                    .split(|c: char| !c.is_alphabetic())
                    .any(|word| word == names[0] || word.starts_with(names[1]))
            };
            self.heading.iter().position(named).filter(|_| self.heading.len() == width)
        };
        let titled = column(["re", "real"]).zip(column(["im", "imag"])).filter(|(re, im)| re != im);
        let is_list =
            self.complex || (self.wrapped && (width != 2 || ragged.is_some() || rows.len() == 1));
        let columns = |(re, im): (usize, usize)| {
            rows.iter().map(|row| Z::new(row.numbers[re].re, row.numbers[im].re)).collect()
        };
        let all = || Ok(rows.iter().flat_map(|row| row.numbers.iter().copied()).collect());
        match (ragged, titled, &rows[..]) {
            _ if is_list => all(),
            (Some(row), ..) => Err(format!(
                "line {} has {} numbers, and the first has {width}",
                row.line,
                row.numbers.len()
            )),
            (_, Some(titled), _) => Ok(columns(titled)),
            _ if width == 2 => Ok(columns((0, 1))),
            (.., [_]) => all(),
            _ if width <= 1 => all(),
            (.., [re, im]) => Ok(re
                .numbers
                .iter()
                .zip(&im.numbers)
                .map(|(re, im)| Z::new(re.re, im.re))
                .collect()),
            _ => Err(format!(
                "it has {width} columns: head two of them `real` and `imag`, or if it is a matrix, save its eigenvalues"
            )),
        }
    }
}

pub fn read(text: &str) -> Result<Vec<Z>, String> {
    let reading = |decimal_comma| {
        let with = |labels| table(text, decimal_comma, labels)?.without_index().eigenvalues();
        let (plain, is_read) = (with(Labels::None), |found: &Result<Vec<Z>, String>| {
            found.as_ref().is_ok_and(|all| !all.is_empty())
        });
        // One line with a word in it is no column of labels.
        let is_column =
            |found: &Result<Vec<Z>, String>| found.as_ref().is_ok_and(|all| all.len() > 1);
        if is_read(&plain) {
            plain
        } else {
            [Labels::First, Labels::Last].into_iter().map(with).find(is_column).unwrap_or(plain)
        }
    };
    let between_digits = |w: &[u8]| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit();
    let data = || {
        text.lines().filter(|line| {
            !line
                .trim_start_matches(['"', ' '])
                .starts_with(|c: char| c.is_alphabetic() || "#%".contains(c))
        })
    };
    if !data().any(|line| line.as_bytes().windows(3).any(between_digits))
        || data().any(|line| line.contains('.'))
    {
        return reading(false);
    }
    // Where something else parts the fields, a comma cannot.
    if data().any(|line| line.trim().contains([';', '\t', ' ', '"'])) {
        return reading(true).or_else(|cause| reading(false).map_err(|_| cause));
    }
    match (reading(false), reading(true)) {
        (Ok(columns), Ok(_)) if text.lines().any(|line| line.starts_with(char::is_alphabetic) && line.contains(',')) => Ok(columns),
        (Ok(_), Ok(_)) => Err("a comma may part two columns, or be a decimal one: write one of the numbers with a point, or head the columns `real,imag`".into()),
        (columns, decimals) => columns.or_else(|cause| decimals.map_err(|_| cause)),
    }
}
