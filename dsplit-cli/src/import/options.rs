//! The flags of `dsplit import`.

use clap::ValueEnum;
use dsplit_core::{limits, name::Kind};
use std::ops::RangeInclusive;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// RK-Opt's output, an indexed list, a tableau as CSV or text, source code, or a column of composition weights
    pub file: PathBuf,
    /// Write the coefficient file here, and print a report on it [default: print the file]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Replace OUT if it holds something else
    #[arg(long, requires = "output")]
    pub force: bool,
    /// The scheme's name [default: the file's]
    #[arg(long)]
    pub name: Option<String>,
    /// Its citation
    #[arg(long)]
    pub source: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
}

/// What settles a table that can be read in several ways.
#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Where a table is ambiguous")]
pub struct Reading {
    /// The order that the authors claim: a table that misses it is searched for the slip
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..=i64::from(limits::ORDER)))]
    pub order: Option<u32>,
    /// The kind of scheme, as in a coefficient file
    #[arg(long, value_parser = kind)]
    pub kind: Option<Kind>,
    /// How much of a composition the weights are
    #[arg(long, value_enum)]
    pub weights: Option<Weights>,
    /// What stands before a number's decimals
    #[arg(long, value_enum)]
    pub decimal: Option<Decimal>,
    /// Step with the second set of weights, and estimate the error with the first
    #[arg(long)]
    pub swap: bool,
    /// Read only these lines, as in 10-42
    #[arg(long, value_name = "FIRST-LAST", value_parser = lines)]
    pub lines: Option<RangeInclusive<usize>>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Weights {
    /// All of it
    Whole,
    /// Half of a palindrome, from its end inwards
    OuterFirst,
    /// Half of a palindrome, from its centre outwards, as Yoshida lists it
    #[value(alias = "center-first")]
    CentreFirst,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Decimal {
    Point,
    Comma,
}

fn kind(text: &str) -> Result<Kind, String> {
    Kind::named(text)
        .ok_or_else(|| format!("the kinds are {}", Kind::ALL.map(Kind::word).join(", ")))
}

fn lines(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let ends = text.split_once(['-', ':', ',']);
    let range = ends.and_then(|(first, last)| Some(first.parse().ok()?..=last.parse().ok()?));
    range.filter(|range| !range.is_empty()).ok_or("give the first and the last line, as in 10-42")
}
