//! What a program has to compute, whatever kind of file it came from.

use super::linear::{Scalar, reduce};
use crate::limits;
use crate::number::Number;
use crate::verify::Verified;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// The result, in place of the state.
    Step,
    /// The result and its error estimates, with the old state kept.
    Trial,
}

/// A value that must stand in a register at some point.
#[derive(Clone)]
pub(super) struct Target<N = Number> {
    /// Whether it includes the state. An error estimate does not.
    pub is_state: bool,
    /// Its weight on each evaluation.
    pub slopes: Vec<N>,
    /// Its weight on what a limiter changes in each stage. All zero if there is no limiter.
    pub changes: Vec<N>,
}

#[derive(Clone)]
pub(super) struct Problem<'a, N = Number> {
    pub verified: &'a Verified,
    pub purpose: Purpose,
    pub limited: bool,
    /// The times of the stages that something reads.
    pub clocks: Vec<N>,
    /// What a program must form: the stages, then the error estimates, then the result.
    pub targets: Vec<Target<N>>,
    /// Whether the last stage is the result.
    pub repeats: bool,
    /// What is left of a cancellation within this is the table's own rounding.
    pub cut: f64,
}

impl<'a> Problem<'a> {
    pub fn new(verified: &'a Verified, purpose: Purpose, limited: bool) -> Self {
        let (tableau, tolerance) = (&verified.full.tableau, verified.full.header.tolerance);
        let count = tableau.b.len();
        let target = |(slopes, changes): (&Vec<Number>, &Vec<Number>)| Target {
            is_state: true,
            slopes: slopes.clone(),
            changes: if limited { changes.clone() } else { Vec::new() },
        };
        let mut all: Vec<Target> =
            tableau.a.iter().chain([&tableau.b]).zip(&tableau.inherited).map(target).collect();
        let error = |weights: &Vec<Number>| Target {
            is_state: false,
            slopes: tableau.b.iter().zip(weights).map(|(b, other)| b - other).collect(),
            changes: Vec::new(),
        };
        all.splice(
            count..count,
            tableau.embedded().filter(|_| purpose == Purpose::Trial).map(error),
        );
        for target in &mut all {
            target.slopes.resize(count, Number::ZERO);
            target.changes.resize(count, Number::ZERO);
        }

        // From the outputs backwards: a stage counts if something that counts reads it.
        let mut read = vec![true; all.len()];
        for j in (1..count).rev() {
            let reads = |i: usize| !(all[i].slopes[j].is_zero() && all[i].changes[j].is_zero());
            read[j] = (j + 1..all.len()).any(|i| read[i] && reads(i));
        }
        // Any other stage that needs no slope is the state too, and can stand first.
        let twin =
            (1..count).find(|&j| read[j]).filter(|&j| all[j].slopes[0].is_zero() && !limited);
        read[0] = twin.is_none() || (1..all.len()).any(|i| read[i] && !all[i].slopes[0].is_zero());
        fn sift<T: Clone>(list: &[T], read: &[bool]) -> Vec<T> {
            list.iter().zip(read).filter(|(_, read)| **read).map(|(item, _)| item.clone()).collect()
        }
        let mut targets = sift(&all, &read);
        let clocks: Vec<Number> =
            sift(&tableau.c, &read).iter().map(|time| verified.full.clock(time)).collect();
        for target in &mut targets {
            (target.slopes, target.changes) =
                (sift(&target.slopes, &read), sift(&target.changes, &read));
        }

        let (last, result) = (clocks.len() - 1, targets.len() - 1);
        let equal = |x: &[Number], y: &[Number]| {
            x.iter().zip(y).all(|(x, y)| (x - y).abs() <= 1e-3 * tolerance)
        };
        let repeats = purpose == Purpose::Trial
            && last > 0
            && equal(&targets[last].slopes, &targets[result].slopes)
            && equal(&targets[last].changes, &targets[result].changes);
        if repeats {
            // The limiter sees the result once, as that stage.
            targets[last] = targets[result].clone();
            targets[last].slopes[last] = Number::ZERO;
            targets[result] = targets[last].clone();
            targets[result].changes[last] = Number::integer(limited.into());
        }
        Self { verified, purpose, limited, clocks, targets, repeats, cut: 10.0 * tolerance }
    }

    /// The problem in `f64`, which cannot tell a cancellation as finely.
    pub fn roughly(&self) -> Problem<'a, f64> {
        let list = |list: &[Number]| list.iter().map(f64::of).collect();
        let target = |target: &Target| Target {
            is_state: target.is_state,
            slopes: list(&target.slopes),
            changes: list(&target.changes),
        };
        let Self { verified, purpose, limited, repeats, .. } = *self;
        let (clocks, targets) = (list(&self.clocks), self.targets.iter().map(target).collect());
        Problem { verified, purpose, limited, clocks, targets, repeats, cut: self.cut.max(1e-14) }
    }

    /// `None` if it is more than a search would take.
    pub fn least_registers(&self) -> Option<usize> {
        if self.verified.full.is_complex() { self.widest() } else { self.roughly().widest() }
    }
}

impl<N: Scalar> Problem<'_, N> {
    /// When an evaluation ends, the registers must span its argument and the part known so far of
    /// every later target. This is the largest dimension that such a span has.
    fn widest(&self) -> Option<usize> {
        let dimension = |k: usize| {
            let known = |target: &Target<N>| {
                let state = if target.is_state { N::one() } else { N::default() };
                let changes = if self.limited { &target.changes[..=k] } else { &[] };
                [&[state], &target.slopes[..=k], changes].concat()
            };
            let mut rows: Vec<Vec<N>> = self.targets[k..].iter().map(known).collect();
            let columns = rows[0].len();
            if self.limited && k > 0 {
                rows[0][columns - 1] = N::one();
            }
            if self.purpose == Purpose::Trial {
                rows.push(known(&self.targets[0]));
            }
            let rank = reduce(&mut rows, columns, limits::LEAN_REGISTERS + 1, self.cut).len();
            Some(rank).filter(|&rank| rank <= limits::LEAN_REGISTERS)
        };
        (0..self.clocks.len()).try_fold(2, |widest, k| Some(dimension(k)?.max(widest)))
    }
}
