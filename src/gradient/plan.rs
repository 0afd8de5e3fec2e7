//! What a gradient will cost.

use super::reverse::Reverse;
use super::storage::Storage;
use super::sweep::Sweep;
use crate::form::Fallible;
use crate::pace::Pace;
use crate::scheme::Scheme;
use crate::state::State;
use crate::traversal::{RealOf, System};
use core::fmt;

/// What a gradient will take, from [`Adjoint::plan`](super::Adjoint::plan). It prints as a few sentences.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The steps of the run, if its pace is fixed.
    pub steps: Option<u64>,
    /// The steps that will then be taken forwards, with all repeats.
    pub forward_steps: Option<u64>,
    /// The most snapshots that it will hold. One of them is the first state.
    pub snapshots: usize,
    /// All that it will hold besides the run itself, on this rank. Under a pace that is not fixed, the trace and the list of steps come on top.
    pub bytes: usize,
    /// Those bytes, in states.
    pub states: f64,
    /// The calls of f in a reverse step.
    pub evaluations: usize,
    /// The calls of f's transpose in a reverse step.
    pub transposes: usize,
    /// Whether a reverse step undoes its stages. Otherwise it stores them.
    pub inverts: bool,
    /// The time of a reverse step in forward steps, as both have just been measured. It needs the `std` feature.
    pub reverse_cost: Option<f64>,
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { snapshots, bytes, states, evaluations, transposes, .. } = self;
        writeln!(
            f,
            "It holds up to {snapshots} snapshots, and {bytes} bytes in all, which are {states:.2} states."
        )?;
        match self.steps.zip(self.forward_steps) {
            Some((steps, all)) => {
                writeln!(f, "It takes {all} steps forwards, and {steps} in reverse.")?
            }
            None => {
                writeln!(f, "Its steps are not known yet, so snapshots are placed as it goes.")?
            }
        }
        let stages = if self.inverts { "undoes" } else { "stores" };
        write!(
            f,
            "A reverse step {stages} its stages. It calls f {evaluations} times, and the transpose {transposes} times."
        )?;
        let Some(cost) = self.reverse_cost else { return Ok(()) };
        write!(f, "\nIt takes as long as {cost:.1} forward steps.")?;
        if cost > 15.0 {
            f.write_str(" That is slow: the manual's page on gradients lists the causes.")?;
        }
        Ok(())
    }
}

impl<S: Scheme, F: System, R: State<F::Vector>, T: Reverse<F>, B: Storage<F::Vector, RealOf<F>>>
    Sweep<'_, '_, S, F, R, T, B>
{
    /// The time of a reverse step over that of a forward one. Both have no length.
    #[cfg(feature = "std")]
    fn time(&mut self) -> Fallible<F, f64> {
        let step = crate::program::Interval::new(self.start.time(), num_traits::zero());
        let mut least = [f64::INFINITY; 2];
        for _ in 0..3 {
            let began = std::time::Instant::now();
            self.stepper.plain(step)?;
            let forward = began.elapsed();
            self.step_back(step, None)?;
            least = [
                least[0].min(forward.as_secs_f64()),
                least[1].min((began.elapsed() - forward).as_secs_f64()),
            ];
            self.restore(0);
        }
        Ok(least[1] / least[0].max(1e-9))
    }

    pub fn plan<C: Pace<S, F>>(&mut self, pace: C, end: RealOf<F>) -> Fallible<F, Plan> {
        self.begin()?;
        let steps = if self.is_fixed::<C>() { Some(self.list(pace, end)?) } else { None };
        self.choose_snapshots(steps)?;
        let (snapshots, counts) = (self.layout.snapshots, self.counts);
        let bytes = self.bytes(snapshots, steps.unwrap_or(0));
        Ok(Plan {
            steps: steps.map(|steps| steps as u64),
            forward_steps: steps.map(|steps| self.forward_steps(steps)),
            snapshots,
            bytes,
            states: bytes as f64 / self.layout.bytes.max(1) as f64,
            evaluations: counts.evaluations,
            transposes: counts.transposes,
            inverts: counts.inverts,
            #[cfg(feature = "std")]
            reverse_cost: Some(self.time()?),
            #[cfg(not(feature = "std"))]
            reverse_cost: None,
        })
    }
}
