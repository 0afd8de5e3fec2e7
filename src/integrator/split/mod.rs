//! Operator splitting: right-hand sides that share a state, and take turns on it.

pub(crate) mod advance;
pub(crate) mod flow;
pub(crate) mod part;
pub(crate) mod parts;
mod shared;
mod steps;
mod turns;

use crate::error::{ErrorKind, Unsuited};
use crate::form::{Fallible, Form, Sink};
use crate::program::{Code, Erased, Interval, Off, Update};
use crate::progress::Change;
use crate::scalar::{Element, to_f64};
use crate::state::{Vector, cells};
use crate::traversal::memory::{self, Piece};
use crate::traversal::scratch::{Owned, Requirements, Scratch, required};
use crate::traversal::threads::{Threads, copy};
use crate::traversal::tiled::trace::{HasTrace, Trace};
use crate::traversal::{
    HasCoefficients, HasInput, HasWaves, Partition, RealOf, Speeds, Status, Traits, Traverse,
};
use alloc::vec::Vec;
use parts::Parts;
use shared::{Lent, Shared};
use turns::Share;

/// The right-hand side that [`split`] makes.
pub struct Split<P: Parts> {
    parts: P,
    shared: Shared<P::Lead>,
    /// The state on which the CFL pace looks ahead.
    spare: Shared<P::Lead>,
    /// The splitting, and its turns.
    scheme: Option<&'static Erased>,
    shares: Vec<Share<RealOf<P::Lead>>>,
    /// Whether the step that was last prepared has changed the state.
    begun: bool,
}

/// The sum of two to six right-hand sides, each of which is stepped by a scheme of its own, or is a [`flow`](flow::flow) of yours.
///
/// The integrator's scheme must be a splitting, and says how they take turns. `LieTrotter2` runs each in order, and has order 1 here.
/// `Strang2` puts the last between two half steps of the others, and has order 2. Any other has its
/// [`FLOW_ORDER`](crate::Splitting::FLOW_ORDER), as far as the parts' schemes allow. Each part has a time of its own, which its flows advance.
///
/// The run's trace, input and coefficients are those of the first part that has a scheme. Error control compares each step with two of half its
/// size, and the CFL pace follows the fastest wave of any part.
///
/// ```
/// use dsplit::schemes::{Rk4, Strang2};
/// use dsplit::{Integrator, rhs, stabilised::Rkl2};
///
/// let forcing = rhs::part(Rk4, rhs::returning(|t: f64, _x: &f64| t.cos()));
/// let decay = rhs::part(Rkl2::radius(1.0), rhs::returning(|_t: f64, x: &f64| -x)).substeps(2);
/// let mut run = Integrator::new(Strang2, rhs::split((forcing, decay)), 0.0, 0.5);
/// run.advance(1.0, 0.01)?;
/// assert!((run.state() - 0.5 * (1.0_f64.sin() + 1.0_f64.cos())).abs() < 1e-4);
/// # Ok::<(), dsplit::Error>(())
/// ```
pub fn split<P: Parts>(parts: P) -> Split<P> {
    const { _ = P::TRAITS };
    Split {
        parts,
        shared: Owned::EMPTY,
        spare: Owned::EMPTY,
        scheme: None,
        shares: Vec::new(),
        begun: false,
    }
}

type Argument<P> = <<P as Parts>::Lead as Form>::Argument;

impl<P: Parts> Form for Split<P> {
    type Clock = <P::Lead as Form>::Clock;
    type Weight = <P::Lead as Form>::Weight;
    type Argument = Argument<P>;
    type Failure = P::Failure;

    fn evaluate<Z: Sink<Self::Weight, Argument<P>>>(
        &mut self,
        t: Self::Clock,
        sink: Z,
        _: Option<&mut Argument<P>>,
    ) -> Fallible<Self> {
        // Only the first step of error control and an interpolant ask for this, and both want the slope alone. A flow adds none.
        let sum = |update, dst: &mut Argument<P>, src: &mut Argument<P>| {
            let Update::Set(gain) = update else {
                return Err(ErrorKind::Unsuited(Unsuited::NotSplitting));
            };
            cells::clear::<Self::Weight, _>(dst);
            (0..self.parts.count()).try_for_each(|k| {
                self.parts.get_mut(k).add_slope(&mut self.shared, t, [dst, src])
            })?;
            dst.components_mut().for_each(|cell| *cell = cell.times(gain));
            Ok(())
        };
        sink.delegate(sum).unwrap_or(Ok(()))
    }
}

impl<P: Parts> Traverse for Split<P> {
    type Limited = Off;
    own_executor!();
    const TRAITS: Traits = P::TRAITS;

    fn threads(&self) -> Threads {
        self.parts.lead().threads()
    }

    fn partition(&mut self) -> Option<&mut dyn Partition> {
        let k = (0..self.parts.count()).find(|&k| self.parts.get_mut(k).partition().is_some())?;
        self.parts.get_mut(k).partition()
    }

    fn status(&self) -> Status {
        (0..self.parts.count()).fold(Status::default(), |all, k| {
            let (own, substeps) =
                (self.parts.get(k).status(), self.parts.get(k).limits().options.substeps);
            // Some splittings have turns that are longer than the step.
            let turns = self.shares.iter().filter(|share| share.part == k);
            let longest = turns.fold(1.0, |longest, share| to_f64(share.length).abs().max(longest));
            // The bits keep a NaN.
            let most = |all: f64, own: f64| {
                f64::from_bits(all.to_bits().max((own * longest / substeps as f64).abs().to_bits()))
            };
            let (Speeds { now, stages, ahead }, speeds) = (all.speeds, own.speeds);
            Status {
                speeds: Speeds {
                    now: most(now, speeds.now),
                    stages: most(stages, speeds.stages),
                    ahead: most(ahead, speeds.ahead),
                },
                records: all.records || own.records,
                steps_outside: all.steps_outside || own.steps_outside,
                effort: None,
            }
        })
    }

    fn memory(&mut self, each: &mut dyn FnMut(Piece<'_, RealOf<Self>>)) {
        (0..self.parts.count()).for_each(|k| self.parts.get_mut(k).memory(each));
    }

    fn check(&mut self, x: &Argument<P>, registers: Fallible<Self>) -> Fallible<Self> {
        let registers = registers.map_err(ErrorKind::erased);
        (0..self.parts.count())
            .fold(registers, |outcome, k| self.parts.get_mut(k).check(x, outcome))
            .map_err(ErrorKind::erased)
    }

    fn settle(&mut self, t: RealOf<Self>, x: &mut Argument<P>, new: bool) -> Fallible<Self> {
        let amended = (0..self.parts.count())
            .rev()
            .filter(|_| new && P::TRAITS.amends)
            .try_for_each(|k| self.parts.get_mut(k).settle(t, x, true));
        amended
            .and_then(|()| {
                (0..self.parts.count()).try_for_each(|k| self.parts.get_mut(k).settle(t, x, false))
            })
            .map_err(ErrorKind::erased)
    }

    fn record(&mut self, t: RealOf<Self>, x: &Argument<P>) {
        (0..self.parts.count()).for_each(|k| self.parts.get_mut(k).record(t, x));
    }

    fn follow(&mut self, ahead: Option<RealOf<Self>>) {
        (0..self.parts.count()).for_each(|k| self.parts.get_mut(k).follow(ahead));
    }

    /// Any part may speed up the waves of another, so the whole step is tried on a copy.
    fn predict_wave_speed(
        &mut self,
        step: Interval<RealOf<Self>>,
        x: &mut Argument<P>,
        _: [Option<&mut Argument<P>>; 2],
    ) -> Fallible<Self, f64> {
        memory::reserve(self)?;
        let mut spare = core::mem::replace(&mut self.spare, Owned::EMPTY);
        let needs = Requirements { past: true, ..Requirements::run::<Self>(&Code::new(0, 0)) };
        let fastest = spare.lend::<[_; 0], (), _, _>(&mut Lent(x), needs, |x, vectors| {
            let mut vectors = shared::agreed(self, vectors)?;
            let ahead = required(&mut vectors.past)?;
            copy(self.threads(), ahead, x);
            memory::keep(self);
            self.follow(Some(step.end()));
            let finite = self
                .try_steps(&[step], ahead)
                .and_then(|finite| self.finish_step(finite, step, ahead));
            let Speeds { now, stages, .. } = self.status().speeds;
            self.follow(None);
            memory::put_back(self);
            self.settle(step.start, x, false)?;
            Ok(if finite? && !now.is_nan() { now.max(stages) } else { f64::INFINITY })
        });
        self.spare = spare;
        fastest
    }
}

impl<P: Parts> HasWaves for Split<P> {}

impl<P: Parts<Lead: HasInput>> HasInput for Split<P> {
    type Held = <P::Lead as HasInput>::Held;

    fn input_mut(&mut self) -> &mut Self::Held {
        self.parts.lead_mut().input_mut()
    }
}

impl<P: Parts<Lead: HasCoefficients>> HasCoefficients for Split<P> {
    type Kept = <P::Lead as HasCoefficients>::Kept;

    fn coefficients_mut(&mut self) -> &mut [Self::Kept] {
        self.parts.lead_mut().coefficients_mut()
    }
}

impl<P: Parts<Lead: HasTrace>> HasTrace for Split<P> {
    type Recorded = <P::Lead as HasTrace>::Recorded;

    fn trace(&self) -> &Trace<Self::Recorded> {
        self.parts.lead().trace()
    }

    fn trace_mut(&mut self) -> &mut Trace<Self::Recorded> {
        self.parts.lead_mut().trace_mut()
    }
}

impl<S: super::mistakes::Runs<G, System = Split<P>>, G, P: Parts, X, Q>
    super::Integrator<S, G, X, Q>
{
    /// The parts of a [`split`] right-hand side, for the trace, the input or the coefficients of any of them.
    pub fn parts_mut(&mut self) -> &mut P {
        self.forget(Change::Input);
        &mut self.f.parts
    }

    /// The parts of a split right-hand side, to read.
    pub fn parts(&self) -> &P {
        &self.f.parts
    }
}
