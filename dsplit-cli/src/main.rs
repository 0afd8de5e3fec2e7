//! The `dsplit` command.

#![forbid(unsafe_code)]

mod check;
mod convert;
mod design;
mod expand;
mod import;
mod input;
mod list;
mod output;
mod plot;
mod spectrum;
mod stabilised;

use clap::{Parser, Subcommand};
use input::Failure;
use stabilised::Stabilised;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

/// Checks and studies coefficient files for low-storage integrators.
///
/// FILE is a coefficient file, or the name of a built-in scheme. The exit status is 0 for success,
/// 1 for a file that is unsound or unreadable or a search that finds nothing, and 2 for wrong usage.
#[derive(Parser)]
#[command(name = "dsplit", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Verify a file, and report its orders, cost, error and stability
    Check {
        /// A coefficient file, the name of a built-in scheme, or a stabilised method such as Rkl2:9
        file: PathBuf,
        /// Also report the longest step that is stable for these eigenvalues
        #[arg(long, value_name = "FILE")]
        spectrum: Option<PathBuf>,
        /// Print one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Print the Rust that `scheme!` generates, or the same step in C or Fortran
    Expand(expand::Options),
    /// Make a coefficient file from a table as its authors print it
    Import(import::Options),
    /// List the built-in schemes, as a Markdown table
    List {
        /// Print a JSON array
        #[arg(long)]
        json: bool,
    },
    /// Draw stability regions
    Plot(plot::Options),
    /// Search for a new scheme on two registers, and write its coefficient file
    Design(design::Options),
}

fn print(text: &str) -> Result<(), Failure> {
    match writeln!(std::io::stdout(), "{}", text.trim_end()) {
        // A reader such as `head` has simply seen enough.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::plain(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Check { file, spectrum, json } => {
            let report = || {
                if let Some(method) = Stabilised::named(&file)? {
                    let spectrum = input::spectrum(&spectrum)?;
                    return Ok(if json {
                        method.json(spectrum.as_ref()).to_string()
                    } else {
                        method.text(spectrum.as_ref())
                    });
                }
                let (scheme, spectrum) = (input::load(&file)?, input::spectrum(&spectrum)?);
                Ok(if json {
                    check::json(&scheme, spectrum.as_ref()).to_string()
                } else {
                    check::text(&scheme, spectrum.as_ref())
                })
            };
            match report() {
                Ok(report) => print(&report),
                Err(failure) if json => {
                    print(&Failure::json(&failure).to_string()).and(Err(failure))
                }
                Err(failure) => Err(failure),
            }
        }
        Command::Expand(options) => {
            refuse(options.contradiction());
            expand::run(&options)?.map_or(Ok(()), |text| print(&text))
        }
        Command::Import(options) => print(&convert::run(&options)?),
        Command::List { json } => print(&list::catalogue(json)?),
        Command::Plot(options) => plot::draw(&options),
        Command::Design(options) => {
            refuse(options.contradiction());
            print(&design::run(&options)?)
        }
    }
}

/// Exits as for wrong usage, if there is a cause.
fn refuse(cause: Option<impl std::fmt::Display>) {
    if let Some(cause) = cause {
        clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, format!("{cause}\n")).exit()
    }
}

fn main() -> ExitCode {
    match run(Arguments::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            writeln!(anstream::stderr(), "{}", failure.render()).unwrap_or_default();
            ExitCode::FAILURE
        }
    }
}
