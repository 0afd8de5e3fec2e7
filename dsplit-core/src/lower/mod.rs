//! Stage four: the scheme as straight-line operations on the fewest registers.
//!
//! ```text
//! Tableau --> Problem --search--> moves --replay, fuse--> Program --proof
//! ```
//!
//! Only a splitting's flows are taken as written: they are already the best form, and must stay
//! flows to be run backwards or applied to a split problem.

mod fuse;
mod guard;
mod leaps;
mod linear;
mod machine;
mod noise;
mod problem;
mod processing;
mod program;
mod proof;
mod reverse;
mod search;
mod splitting;

use crate::diagnostic::{Diagnostic, Span};
use crate::verify::Verified;
pub use leaps::Leaps;
use problem::{Problem, Purpose};
pub use program::{Op, Program, Slope, Term};
pub use reverse::{Call, Reverse};
pub use splitting::Sweeps;

/// A program, and the one to run in its place when a limiter changes the stages.
#[derive(Clone, Debug)]
pub struct Forms {
    /// The leanest program that keeps the digits.
    pub plain: Program,
    /// The form that the file wrote, where that is another.
    pub limited: Option<Program>,
}

/// Everything that is generated for a scheme.
#[derive(Clone, Debug)]
pub struct Lowered {
    /// One step.
    pub step: Forms,
    /// For a scheme with embedded weights: a step with its error estimates.
    pub trial: Option<Forms>,
    /// For a splitting.
    pub sweeps: Option<Sweeps>,
    /// For a pair that can be run backwards.
    pub leaps: Option<Leaps>,
    /// For a processed scheme: which operations of its plain step are the kernel.
    pub kernel: Option<std::ops::Range<usize>>,
    /// The fewest registers that the tableau allows a step. `None` if they are too many to seek.
    pub least_registers: Option<usize>,
    /// The amplification of rounding in the form that the file wrote.
    pub written_amplification: f64,
}

impl Lowered {
    /// What a long run repeats: the plain step, less any processors.
    pub fn repeated(&self) -> Program {
        let Program { ops, .. } = &self.step.plain;
        let ops = ops[self.kernel.clone().unwrap_or(0..ops.len())].to_vec();
        Program { ops, errors: Vec::new(), ..self.step.plain }
    }

    /// Whether a step can be undone in its own two registers.
    pub fn is_reversible(&self) -> bool {
        self.sweeps.is_some() || self.leaps.is_some()
    }

    /// The earliest and latest time of an evaluation, in steps (real parts).
    pub fn stage_times(&self) -> [f64; 2] {
        let programs = std::iter::once(&self.step).chain(&self.trial);
        let stages = programs.flat_map(|forms| &forms.plain.ops).filter_map(Op::argument);
        stages.fold([0.0; 2], |[first, last], (_, clock)| {
            [clock.re().min(first), clock.re().max(last)]
        })
    }
}

/// Turns a proved scheme into programs, each of which is proved to be that scheme.
pub fn lower(verified: &Verified) -> Result<Lowered, Diagnostic> {
    let lowered = match &verified.full.pieces {
        Some(pieces) => processing::lower(&verified.full, pieces),
        None => step(verified).and_then(|step| with_estimate(verified, step)),
    };
    lowered.ok_or_else(|| {
        Diagnostic::new(
            Span::default(),
            "no program could be proved to carry out this tableau",
            "this is a fault in dsplit: please report it, with the file",
        )
    })
}

/// The fixed step alone.
fn step(verified: &Verified) -> Option<Lowered> {
    let [plain, limited] =
        [false, true].map(|limited| Problem::new(verified, Purpose::Step, limited));
    let (step, least_registers, written_amplification) = match &verified.full.flows {
        Some(flows) => {
            let step = splitting::step(verified, flows, &limited)?;
            let amplification = step.amplification;
            (Forms { plain: step, limited: None }, Some(2), amplification)
        }
        None => {
            let written = search::written_amplification(&limited);
            (forms(&plain, &limited, written)?, plain.least_registers(), written)
        }
    };
    let (trial, sweeps, leaps, kernel) = (None, None, None, None);
    Some(Lowered { step, trial, sweeps, leaps, kernel, least_registers, written_amplification })
}

/// Adds what error control runs.
fn with_estimate(verified: &Verified, mut lowered: Lowered) -> Option<Lowered> {
    if verified.full.tableau.b_hat.is_some() {
        let [plain, limited] =
            [false, true].map(|limited| Problem::new(verified, Purpose::Trial, limited));
        lowered.trial = Some(forms(&plain, &limited, search::written_amplification(&limited))?);
    }
    if verified.full.flows.is_some() {
        lowered.sweeps = Some(splitting::sweeps(verified, &lowered.step.plain)?);
    } else if lowered.trial.is_some() {
        lowered.leaps = leaps::lower(&Problem::new(verified, Purpose::Step, false));
    }
    Some(lowered)
}

fn forms(plain: &Problem, limited: &Problem, written: f64) -> Option<Forms> {
    let (plain, limited) = (search::solve(plain, written)?, search::solve(limited, written)?);
    let cost = |program: &Program| (program.registers, program.passes(), program.ops.len());
    let serves_both = cost(&limited) <= cost(&plain)
        && limited.evaluations() == plain.evaluations()
        && limited.kept.is_some() == plain.kept.is_some()
        && (limited.registers < plain.registers
            || limited.amplification <= 1.1 * plain.amplification);
    Some(match serves_both {
        true => Forms { plain: limited, limited: None },
        false => Forms { plain, limited: Some(limited) },
    })
}
