//! The two ways to take a step that may have to be taken back.

use crate::control::Norm;
use crate::program::{Mix, Program, Registers};
use crate::rhs::{Fallible, RealOf, Rhs, anywhere};
use crate::scalar::{Element, Time, abs, epsilon, from_f32, is_finite, max, to_f32};
use crate::state::{Needs, State, Vector};
use crate::time::{Run, lent};
use crate::traversal::cells;
use crate::traversal::sweep::{Frame, sweep};
use crate::{Adaptive, ErrorKind, Splitting};
use core::marker::PhantomData;
use num_traits::zero;

/// Each real component of two vectors, in pairs.
#[inline(always)]
pub(super) fn pairs<'a, F: Rhs>(
    x: &'a F::Vector,
    y: &'a F::Vector,
) -> impl Iterator<Item = (RealOf<F>, RealOf<F>)> {
    let parts = <<F::Vector as Vector>::Element as Element<F::Time>>::PARTS;
    x.components()
        .zip(y.components())
        .flat_map(move |(x, y)| (0..parts).map(move |k| (x.part(k), y.part(k))))
}

/// The norm over all processes, or infinity if anything in it is not finite.
pub(super) fn judge<F: Rhs>(
    f: &mut F,
    norm: &impl Norm<RealOf<F>>,
    components: impl Iterator<Item = (RealOf<F>, RealOf<F>)>,
) -> f32 {
    let mut finite = true;
    let size = to_f32(norm.measure(
        components.inspect(|&(value, error)| finite &= is_finite(value) & is_finite(error)),
    ));
    // Infinity is kept for a step that is not finite.
    f.agree(if !finite {
        f32::INFINITY
    } else if size < f32::MAX {
        size
    } else {
        f32::MAX
    })
}

pub trait Trial<S, F: Rhs> {
    type Program: Program;
    /// The most by which a step may grow.
    const GROWTH: f32;
    const ORDER: u32;
    const NEEDS: Needs;
    /// Tries a step, and returns the norm of its error.
    fn attempt<R: State<F::Vector>>(
        run: &mut Run<'_, S, F, R>,
        t: RealOf<F>,
        h: RealOf<F>,
        norm: &impl Norm<RealOf<F>>,
    ) -> Fallible<F, f32>;
    fn keep<R: State<F::Vector>>(_run: &mut Run<'_, S, F, R>) {}
    fn undo<R: State<F::Vector>>(
        run: &mut Run<'_, S, F, R>,
        t: RealOf<F>,
        h: RealOf<F>,
        norm: &impl Norm<RealOf<F>>,
    ) -> Fallible<F>;
}

/// Says which estimate is wanted.
pub trait Choice {
    const GUARDED: bool;
}

/// Copies the state before each trial.
pub struct Checkpoint<G>(PhantomData<G>);
/// Runs a splitting backwards.
pub struct Reversal<G>(PhantomData<G>);

pub struct TrialStep<S, G>(PhantomData<(S, G)>);

impl<S: Adaptive, G: Choice> TrialStep<S, G> {
    const ERROR: usize = if G::GUARDED { S::REGISTERS } else { S::ERROR_REGISTER };
    const ORDER: u32 = if G::GUARDED { S::GUARD_ORDER } else { S::ESTIMATE_ORDER };
}

impl<S: Adaptive, G: Choice> Program for TrialStep<S, G> {
    type Coefficient = S::Coefficient;
    const SECOND: Option<usize> = Some(Self::ERROR);
    #[inline(always)]
    fn run(r: &mut impl Registers<S::Coefficient>) {
        if G::GUARDED { S::guarded_trial(r) } else { S::trial(r) }
    }
}

impl<S: Adaptive, F: Rhs, G: Choice> Trial<S, F> for Checkpoint<G> {
    type Program = TrialStep<S, G>;
    const GROWTH: f32 = 5.0;
    const ORDER: u32 = TrialStep::<S, G>::ORDER;
    const NEEDS: Needs = Needs {
        past: true,
        error: F::TILED || TrialStep::<S, G>::ERROR >= S::REGISTERS,
        ..Needs::step::<F>()
    };

    fn attempt<R: State<F::Vector>>(
        run: &mut Run<'_, S, F, R>,
        t: RealOf<F>,
        h: RealOf<F>,
        norm: &impl Norm<RealOf<F>>,
    ) -> Fallible<F, f32> {
        if let Err(error) = run.execute::<TrialStep<S, G>>(t, h) {
            Self::undo(run, t, h, norm)?;
            return Err(error);
        }
        let mut frame = Frame::new(run.x, &mut run.spares);
        let (x, error, _) = frame.pair(0, TrialStep::<S, G>::ERROR).ok_or(ErrorKind::Damaged)?;
        Ok(judge(run.f, norm, pairs::<F>(x, error)))
    }

    fn undo<R: State<F::Vector>>(
        run: &mut Run<'_, S, F, R>,
        _: RealOf<F>,
        _: RealOf<F>,
        _: &impl Norm<RealOf<F>>,
    ) -> Fallible<F> {
        cells::copy(run.x, lent(&mut run.spares.past)?);
        Ok(())
    }
}

pub struct Forward<S, G>(PhantomData<(S, G)>);
struct Backward<S>(PhantomData<S>);

impl<S: Splitting, G: Choice> Program for Forward<S, G> {
    type Coefficient = S::Coefficient;
    #[inline(always)]
    fn run(r: &mut impl Registers<S::Coefficient>) {
        if G::GUARDED { S::guarded(r) } else { S::sweep(r) }
    }
}

impl<S: Splitting> Program for Backward<S> {
    type Coefficient = S::Coefficient;
    #[inline(always)]
    fn run(r: &mut impl Registers<S::Coefficient>) {
        S::reverse(r);
    }
}

/// `(U + V)/2` and `U - V`, without writing either.
#[inline(always)]
fn mean_and_difference<'a, F: Rhs>(
    u: &'a F::Vector,
    v: &'a F::Vector,
) -> impl Iterator<Item = (RealOf<F>, RealOf<F>)> {
    pairs::<F>(u, v).map(|(u, v)| ((u + v) * from_f32(0.5), u - v))
}

impl<S: Splitting, F: Rhs, G: Choice> Trial<S, F> for Reversal<G> {
    type Program = Forward<S, G>;
    // A trial far outside the stability region cannot be undone, so steps grow with caution.
    const GROWTH: f32 = 2.0;
    const ORDER: u32 = TrialStep::<S, G>::ORDER;
    const NEEDS: Needs = {
        assert!(
            !F::HOOKED,
            "what a stage hook changes cannot be undone by a reverse sweep: use `adapt`, which keeps a checkpoint"
        );
        Needs { scheme: true, error: G::GUARDED, ..Needs::step::<F>() }
    };

    fn attempt<R: State<F::Vector>>(
        run: &mut Run<'_, S, F, R>,
        t: RealOf<F>,
        h: RealOf<F>,
        norm: &impl Norm<RealOf<F>>,
    ) -> Fallible<F, f32> {
        // Until the step is kept or undone, the registers hold no state of the solution.
        run.progress.damaged = true;
        run.count();
        sweep::<Forward<S, G>, F, R>(run.f, t, h, Frame::new(run.x, &mut run.spares))?;
        let mut frame = Frame::new(run.x, &mut run.spares);
        let (u, other, _) =
            frame.pair(0, if G::GUARDED { 2 } else { 1 }).ok_or(ErrorKind::Damaged)?;
        let error = if G::GUARDED {
            judge(run.f, norm, pairs::<F>(u, other))
        } else {
            judge(run.f, norm, mean_and_difference::<F>(u, other))
        };
        if error < f32::INFINITY { Ok(error) } else { Err(ErrorKind::Damaged) }
    }

    fn keep<R: State<F::Vector>>(run: &mut Run<'_, S, F, R>) {
        if let [v, ..] = run.spares.scheme {
            run.f.mix(run.x, Mix::Mean(Time::from_real(from_f32(0.5))), v.vector());
        }
        run.progress.damaged = false;
    }

    fn undo<R: State<F::Vector>>(
        run: &mut Run<'_, S, F, R>,
        t: RealOf<F>,
        h: RealOf<F>,
        norm: &impl Norm<RealOf<F>>,
    ) -> Fallible<F> {
        run.count();
        sweep::<Backward<S>, F, R>(run.f, t, h, Frame::new(run.x, &mut run.spares))?;
        let [v, ..] = run.spares.scheme else { return Err(ErrorKind::Damaged) };
        // Both registers should be the old state. Their gap may be what a step is allowed, or plain rounding.
        let gap = judge(run.f, norm, mean_and_difference::<F>(run.x, v.vector()));
        if gap > 1.0 {
            let largest =
                |(size, gap), (value, error)| (max(size, abs(value)), max(gap, abs(error)));
            let (size, widest) =
                mean_and_difference::<F>(run.x, v.vector()).fold((zero(), zero()), largest);
            let rounding: RealOf<F> = from_f32(256.0 * run.f.agree(to_f32(size * epsilon())));
            if anywhere(run.f, gap == f32::INFINITY || widest > rounding) {
                return Err(ErrorKind::Damaged);
            }
        }
        Self::keep(run);
        Ok(())
    }
}
