//! Stage four: the scheme as straight-line operations on registers.
//!
//! Register 0 holds the state before and after a step. No other is read before it is written.

mod classical;
mod guard;
mod splitting;

use crate::name::Kind;
use crate::number::{Number, Rounded};
use crate::verify::Verified;

/// A coefficient, with the name that it has in the generated code.
#[derive(Clone, Debug)]
pub struct Constant {
    /// The name.
    pub name: String,
    /// The value.
    pub value: Number,
    /// Its real and imaginary parts as literals.
    pub rounded: [Rounded; 2],
}

fn constant(name: impl Into<String>, value: &Number) -> Constant {
    Constant { name: name.into(), value: value.clone(), rounded: value.rounded() }
}

/// How an evaluation `k = h f(src)` changes its destination.
#[derive(Clone, Debug)]
pub enum Update {
    /// `dst = w k`.
    Set(Constant),
    /// `dst += w k`.
    Add(Constant),
    /// `dst -= w k`.
    Subtract(Constant),
    /// `dst = src + w k`.
    Start(Constant),
    /// `dst = w dst + k`.
    Blend(Constant),
}

/// How a register changes another, without an evaluation.
#[derive(Clone, Debug)]
pub enum Mix {
    /// `dst = w src`.
    Set(Constant),
    /// `dst += w src`.
    Add(Constant),
    /// `dst = src + w dst`.
    Rebase(Constant),
    /// `dst = (dst + src)/2`.
    Mean,
}

/// One operation.
#[derive(Clone, Debug)]
pub enum Op {
    /// Evaluates f on a register, at `t + clock h`.
    Evaluate {
        /// The register written.
        dst: usize,
        /// What is done with the value.
        update: Update,
        /// The register read.
        src: usize,
        /// Its time, in steps.
        clock: Constant,
    },
    /// Combines two registers.
    Mix {
        /// The register written.
        dst: usize,
        /// The combination.
        mix: Mix,
        /// The register read.
        src: usize,
    },
}

/// A list of operations that also leaves an error estimate in a register.
#[derive(Clone, Debug)]
pub struct Estimate {
    /// The estimate shrinks as `h^(order + 1)`.
    pub order: u32,
    /// The operations.
    pub ops: Vec<Op>,
}

/// What only a splitting has.
#[derive(Clone, Debug)]
pub struct Sweeps {
    /// The order of U and V.
    pub order: u32,
    /// The flows, before the average.
    pub forward: Vec<Op>,
    /// Their inverses, last first.
    pub reverse: Vec<Op>,
    /// The flows, with an estimate from the intermediate stages in register 2.
    pub guarded: Estimate,
    /// The last flow of one step and the first of the next, merged where they can be.
    pub join: Vec<Op>,
}

/// Everything that is generated for a scheme.
#[derive(Clone, Debug)]
pub struct Program {
    /// The names of the registers that a step holds.
    pub registers: Vec<String>,
    /// One step.
    pub step: Vec<Op>,
    /// For a scheme with `b_hat`: a step with the error in one more register.
    pub embedded: Option<Estimate>,
    /// For a splitting.
    pub sweeps: Option<Sweeps>,
}

/// Turns a proved scheme into operations.
pub fn lower(verified: &Verified) -> Program {
    match verified.full.header.kind {
        Kind::Splitting | Kind::Composition => splitting::lower(verified),
        Kind::Williamson => classical::williamson(&verified.full),
        Kind::VanDerHouwen => classical::embed(verified, classical::van_der_houwen(&verified.full)),
        Kind::Butcher => classical::embed(verified, classical::butcher(&verified.full)),
    }
}
