//! Runs at any pace, with any watchers, and the registers that they take.

use super::Integrator;
use super::evolve::evolve;
use super::mistakes::Runs;
use crate::control::Accuracy;
use crate::error::{Error, Unsuited};
use crate::pace::{self, MethodOf, Pace, TermsOf};
use crate::program::{Chosen, Flag};
use crate::scheme::{Adaptive, Reversible, Scheme, SchemeChoice, steps_outside};
use crate::state::State;
use crate::stepper::{Method, interpolant};
use crate::traversal::scratch::{DenseChoice, DenseOutput, Requirements, Scratch};
use crate::traversal::{RealOf, System};
use crate::watch::Watch;
use core::marker::PhantomData;

/// How a run that did not fail came to an end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Finish {
    /// The run reached the end time.
    End,
    /// A watcher stopped it.
    Stopped,
}

#[inline(always)]
pub(crate) fn needs<S: Scheme, F: System, C: Pace<S, F>, W: Watch<RealOf<F>, F::Vector>>(
    chosen: Chosen,
) -> Result<Requirements, Unsuited> {
    if matches!(W::DENSE, DenseOutput::Always) && is_above_interpolant(chosen) {
        return Err(Unsuited::AboveInterpolant);
    }
    let plain = super::fixed_needs::<S, F>(chosen)?;
    if C::JUMPS && steps_outside::<S>(chosen).is_some() {
        return Err(Unsuited::StagesOutside);
    }
    let own = MethodOf::<C, S, F>::needs(chosen)?;
    // A look inside a step is a plain step, whose registers need not be among a trial's.
    let least = plain.work - plain.optional;
    let work = if W::LOOKS_BACK || S::FAMILY.is_some() { own.work.max(least) } else { own.work };
    let optional = if W::LOOKS_BACK { own.optional.min(work - least) } else { own.optional };
    let more = if MethodOf::<C, S, F>::KEEPS_PAST { 0 } else { plain.optional };
    let (work, optional) = (work + more, optional + more);
    Ok(Requirements { work, optional, past: own.past || W::KEEPS, probe: W::LOOKS_BACK, ..own })
}

#[inline(always)]
fn is_above_interpolant(chosen: Chosen) -> bool {
    chosen.is_some_and(|facts| facts.order > interpolant::ORDER)
}

pub(crate) type Sizes<C, S, F> = <MethodOf<C, S, F> as Method<S, F, TermsOf<C, S, F>>>::Sizes;

/// When the watchers `W` get an interpolant.
pub(crate) struct DenseFor<S, F, W>(PhantomData<(S, F, W)>);

impl<S: Scheme, F: System, W: Watch<RealOf<F>, F::Vector>> DenseChoice for DenseFor<S, F, W> {
    const DENSE: DenseOutput = match W::DENSE {
        DenseOutput::Always if F::Limited::ON => {
            panic!(
                "an interpolant would not keep the bounds of a limiter or a stage hook: leave out `watch::interpolated`"
            )
        }
        DenseOutput::Always if S::ORDER > interpolant::ORDER => {
            panic!(
                "an interpolant has order 10 at most, which is below this scheme's: leave out `watch::interpolated`"
            )
        }
        _ if F::TRAITS.flows || F::TRAITS.kicks => DenseOutput::Never,
        DenseOutput::IfSmall if !interpolant::suits::<S, F>() => DenseOutput::Never,
        other => other,
    };
}

impl<S, Given, F, X, P> Integrator<S, Given, X, P>
where
    S: SchemeChoice + Runs<Given, System = F>,
    F: System,
    X: State<F::Vector>,
    P: Scratch<X, F::Vector>,
{
    /// Runs to `end` with steps chosen by their error, from a checkpoint.
    ///
    /// A trial step that is not finite is tried again, shorter. The checkpoint is one more
    /// register: on the stack for an array, and otherwise allocated at the first call (or by
    /// [`reserve`](Self::reserve)) and kept. A tiled form then holds two states, with any scheme.
    ///
    /// # Errors
    ///
    /// After any failure, the state is the last accepted one, at the time reached.
    pub fn adapt<How>(
        &mut self,
        end: RealOf<F>,
        accuracy: impl Accuracy<RealOf<F>, How>,
    ) -> Result<(), Error<F::Error>>
    where
        S::Scheme: Adaptive,
    {
        self.drive(end, pace::adaptive(accuracy), ()).map(|_| ())
    }

    /// Runs to `end` with steps chosen by their error, in the scheme's own two registers.
    ///
    /// A rejected step is undone by running it backwards, which costs up to a step's evaluations.
    /// The right-hand side must therefore give the same value for the same arguments. Two more
    /// evaluations probe it at the start of a call, and before a step that is much longer than the last.
    ///
    /// On a tiled form with a single [`Tolerance`](crate::Tolerance) this is [`adapt`](Self::adapt),
    /// which holds two states there.
    ///
    /// # Errors
    ///
    /// [`Damaged`](crate::ErrorKind::Damaged) if a NaN got into a register, or the two did not come back
    /// equal to within the tolerance. The state is then lost, as it is when f fails after writing part of
    /// a register. Other errors leave the last accepted state.
    pub fn adapt_in_place<How>(
        &mut self,
        end: RealOf<F>,
        accuracy: impl Accuracy<RealOf<F>, How>,
    ) -> Result<(), Error<F::Error>>
    where
        S::Scheme: Reversible,
    {
        self.drive(end, pace::in_place(accuracy), ()).map(|_| ())
    }

    /// Runs to `end` at a [`pace`](mod@pace), under the eyes of a [`watch`](crate::watch).
    ///
    /// ```
    /// use dsplit::{Finish, Integrator, pace, rhs, schemes::BlanesMoan4, watch};
    ///
    /// let fall = rhs::returning(|_t: f64, x: &[f64; 2]| [x[1], -2.0]);
    /// let mut run = Integrator::new(BlanesMoan4, fall, 0.0, [4.0, 0.0]);
    /// let ground = watch::event(|_t: f64, x: &[f64; 2]| x[0]);
    /// assert_eq!(run.drive(10.0, pace::fixed(0.3), ground)?, Finish::Stopped);
    /// assert!((run.time() - 2.0).abs() < 1e-14);
    /// # Ok::<(), dsplit::Error>(())
    /// ```
    ///
    /// If a watcher can stop the run, `end` may be infinite.
    ///
    /// # Errors
    ///
    /// Those of the method that the pace stands for, a sample time that is out of order, and an event
    /// that turns NaN or piles up. With samples or events, a step that fails leaves the state before it.
    pub fn drive<C: Pace<S::Scheme, F>, W: Watch<RealOf<F>, F::Vector>>(
        &mut self,
        end: RealOf<F>,
        pace: C,
        mut watch: W,
    ) -> Result<Finish, Error<F::Error>> {
        self.running::<Sizes<C, S::Scheme, F>, DenseFor<S::Scheme, F, W>, _>(
            needs::<S::Scheme, F, C, W>(self.scheme.chosen()),
            #[inline(always)]
            |stepper| {
                if is_above_interpolant(stepper.vectors.chosen) {
                    stepper.vectors.nodes = &mut [];
                }
                evolve(stepper, pace, &mut watch, end)
            },
        )
    }

    /// How [`advance`](Self::advance) will make its steps: the tiles, the memory, and any reason that it leaves the fast path.
    ///
    /// ```
    /// use dsplit::{Edge, Integrator, Traversal, rhs, schemes::Rk4};
    ///
    /// let heat = rhs::stencil(Edge::Mirrored, |_t: f64, _i: usize, w: &[f64; 3]| w[0] - 2.0 * w[1] + w[2]);
    /// let plan = Integrator::new(Rk4, heat, 0.0, vec![0.0; 1_000_000]).plan()?;
    /// assert!(plan.traversal == Traversal::Tiled && plan.states < 1.1 && plan.detours.is_empty());
    /// println!("{plan}");
    /// # Ok::<(), dsplit::Error>(())
    /// ```
    ///
    /// It changes nothing, but runs a tiled form's kernels on some cells for a few milliseconds, to [time them](crate::Plan::vectorised).
    /// Call it in the pool that will run the steps. With MPI it is collective.
    ///
    /// # Errors
    ///
    /// Any mistake in the set-up that a step would report.
    #[cfg(feature = "alloc")]
    pub fn plan(&mut self) -> Result<crate::Plan, Error<F::Error>> {
        self.plan_for(&pace::fixed(num_traits::zero()), &())
    }

    /// The [`plan`](Self::plan) of [`drive`](Self::drive) with this pace and watch. It makes the registers that they need.
    ///
    /// A stabilised method is planned for its stages if those or a radius and a fixed step are given, and otherwise for its fewest.
    ///
    /// # Errors
    ///
    /// As for [`plan`](Self::plan).
    #[cfg(feature = "alloc")]
    pub fn plan_for<C: Pace<S::Scheme, F>, W: Watch<RealOf<F>, F::Vector>>(
        &mut self,
        pace: &C,
        _watch: &W,
    ) -> Result<crate::Plan, Error<F::Error>> {
        use crate::traversal::Steps;
        let chosen = self.scheme.chosen();
        self.running::<Sizes<C, S::Scheme, F>, DenseFor<S::Scheme, F, W>, _>(
            needs::<S::Scheme, F, C, W>(chosen),
            |stepper| {
                let rule = stepper.rule;
                if let (Some(family), crate::scheme::family::Stages::Radius(radius), Some(h)) =
                    (S::Scheme::FAMILY, rule, pace.size())
                {
                    let stages = family.covering(radius * crate::scalar::to_f64(h).abs());
                    stepper.vectors.set_stages::<S::Scheme, F>(stages.unwrap_or(chosen.stages));
                }
                let chosen = stepper.vectors.chosen;
                let own = MethodOf::<C, S::Scheme, F>::needs(chosen)
                    .map_err(crate::ErrorKind::Unsuited)?;
                let steps = match () {
                    () if MethodOf::<C, S::Scheme, F>::is_plain(chosen) => {
                        Steps::Fixed { watched: W::EACH_STEP }
                    }
                    () if MethodOf::<C, S::Scheme, F>::FORESEEN => Steps::Foreseen,
                    () => Steps::Other,
                };
                Ok(stepper.plan(
                    &MethodOf::<C, S::Scheme, F>::program(chosen),
                    own,
                    steps,
                    W::WATCHES,
                ))
            },
        )
    }

    /// Allocates now whatever [`drive`](Self::drive) would with this pace and watch.
    ///
    /// Call it in the pool that will run the steps. With MPI it is collective.
    pub fn reserve<C: Pace<S::Scheme, F>, W: Watch<RealOf<F>, F::Vector>>(
        &mut self,
        _pace: &C,
        _watch: &W,
    ) {
        let chosen = self.scheme.chosen();
        if let Ok(needs) = needs::<S::Scheme, F, C, W>(chosen) {
            self.reserve_for::<Sizes<C, S::Scheme, F>, DenseFor<S::Scheme, F, W>>(
                &MethodOf::<C, S::Scheme, F>::program(chosen),
                needs,
                true,
            );
        }
    }
}
