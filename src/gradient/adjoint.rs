//! Setting a gradient up, and asking for it.

#![expect(clippy::type_complexity, reason = "an `Adjoint` holds the type of each closure")]

use super::closures::{Closures, Hooked, NONE};
use super::reverse::Reverse;
#[cfg(feature = "alloc")]
use super::storage::{Budget, Heap};
use super::storage::{Buffer, Storage};
use super::sweep::Sweep;
use super::whole::Given;
use super::{Gradient, Plan, Progress};
use crate::error::{Error, ErrorKind};
use crate::form::{Fallible, Form};
use crate::integrator::drive::{Sizes, needs};
use crate::integrator::mistakes::Runs;
use crate::pace::Pace;
use crate::scalar::Element;
use crate::state::{State, Vector};
use crate::traversal::{RealOf, System};
use crate::{Integrator, SchemeChoice, Scratch};
use core::ops::ControlFlow;

/// A gradient that is being set up. Give it memory and a loss, and then call [`gradient`](Self::gradient).
///
/// `Run` is the integrator, `T` takes its reverse steps, `B` is the memory, and `L` holds the closures.
#[must_use]
pub struct Adjoint<'r, Run, T, B = (), L = Closures> {
    run: &'r mut Run,
    reverse: T,
    storage: B,
    closures: L,
}

impl<S, Named, F, X, P> Integrator<S, Named, X, P>
where
    S: SchemeChoice + Runs<Named, System = F>,
    F: System,
    X: State<F::Vector>,
    P: Scratch<X, F::Vector>,
{
    /// Starts to set up the gradient of a simulation, whose kernels are [`differentiable`](crate::rhs::Draft::differentiable) or have been [`transposed`](crate::rhs::Tiled::transposed).
    ///
    /// The [module](crate::gradient) has an example.
    #[cfg(feature = "std")]
    pub fn adjoint<W: super::Float>(&mut self) -> Adjoint<'_, Self, super::tiles::Own<F, W>>
    where
        F: super::Differentiable<W>,
    {
        Adjoint { run: self, reverse: Default::default(), storage: (), closures: NONE }
    }

    /// Starts to set up the gradient of any right-hand side, given the product of a vector with its Jacobian.
    ///
    /// `transpose(t, x, w, by_state, by_parameters)` writes the derivatives of `w · f(t, x)` with respect to `x` and to the parameters. Both start as zeros.
    /// `parameters` gives only the shape of the second, and is `[0.0; 0]` if there are none. A complex number counts as its two real parts.
    ///
    /// ```
    /// use dsplit::{Integrator, gradient::Buffer, pace, rhs, schemes::Rk4};
    ///
    /// let rate = 0.5;
    /// let decay = rhs::returning(|_t: f64, x: &[f64; 1]| [-rate * x[0]]);
    /// let mut run = Integrator::new(Rk4, decay, 0.0, [3.0]);
    /// let found = run
    ///     .adjoint_by([0.0], |_t, x, w, by_state, by_rate| (by_state[0], by_rate[0]) = (-rate * w[0], -x[0] * w[0]))
    ///     .within(&mut Buffer::<_, 12>::new([0.0]))
    ///     .loss(|x, slope| (slope[0] = 1.0, x[0]).1)
    ///     .gradient(2.0, pace::fixed(0.01))?;
    /// assert!((found.parameters[0] + 2.0 * 3.0 * (-1.0_f64).exp()).abs() < 1e-9);
    /// # Ok::<(), dsplit::Error>(())
    /// ```
    pub fn adjoint_by<Q, T>(
        &mut self,
        parameters: Q,
        transpose: T,
    ) -> Adjoint<'_, Self, Given<T, Q>>
    where
        Q: Vector<Element: Element<<F as Form>::Weight>> + Clone,
        T: FnMut(F::Time, &F::Vector, &F::Vector, &mut F::Vector, &mut Q),
    {
        Adjoint {
            run: self,
            reverse: Given::new(transpose, parameters),
            storage: (),
            closures: NONE,
        }
    }
}

#[cfg(feature = "alloc")]
impl<'r, S, Named, F, X, P, T: Reverse<F>, L> Adjoint<'r, Integrator<S, Named, X, P>, T, (), L>
where
    S: SchemeChoice + Runs<Named, System = F>,
    F: System,
    X: State<F::Vector>,
    P: Scratch<X, F::Vector>,
    X: crate::Replicate<F::Vector, Register: Clone>,
{
    fn on_heap(
        self,
        budget: Budget,
    ) -> Adjoint<'r, Integrator<S, Named, X, P>, T, Heap<X::Register, RealOf<F>>, L> {
        let Self { run, reverse, closures, .. } = self;
        Adjoint { storage: Heap::new(budget, run.x.register()), run, reverse, closures }
    }

    /// Holds up to so many snapshots of the state, and repeats the fewest steps that they allow. One of them is the first state.
    ///
    /// With 0, kicks and drifts that have no damping and no layer are run backwards, and no step is repeated. A copy of the first state is still held, to check the return.
    pub fn snapshots(
        self,
        count: usize,
    ) -> Adjoint<'r, Integrator<S, Named, X, P>, T, Heap<X::Register, RealOf<F>>, L> {
        self.on_heap(Budget::Snapshots(count))
    }

    /// Holds as many snapshots as keep the call within so many bytes, besides the run itself. On MPI ranks, that is for each.
    pub fn bytes(
        self,
        bytes: usize,
    ) -> Adjoint<'r, Integrator<S, Named, X, P>, T, Heap<X::Register, RealOf<F>>, L> {
        self.on_heap(Budget::Bytes(bytes))
    }

    /// Holds the transposes against differences of f, over one step of `h` from the present state. Take a state and a step like those of the run.
    ///
    /// It checks the products with respect to the state, and to a simulation's coefficients. It cannot move a parameter that a closure holds.
    ///
    /// # Errors
    ///
    /// [`Obstacle::WrongTranspose`](crate::Obstacle::WrongTranspose) if they differ by more than 1e-6, or 1e-2 in `f32`. So they may where f has a kink at this very state.
    pub fn check(self, h: RealOf<F>) -> Result<(), Error<F::Error>>
    where
        L: Hooked<F::Vector, RealOf<F>, T::Cell>,
    {
        self.snapshots(1).sweep::<crate::pace::Fixed<RealOf<F>>, _>(|sweep| sweep.check(h))
    }
}

impl<'r, S, Named, F, X, P, T: Reverse<F>, L> Adjoint<'r, Integrator<S, Named, X, P>, T, (), L>
where
    S: SchemeChoice + Runs<Named, System = F>,
    F: System,
    X: State<F::Vector>,
    P: Scratch<X, F::Vector>,
{
    /// Keeps all its states in a buffer, and so needs no heap.
    pub fn within<R, const STATES: usize, const STEPS: usize>(
        self,
        buffer: &mut Buffer<R, STATES, STEPS, RealOf<F>>,
    ) -> Adjoint<'r, Integrator<S, Named, X, P>, T, &mut Buffer<R, STATES, STEPS, RealOf<F>>, L>
    {
        Adjoint { run: self.run, reverse: self.reverse, storage: buffer, closures: self.closures }
    }
}

impl<'r, S, Named, F, X, P, T: Reverse<F>, M, A, B, C, G>
    Adjoint<'r, Integrator<S, Named, X, P>, T, M, Closures<A, B, C, G>>
where
    S: SchemeChoice + Runs<Named, System = F>,
    F: System,
    X: State<F::Vector>,
    P: Scratch<X, F::Vector>,
{
    fn with<L>(
        self,
        change: impl FnOnce(Closures<A, B, C, G>) -> L,
    ) -> Adjoint<'r, Integrator<S, Named, X, P>, T, M, L> {
        Adjoint {
            run: self.run,
            reverse: self.reverse,
            storage: self.storage,
            closures: change(self.closures),
        }
    }

    /// For `dsplit-dynamic`, which knows only at run time what losses there are.
    #[cfg(feature = "foreign")]
    #[doc(hidden)]
    pub fn __hooked<L>(self, hooks: L) -> Adjoint<'r, Integrator<S, Named, X, P>, T, M, L> {
        self.with(|_| hooks)
    }

    /// Sets the loss of the last state. `loss(x, slope)` returns it, and writes its derivative to `slope`, which starts as zeros.
    ///
    /// The three kinds of loss add up. On MPI ranks, each rank returns the share of its own cells.
    pub fn loss<K>(
        self,
        loss: K,
    ) -> Adjoint<'r, Integrator<S, Named, X, P>, T, M, Closures<(K,), B, C, G>>
    where
        K: FnMut(&F::Vector, &mut F::Vector) -> f64,
    {
        self.with(|Closures(_, b, c, g)| Closures((loss,), b, c, g))
    }

    /// Sets the loss of the states at some `times`, in increasing order. Steps land on them. `loss(t, x, slope)` is as for [`loss`](Self::loss).
    ///
    /// It is called on the way back, so the last time comes first.
    pub fn loss_at<Times, K>(
        self,
        times: Times,
        loss: K,
    ) -> Adjoint<'r, Integrator<S, Named, X, P>, T, M, Closures<A, (Times, K), C, G>>
    where
        Times: AsRef<[RealOf<F>]>,
        K: FnMut(RealOf<F>, &F::Vector, &mut F::Vector) -> f64,
    {
        self.with(|Closures(a, _, c, g)| Closures(a, (times, loss), c, g))
    }

    /// Sets the loss of a simulation's receivers. `loss(times, cells, slopes)` returns it, and writes its derivative with respect to each of the cells.
    ///
    /// The times are the start and the end of each step, as in a [`Trace`](crate::rhs::Trace). The cells are all receivers at the first time, then all at
    /// the second, and so on. The slopes start as zeros. On MPI ranks, every rank is shown all of them, and returns the whole loss.
    pub fn loss_of_trace<K>(
        self,
        loss: K,
    ) -> Adjoint<'r, Integrator<S, Named, X, P>, T, M, Closures<A, B, (K,), G>>
    where
        K: FnMut(&[f64], &[T::Cell], &mut [T::Cell]) -> f64,
    {
        self.with(|Closures(a, b, _, g)| Closures(a, b, (loss,), g))
    }

    /// Calls `report` after each step, or after each few that share a pass over memory. It stops the call by returning `Break`.
    pub fn progress<K>(
        self,
        report: K,
    ) -> Adjoint<'r, Integrator<S, Named, X, P>, T, M, Closures<A, B, C, (K,)>>
    where
        K: FnMut(Progress) -> ControlFlow<()>,
    {
        self.with(|Closures(a, b, c, _)| Closures(a, b, c, (report,)))
    }
}

impl<'r, S, Named, F, X, P, T: Reverse<F>, B, L> Adjoint<'r, Integrator<S, Named, X, P>, T, B, L>
where
    S: SchemeChoice + Runs<Named, System = F>,
    F: System,
    X: State<F::Vector>,
    P: Scratch<X, F::Vector>,
    B: Storage<F::Vector, RealOf<F>>,
    L: Hooked<F::Vector, RealOf<F>, T::Cell>,
{
    /// Runs `body` on a sweep at the pace `C`.
    fn sweep<C: Pace<S::Scheme, F>, O>(
        &mut self,
        body: impl FnOnce(&mut Sweep<'_, '_, S::Scheme, F, P::Register, T, B>) -> Fallible<F, O>,
    ) -> Result<O, Error<F::Error>> {
        let Self { run, reverse, storage, closures } = self;
        let (needs, mut reached) = (needs::<S::Scheme, F, C, ()>(run.scheme.chosen()), None);
        let outcome = run.running::<Sizes<C, S::Scheme, F>, (), _>(needs, |stepper| {
            Sweep::around::<C, O>(stepper, (reverse, storage), closures.hooks(), |sweep| {
                body(sweep).inspect_err(|_| reached = Some(sweep.stepper.now()))
            })
        });
        // The run is back at its start, and the error tells how far it had come.
        outcome.map_err(|error| match reached {
            Some(time) => error.into_kind().at(time),
            None => error,
        })
    }

    /// Gives the loss of a run from the present state to `end`, and its exact gradient. The run itself is left as it was.
    ///
    /// It is the gradient of the steps that were taken. Their sizes count as constants, also where error control or the CFL pace has chosen them.
    ///
    /// # Errors
    ///
    /// [`NoGradient`](ErrorKind::NoGradient) names what cannot be differentiated, before any step. The others are those of
    /// [`drive`](Integrator::drive). After any of them, the run is as it was.
    pub fn gradient<C: Pace<S::Scheme, F>>(
        mut self,
        end: RealOf<F>,
        pace: C,
    ) -> Result<Gradient<B::Register, T::Parameters>, Error<F::Error>> {
        let ((loss, parameters), [forward_steps, steps]) =
            self.sweep::<C, _>(|sweep| Ok((sweep.gradient(pace, end)?, sweep.taken)))?;
        let state = self.storage.result().ok_or_else(|| ErrorKind::Damaged.at(end))?;
        Ok(Gradient { loss, state, parameters, steps, forward_steps })
    }

    /// What [`gradient`](Self::gradient) will take. It times three steps in each direction, and holds only one snapshot for that.
    ///
    /// # Errors
    ///
    /// Any mistake in the set-up that the gradient would report.
    pub fn plan<C: Pace<S::Scheme, F>>(
        &mut self,
        end: RealOf<F>,
        pace: C,
    ) -> Result<Plan, Error<F::Error>> {
        self.sweep::<C, _>(|sweep| sweep.plan(pace, end))
    }
}
