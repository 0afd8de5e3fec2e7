//! The general time loop: any pace, with any watchers.

use super::mistakes::Runs;
use super::taken::Taken;
use super::{Integrator, interpolant};
use crate::error::{Error, Unsuited};
use crate::form::Fallible;
use crate::pace::clock::Clock;
use crate::pace::control::Accuracy;
use crate::pace::landmark::Landmark;
use crate::pace::leg::Leg;
use crate::pace::progress::{Progress, Seen};
use crate::pace::run::{Run, Slope};
use crate::pace::{self, News, Pace, Pacer};
use crate::program::{Chosen, Flag};
use crate::scheme::{Adaptive, Reversible, Scheme, SchemeChoice};
use crate::state::State;
use crate::traversal::scratch::{Needs, Scratch, Wish, Wishes};
use crate::traversal::{RealOf, System};
use crate::watch::{Effect, Outset, Span, Watch};
use core::marker::PhantomData;

/// How a run that did not fail came to an end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Finish {
    /// It reached the end time.
    End,
    /// A watcher stopped it.
    Stopped,
}

#[inline(always)]
pub(crate) fn needs<S: Scheme, F: System, C: Pace<S, F>, W: Watch<RealOf<F>, F::Vector>>(
    chosen: Chosen,
) -> Result<Needs, Unsuited> {
    if matches!(W::WISH, Wish::Always) && is_above_interpolant(chosen) {
        return Err(Unsuited::AboveInterpolant);
    }
    let (plain, own) = (super::fixed_needs::<S, F>(chosen)?, C::needs(chosen)?);
    // A look inside a step is a plain step, whose registers need not be among a trial's.
    let work = if W::LOOKS_BACK { own.work.max(plain.work) } else { own.work };
    Ok(Needs { work, past: own.past || W::LOOKS_BACK, probe: W::LOOKS_BACK, ..own })
}

#[inline(always)]
fn is_above_interpolant(chosen: Chosen) -> bool {
    chosen.is_some_and(|facts| facts.order > interpolant::ORDER)
}

/// When the watchers `W` get an interpolant.
pub(crate) struct Wanted<S, F, W>(PhantomData<(S, F, W)>);

impl<S: Scheme, F: System, W: Watch<RealOf<F>, F::Vector>> Wishes for Wanted<S, F, W> {
    const WISH: Wish = match W::WISH {
        Wish::Always if F::Limited::ON => {
            panic!(
                "an interpolant would not keep the bounds of a limiter or a stage hook: leave out `watch::interpolated`"
            )
        }
        Wish::Always if S::ORDER > interpolant::ORDER => {
            panic!(
                "an interpolant has order 10 at most, which is below this scheme's: leave out `watch::interpolated`"
            )
        }
        Wish::IfSmall if F::TILED || F::Limited::ON || S::ORDER > interpolant::ORDER => Wish::Never,
        wish => wish,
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
        self.running::<C::Sizes, Wanted<S::Scheme, F, W>, _>(
            needs::<S::Scheme, F, C, W>(self.scheme.chosen()),
            #[inline(always)]
            |run| {
                if is_above_interpolant(run.spares.chosen) {
                    run.spares.nodes = &mut [];
                }
                let call = [run.now(), end];
                run.leg = Leg::new(run.now(), end, W::ACTIVE)?;
                let mut pacer = pace.begin(run)?;
                begin(run, &mut watch);
                while !pacer.is_done() {
                    if watched::<S::Scheme, F, _, C, W>(run, &mut pacer, &mut watch, call)? {
                        return Ok(Finish::Stopped);
                    }
                }
                Ok(Finish::End)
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
            self.reserve_for::<C::Sizes, Wanted<S::Scheme, F, W>>(&C::program(chosen), needs, true);
        }
    }
}

/// Shows the watchers a state that no step has made.
#[inline(always)]
pub(crate) fn begin<S: Scheme, F: System, R: State<F::Vector>>(
    run: &mut Run<'_, S, F, R>,
    watch: &mut impl Watch<RealOf<F>, F::Vector>,
) {
    run.settle();
    let outset = Outset { first: run.progress.stats.steps == 0, landmark: run.progress.landmark };
    watch.begin(run.now(), run.x, &outset);
}

/// Takes one step, and reviews it. Returns whether to stop.
#[inline(always)]
fn watched<
    S: Scheme,
    F: System,
    R: State<F::Vector>,
    C: Pace<S, F>,
    W: Watch<RealOf<F>, F::Vector>,
>(
    run: &mut Run<'_, S, F, R>,
    pacer: &mut C::Pacer,
    watch: &mut W,
    call: [RealOf<F>; 2],
) -> Fallible<F, bool> {
    let before = (run.progress.clock, run.progress.stats.steps);
    let remembers = W::LOOKS_BACK && !C::KEEPS_PAST;
    if remembers {
        run.remember();
    }
    pacer.step(run).inspect_err(|_| {
        if remembers {
            run.recall()
        }
    })?;
    review(run, |news, progress| pacer.hear(news, progress), watch, call, before)
}

/// Cuts the step that began with this clock and count at the first event, and lets the watchers see and act.
/// Returns whether to stop.
#[inline(always)]
pub(crate) fn review<S: Scheme, F: System, R: State<F::Vector>, W: Watch<RealOf<F>, F::Vector>>(
    run: &mut Run<'_, S, F, R>,
    hear: impl FnOnce(News, &mut Progress<RealOf<F>>),
    watch: &mut W,
    call: [RealOf<F>; 2],
    (clock, steps): (Clock<RealOf<F>>, u64),
) -> Fallible<F, bool> {
    let (mut step, mut cut) =
        (Taken::<S, F, R, Wanted<S, F, W>>::new(run, clock.time(), call), false);
    let mut shorten = || -> Fallible<F> {
        while let Some(end) = watch.cut(&mut step)?.filter(|&end| end != step.end()) {
            step.shorten(end)?;
            cut = true;
        }
        Ok(())
    };
    if let (true, Err(failure)) = (W::LOOKS_BACK, shorten()) {
        // Nobody knows what crossings the step holds, so it does not stand.
        run.recall();
        (run.progress.clock, run.progress.stats.steps) = (clock, steps);
        return Err(failure);
    }
    let (busy, mut effect) = (step.looks > 32, Effect::NONE);
    step.run.settle();
    step.run.record();
    watch.see(&mut step, &mut effect);
    watch.act(run.now(), run.x, &mut effect);

    let Effect { stop, changed, landmark, crowded, failure } = effect;
    let mut news = [stop, busy, crowded, failure.is_some()].map(u64::from);
    if const { F::SPREAD && (W::ACTIVE || W::LOOKS_BACK) } {
        run.f.most(&mut news);
    }
    let [stop, busy, crowded, failed] = news.map(|flag| flag > 0);
    hear(News { cut, busy, changed }, run.progress);
    if let Some(landmark) = landmark {
        run.progress.landmark = Some(Landmark { crowded, disturbed: changed, ..landmark });
    }
    if changed {
        (run.slope, run.progress.seen) = (Slope::Unknown, Seen::Nothing);
        run.drop_carry();
        begin(run, watch);
    }
    if failed {
        run.f.share(failure.map_or(Ok(()), Err))?;
    }
    Ok(W::ACTIVE && stop)
}
