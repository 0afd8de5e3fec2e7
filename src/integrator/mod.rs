//! The integrator: its construction, and fixed steps.

pub(crate) mod bare;
pub(crate) mod boxed;
mod contents;
pub(crate) mod drive;
mod duration;
pub(crate) mod evolve;
pub(crate) mod flows;
mod last_step;
pub(crate) mod mistakes;
#[cfg(feature = "alloc")]
pub(crate) mod split;

use crate::error::{Error, ErrorKind, Unsuited};
use crate::form::Fallible;
use crate::pace::fixed::Unwatched;
use crate::pace::schedule::check_step;
use crate::program::{Chosen, DynProgram, Interval, Program, Size, weight};
use crate::progress::{InCall, Progress};
use crate::scalar::{Element, Time, is_finite};
use crate::scheme::{Scheme, SchemeChoice, Step, steps_outside};
use crate::state::{Replicate, State, Vector};
use crate::stepper::{Stepper, stages::is_incremental};
use crate::traversal::scratch::{DenseChoice, Owned, Requirements, Scratch, WorkVectors};
use crate::traversal::{Execute, RealOf, System, Traverse, Watchdog, memory, refuse_split};
use core::convert::Infallible;
use mistakes::{Checked, Paired, Runs};

/// A scheme `S` applied to a right-hand side `F`, from a state `X`.
///
/// ```
/// use dsplit::{Integrator, rhs, schemes::CarpenterKennedy4};
///
/// let f = rhs::pointwise(|_t: f32, x: &[f32], i: usize| -x[i]);
/// let mut run = Integrator::new(CarpenterKennedy4, f, 0.0, [1.0; 8]);
/// run.advance(1.0, 0.1)?;
/// assert_eq!((run.time(), run.stats().steps), (1.0, 10));
/// # Ok::<(), dsplit::Error>(())
/// ```
pub struct Integrator<
    S: Runs<F>,
    F,
    X,
    P = Owned<<X as Replicate<<F as System>::Vector>>::Register>,
> {
    f: S::System,
    pub(crate) x: X,
    scratch: P,
    progress: Progress<RealOf<S::System>>,
    pub(crate) scheme: S,
}

/// The registers of a scheme with these sizes, where they are on the stack.
type Work<Sizes, F, R> = <Sizes as Size>::Work<R, <F as Traverse>::Limited>;

pub(crate) type StepSizes<S> = <<S as SchemeChoice>::Scheme as Scheme>::StepSizes;

/// Whether the weights of `F` suit its numbers. It does not compile unless they suit the scheme `S`.
const fn suits<S: Scheme, F: System>() -> bool {
    weight::check::<F::Weight>(S::FACTS.complex);
    if S::KNOWN && S::FACTS.flows.is_none() {
        refuse_split::<F>(
            "a split right-hand side needs a splitting, such as `Strang2`: each part has its own scheme",
        );
    }
    !<<F::Vector as Vector>::Element as Element<F::Weight>>::MIXED
}

#[inline(always)]
fn fixed_needs<S: Scheme, F: System>(chosen: Chosen) -> Result<Requirements, Unsuited> {
    if chosen.is_some_and(|facts| facts.complex && !F::Weight::COMPLEX) {
        return Err(Unsuited::Complex);
    }
    let needs = Requirements::step::<S, F>(chosen);
    if const { S::FAMILY.is_some() } {
        let least = if chosen.estimates && !F::TRAITS.radius { 2 } else { 0 };
        let optional = usize::from(is_incremental::<S, F>() && needs.work > 2);
        return Ok(Requirements { work: needs.work.max(least) + optional, optional, ..needs });
    }
    Ok(needs)
}

/// The registers, once the right-hand side has accepted them and the state.
#[inline(always)]
fn checked<'a, S: Scheme, F: System, R>(
    f: &mut F,
    x: &F::Vector,
    vectors: Fallible<F, WorkVectors<'a, R, F::Vector>>,
    chosen: Chosen,
) -> Fallible<F, WorkVectors<'a, R, F::Vector>> {
    match vectors {
        Ok(vectors) => match f.check(x, Ok(())) {
            Ok(()) => match f.executor().choose::<S>(chosen) {
                Ok(()) => Ok(WorkVectors { chosen, ..vectors }),
                Err(reason) => Err(ErrorKind::Unsuited(reason)),
            },
            Err(error) => Err(error),
        },
        Err(error) => Err(refused(f, x, error)),
    }
}

/// The failure of a call that cannot start, once any other processes have heard of it too.
#[inline(always)]
fn refused<F: System>(f: &mut F, x: &F::Vector, error: ErrorKind<F::Error>) -> ErrorKind<F::Error> {
    f.check(x, Err(error)).err().unwrap_or(ErrorKind::Damaged)
}

impl<S: SchemeChoice, F: System, X: Replicate<F::Vector>> Integrator<S, F, X> {
    /// Starts from the state `x` at time `t`, and makes the registers that fixed steps need.
    pub fn new(scheme: S, f: F, t: RealOf<F>, x: X) -> Integrator<Paired<S, F, X>, F, X> {
        Self::assemble(scheme, f, t, x, Owned::EMPTY).prepared()
    }

    /// Like [`new`](Integrator::new), in a `const` context. Registers that need the heap are made at
    /// the first step, and an array needs none.
    ///
    /// ```
    /// use dsplit::{Integrator, rhs, schemes::BlanesMoan4};
    /// use std::sync::Mutex;
    ///
    /// type Cart = Integrator<BlanesMoan4, rhs::Driven<f32, [f32; 2], f32>, [f32; 2]>;
    /// static CART: Mutex<Cart> = Mutex::new(Cart::const_new(
    ///     BlanesMoan4,
    ///     rhs::driven(2.0, |_t, x, force| [x[1], *force]),
    ///     0.0,
    ///     [0.0; 2],
    /// ));
    ///
    /// let mut cart = CART.lock().unwrap();
    /// cart.step(3.0);
    /// assert!((cart.state()[0] - 9.0).abs() < 1e-5);
    /// ```
    pub const fn const_new(
        scheme: S,
        f: F,
        t: RealOf<F>,
        x: X,
    ) -> Integrator<Paired<S, F, X>, F, X> {
        Self::assemble(scheme, f, t, x, Owned::EMPTY)
    }
}

impl<S: SchemeChoice, F: System, X: State<F::Vector>, R: State<F::Vector>, const N: usize>
    Integrator<S, F, X, [R; N]>
{
    /// Like [`new`](Integrator::new), on registers that the caller provides.
    ///
    /// Fixed steps need `S::REGISTERS - 1` of them, in the shape of `x`. What they hold does not
    /// matter. A call that needs more than there are says how many in its error.
    ///
    /// ```
    /// use dsplit::{Integrator, rhs, schemes::BlanesMoan4};
    ///
    /// let mut memory = [1.0_f32; 16];
    /// let (x, v) = memory.split_at_mut(8);
    /// let f = rhs::pointwise(|_t: f32, x: &[f32], i: usize| -x[i]);
    /// Integrator::with_scratch(BlanesMoan4, f, 0.0, x, [v]).advance(1.0, 0.1)?;
    /// # Ok::<(), dsplit::Error>(())
    /// ```
    pub fn with_scratch(
        scheme: S,
        f: F,
        t: RealOf<F>,
        x: X,
        scratch: [R; N],
    ) -> Integrator<Checked<S, F>, F, X, [R; N]> {
        Self::assemble(scheme, f, t, x, scratch).prepared()
    }
}

impl<S, Given, F, X, P> Integrator<S, Given, X, P>
where
    S: SchemeChoice + Runs<Given, System = F>,
    F: System,
    X: State<F::Vector>,
    P: Scratch<X, F::Vector>,
{
    const fn assemble(scheme: S, f: F, t: RealOf<F>, x: X, scratch: P) -> Self {
        const { assert!(suits::<S::Scheme, F>(), "the state is `f32`, so take `t` as an `f32` too") };
        Self { f, x, scratch, progress: Progress::new(t, S::Scheme::FAMILY.is_some()), scheme }
    }

    #[inline(always)]
    pub(crate) fn fixed_needs(&self) -> Result<Requirements, Unsuited> {
        fixed_needs::<S::Scheme, F>(self.scheme.chosen())
    }

    fn prepared(mut self) -> Self {
        if let Ok(needs) = self.fixed_needs() {
            let program = Step::<S::Scheme, F::Limited>::erased(self.scheme.chosen());
            self.reserve_for::<StepSizes<S>, ()>(&program, needs, false);
        }
        self
    }

    #[inline(always)]
    fn reserve_for<Z: Size, D: DenseChoice>(
        &mut self,
        program: &DynProgram,
        needs: Requirements,
        asked: bool,
    ) {
        // Counting the threads would start the global pool, where the caller may mean to use another. A
        // grid that does not match its state is reported later, and must not size anything.
        // A failed allocation is ignored here, as the first step reports it.
        #[cfg(feature = "alloc")]
        if (asked || !(self.f.threads().are_several() || F::SPREAD))
            && self.f.check(self.x.vector(), Ok(())).is_ok()
            && (!F::TRAITS.kicks
                || self.f.executor().choose::<S::Scheme>(self.scheme.chosen()).is_ok())
        {
            self.f.executor().fusion(program);
            _ = self.f.executor().reserve(program);
            _ = needs.past.then(|| memory::reserve(&mut self.f));
        }
        #[cfg(not(feature = "alloc"))]
        let _ = (program, asked);
        self.scratch.lend::<Work<Z, F, P::Register>, D, Infallible, ()>(
            &mut self.x,
            needs,
            |_, _| (),
        );
    }

    /// Runs `body` with registers that have been checked.
    #[inline(always)]
    pub(crate) fn running<Z: Size, D: DenseChoice, O>(
        &mut self,
        needs: Result<Requirements, Unsuited>,
        body: impl FnOnce(&mut Stepper<'_, S::Scheme, F, P::Register>) -> Fallible<F, O>,
    ) -> Result<O, Error<F::Error>> {
        // Without optimisation, each `?` and each closure would be a call in every step.
        let needs = match needs {
            Ok(needs) => needs,
            Err(reason) => return Err(ErrorKind::Unsuited(reason).at(self.time())),
        };
        let (chosen, Self { f, x, scratch, progress, scheme }) = (self.scheme.chosen(), &mut *self);
        let (lost, mut was_outside, watchdog) = (progress.is_lost(), false, Watchdog::<F>::new());
        #[cfg(feature = "alloc")]
        let mut fault = None;
        let outcome = scratch.lend::<Work<Z, F, P::Register>, D, _, _>(
            x,
            needs,
            #[inline(always)]
            |x, vectors| {
                // A choice between this and the registers would keep those in memory, at the lowest level of optimisation.
                if lost {
                    return Err(refused(f, x, ErrorKind::Damaged));
                }
                let vectors = checked::<S::Scheme, F, _>(f, x, vectors, chosen)?;
                if const { F::TRAITS.remembers } && needs.past {
                    memory::reserve(f)?;
                }
                progress.in_call = InCall::new(true);
                let mut stepper = Stepper::new(f, x, vectors, progress);
                if const { S::Scheme::FAMILY.is_some() } {
                    stepper.rule = scheme.rule();
                }
                let outcome = match stepper.synchronise() {
                    Ok(()) => body(&mut stepper),
                    Err(failure) => Err(failure),
                };
                stepper.finish();
                #[cfg(feature = "alloc")]
                if const { F::TRAITS.parts.is_some() } {
                    fault = stepper.fault;
                }
                (stepper.progress.in_call, was_outside) = (InCall::NO, stepper.was_outside);
                outcome
            },
        );
        watchdog.disarm();
        let outside = if was_outside { steps_outside::<S::Scheme>(chosen) } else { None };
        match outcome {
            Ok(value) => Ok(value),
            #[cfg(feature = "alloc")]
            Err(kind @ ErrorKind::NotFinite) => {
                let spot =
                    fault.or_else(|| crate::stepper::fault::locate(&mut self.f, self.x.vector()));
                Err(kind.at(self.time()).outside(outside).found_at(spot))
            }
            Err(kind) => Err(kind.at(self.time()).outside(outside)),
        }
    }

    /// Takes exactly one step of `h`, forwards or backwards, and checks neither `h` nor the result.
    ///
    /// # Panics
    ///
    /// Where [`try_step`](Self::try_step) would report a mistake in the set-up, such as mismatched
    /// registers. That cannot happen to a state that is an array, seen as one. It also panics if an
    /// earlier call did, and the state has not been replaced since, or if a stabilised method finds no stages for the step.
    #[track_caller]
    pub fn step(&mut self, h: RealOf<F>)
    where
        F: System<Error = Infallible>,
    {
        // Nothing is checked here, and that goes for an earlier failure too.
        self.progress.damaged = false;
        let outcome = self.running::<StepSizes<S>, (), _>(
            self.fixed_needs(),
            #[inline(always)]
            |stepper| {
                if !stepper.progress.clock.has_room(h) {
                    return Err(ErrorKind::Scalar);
                }
                stepper.settle()?;
                let step = Interval::new(stepper.progress.clock.start(h), h);
                if const { S::Scheme::FAMILY.is_some() } {
                    stepper.fit_stages(h)?;
                    stepper.checked_step(step, |stepper| stepper.plain(step))?;
                } else {
                    stepper.execute::<Step<S::Scheme, F::Limited>>(step)?;
                }
                stepper.progress.clock.tick();
                stepper.accept(stepper.progress.clock);
                stepper.end_call();
                Ok(())
            },
        );
        if let Err(error) = outcome {
            panic!("{error}");
        }
    }

    /// Takes exactly one step of `h`, forwards or backwards.
    ///
    /// # Errors
    ///
    /// As for [`advance`](Self::advance).
    pub fn try_step(&mut self, h: RealOf<F>) -> Result<(), Error<F::Error>> {
        self.running::<StepSizes<S>, (), _>(
            self.fixed_needs(),
            #[inline(always)]
            |stepper| {
                check_step(h)?;
                let mut after = stepper.progress.clock;
                if !after.has_room(h) {
                    return Err(ErrorKind::Scalar);
                }
                let t = after.start(h);
                if !is_finite(t + h - t) {
                    return Err(ErrorKind::InvalidTime);
                }
                after.tick();
                stepper.settle()?;
                stepper.fit_stages(h)?;
                let step = Interval::new(t, h);
                if const { S::Scheme::FAMILY.is_some() } {
                    stepper.checked_step(step, |stepper| stepper.plain(step))?.or_fail()?;
                } else {
                    stepper.plain(step)?.or_fail()?;
                }
                stepper.accept(after);
                stepper.end_call();
                Ok(())
            },
        )
    }

    /// Takes steps of size `h` towards `end`, in either direction, and lands on it exactly.
    ///
    /// The sign of `h` does not matter. The last step is shortened to fit, or stretched by up to
    /// 1/4096 in place of a sliver.
    ///
    /// A processed scheme pays for its processors once in the call, and again for a shortened step. It pays in every
    /// step that something else looks at: under a limiter, with receivers or totals, and in any other method.
    ///
    /// # Errors
    ///
    /// A bad `h` or `end`, or mismatched registers, change nothing. If the state stops being finite
    /// or the right-hand side fails, the time stays at the start of that step, but the state is
    /// lost: two registers leave no room for a copy.
    pub fn advance(&mut self, end: RealOf<F>, h: RealOf<F>) -> Result<(), Error<F::Error>> {
        self.running::<StepSizes<S>, (), _>(self.fixed_needs(), |stepper| {
            check_step(h)?;
            evolve::evolve(stepper, Unwatched(h), &mut (), end).map(|_| ())
        })
    }
}
