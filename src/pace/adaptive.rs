//! Steps chosen by their error.

use super::controller::Controller;
use super::trial::{Checkpoint, Choice, Reversal, Trial, judge, pairs};
use super::{Pace, Pacer};
use crate::control::{Accuracy, Bounds, Norm};
use crate::program::Update;
use crate::rhs::{Fallible, RealOf, Rhs, anywhere};
use crate::scalar::{Element, Real, Time, abs, epsilon, from_f32, is_finite, max};
use crate::sealed::Sealed;
use crate::state::{Needs, State, Vector, count};
use crate::time::{Run, check_step, span};
use crate::traversal::cells;
use crate::traversal::sweep::Frame;
use crate::{Clock, ErrorKind, Scheme};
use core::marker::PhantomData;
use num_traits::{one, zero};

/// The pace that [`adaptive`] and [`in_place`] make.
pub struct Adaptive<T, N, Method> {
    norm: N,
    bounds: Bounds<T>,
    method: PhantomData<Method>,
}

/// The estimate that the accuracy `A` asks for.
pub struct Asked<T, A, How>(PhantomData<(T, A, How)>);

impl<T, A: Accuracy<T, How>, How> Choice for Asked<T, A, How> {
    const GUARDED: bool = A::GUARDED;
}

/// Steps as [`Integrator::adapt`](crate::Integrator::adapt) takes them.
pub fn adaptive<T, A: Accuracy<T, How>, How>(
    accuracy: A,
) -> Adaptive<T, A::Norm, Checkpoint<Asked<T, A, How>>> {
    let (norm, bounds) = accuracy.into_parts();
    Adaptive { norm, bounds, method: PhantomData }
}

/// Steps as [`Integrator::adapt_in_place`](crate::Integrator::adapt_in_place) takes them.
pub fn in_place<T, A: Accuracy<T, How>, How>(
    accuracy: A,
) -> Adaptive<T, A::Norm, Reversal<Asked<T, A, How>>> {
    let (norm, bounds) = accuracy.into_parts();
    Adaptive { norm, bounds, method: PhantomData }
}

pub struct AdaptivePacer<T, N, Method> {
    pace: Adaptive<T, N, Method>,
    controller: Controller,
    end: T,
    length: T,
    done: bool,
}

impl<T, N, Method> Sealed for Adaptive<T, N, Method> {}

impl<T: Real> Bounds<T> {
    fn check<E>(&self) -> Result<(), ErrorKind<E>> {
        let (smallest, largest) = (self.smallest.unwrap_or_else(T::zero), self.largest);
        let ordered = smallest >= T::zero()
            && is_finite(smallest)
            && largest.is_none_or(|largest| largest > T::zero() && largest >= smallest);
        if ordered { self.first.map_or(Ok(()), check_step) } else { Err(ErrorKind::InvalidStep) }
    }
}

impl<S: Scheme, F: Rhs, N: Norm<RealOf<F>>, M: Trial<S, F>> Pace<S, F>
    for Adaptive<RealOf<F>, N, M>
{
    type Pacer = AdaptivePacer<RealOf<F>, N, M>;
    type Program = M::Program;
    const NEEDS: Needs = M::NEEDS;

    fn begin<R: State<F::Vector>>(
        self,
        run: &mut Run<'_, S, F, R>,
        end: RealOf<F>,
    ) -> Fallible<F, Self::Pacer> {
        self.bounds.check()?;
        let length = abs(span(run.now(), end)?);
        if anywhere(
            run.f,
            !self.norm.accepts(
                count(run.x) * <<F::Vector as Vector>::Element as Element<F::Time>>::PARTS,
            ),
        ) {
            return Err(ErrorKind::InvalidTolerance);
        }
        Ok(AdaptivePacer {
            pace: self,
            controller: Controller::new(M::ORDER, M::GROWTH),
            end,
            length,
            done: length == zero(),
        })
    }
}

impl<T: Real, N: Norm<T>, M> AdaptivePacer<T, N, M> {
    /// A size from one evaluation, which goes into a register that the first trial overwrites.
    fn first_size<S: Scheme, F: Rhs<Time: Time<Real = T>>, R: State<F::Vector>>(
        &self,
        run: &mut Run<'_, S, F, R>,
    ) -> Fallible<F, T> {
        let t = Time::from_real(run.now());
        run.progress.stats.evaluations = run.progress.stats.evaluations.wrapping_add(1);
        let mut frame = Frame::new(run.x, &mut run.spares);
        let (x, slope, buffer) = frame.pair(0, 1).ok_or(ErrorKind::Damaged)?;
        run.f.evaluate(t, slope, Update::Set(Time::from_real(one())), x, buffer)?;
        let [state, slope] =
            [&*x, &*slope].map(|vector| judge(run.f, &self.pace.norm, pairs::<F>(x, vector)));
        if state == f32::INFINITY || slope == f32::INFINITY {
            return Err(ErrorKind::NotFinite);
        }
        // Near an equilibrium the slope says little, so the guess is never most of the way.
        let most = self.length * from_f32(0.1);
        Ok(self
            .controller
            .first(state, slope)
            .map_or(most * from_f32(1e-5), |size| -max(-from_f32::<T>(size), -most)))
    }
}

impl<S: Scheme, F: Rhs, N: Norm<RealOf<F>>, M: Trial<S, F>> Pacer<S, F>
    for AdaptivePacer<RealOf<F>, N, M>
{
    fn is_done(&self) -> bool {
        self.done
    }

    fn step<R: State<F::Vector>>(&mut self, run: &mut Run<'_, S, F, R>) -> Fallible<F> {
        let (t, bounds) = (run.now(), self.pace.bounds);
        let mut size = match run.progress.proposal.or(bounds.first) {
            Some(size) => abs(size),
            None => self.first_size(run)?,
        };
        if let Some(past) = &mut run.spares.past {
            cells::copy(past.vector_mut(), run.x);
        }
        let rounding =
            epsilon::<RealOf<F>>() * max(abs(t) * from_f32(4.0), self.length * epsilon());
        let (floor, remaining) = (max(rounding, bounds.smallest.unwrap_or(rounding)), self.end - t);
        loop {
            size = bounds
                .largest
                .filter(|&largest| largest < max(size, floor))
                .unwrap_or(max(size, floor));
            let lands = size + rounding >= abs(remaining);
            if !lands && size < rounding {
                return Err(ErrorKind::StepTooSmall);
            }
            // Two half steps are better than a whole one and a sliver.
            let halved = !lands && size + size > abs(remaining);
            let target = match () {
                () if lands => self.end,
                () if halved => t + remaining * from_f32(0.5),
                () => t + if remaining < zero() { -size } else { size },
            };
            // The step is what the clock can show, so that the two never drift apart.
            let h = target - t;

            self.pace.bounds.attempts =
                self.pace.bounds.attempts.checked_sub(1).ok_or(ErrorKind::StepLimit)?;
            let error = M::attempt(run, t, h, &self.pace.norm)?;
            if error <= 1.0 {
                M::keep(run);
                run.accept(Clock::at(target));
                let next = abs(h) * from_f32(self.controller.accept(error));
                // A step that was shortened to land says nothing against the size that was meant.
                run.progress.proposal =
                    Some(if lands && abs(h) < size { max(next, size) } else { next });
                self.done = target == self.end;
                return Ok(());
            }
            run.progress.stats.rejected = run.progress.stats.rejected.wrapping_add(1);
            M::undo(run, t, h, &self.pace.norm)?;
            if size <= floor || abs(h) <= floor {
                return Err(if error == f32::INFINITY {
                    ErrorKind::NotFinite
                } else {
                    ErrorKind::StepTooSmall
                });
            }
            size = -max(-size, -abs(h)) * from_f32(self.controller.reject(error));
        }
    }

    fn cut_short(&mut self) {
        self.done = false;
    }
}
