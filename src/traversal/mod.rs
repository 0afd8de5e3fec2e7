//! How a program crosses memory: in sweeps, or a tile at a time, on threads and on ranks.

#[macro_use]
mod wrapper;

mod agree;
#[cfg(feature = "alloc")]
pub(crate) mod cell;
pub(crate) mod compact;
pub(crate) mod exact;
mod execute;
mod frame;
pub(crate) mod hooked;
#[cfg(feature = "alloc")]
pub(crate) mod lanes;
pub(crate) mod largest;
#[cfg(feature = "alloc")]
mod linear;
pub(crate) mod memory;
#[cfg(feature = "mpi")]
pub(crate) mod mpi;
#[cfg(feature = "alloc")]
pub(crate) mod ranks;
pub(crate) mod release;
pub(crate) mod scratch;
#[cfg(feature = "alloc")]
pub(crate) mod section;
pub(crate) mod step_limits;
mod sweep;
pub(crate) mod threads;
pub(crate) mod tiled;
mod traits;

#[cfg(feature = "output")]
pub(crate) use agree::RankGroup;
pub(crate) use agree::{Agree, Partition, Watchdog, any_rank, place};
pub(crate) use execute::{Estimates, Execute, FUSED};
#[cfg(feature = "alloc")]
pub(crate) use execute::{Steps, Survey, Surveyed};
pub(crate) use frame::Frame;
#[cfg(feature = "alloc")]
pub(crate) use sweep::is_blocked;
pub(crate) use sweep::sweep;
pub(crate) use traits::{Kind, Speeds, Status, Traits, refuse_split};

use crate::form::driven::Driven;
use crate::form::{Fallible, Form, Swept};
use crate::program::{Interval, Off, Switch};
use crate::scalar::{Element, Time};
use crate::state::Vector;
use threads::Threads;

/// Whatever an [`Integrator`](crate::Integrator) takes as its right-hand side. Every [`Rhs`](crate::rhs::Rhs) is one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a right-hand side",
    label = "needs one of the forms in `dsplit::rhs`",
    note = "wrap a closure that returns the derivative: `rhs::returning(|t: f64, x: &[f64; 2]| [x[1], -x[0]])`",
    note = "end a `Simulation` with `.derivative(reach, kernel)`",
    note = "the derivative must have the type and the length of `x`, and `t` the type of its numbers"
)]
pub trait System:
    Traverse<
        Clock = <Self as System>::Time,
        Argument = <Self as System>::Vector,
        Failure = <Self as System>::Error,
    > + Agree
{
    /// The type of `t`.
    type Time: Time;
    /// The type of `x`.
    type Vector: Vector<Element: Element<<Self as Form>::Weight>> + ?Sized;
    /// What it can fail with.
    type Error;
}

#[diagnostic::do_not_recommend]
impl<F: Form + Traverse> System for F {
    type Time = F::Clock;
    type Vector = F::Argument;
    type Error = F::Failure;
}

/// The type of step sizes and end times for `F`.
pub(crate) type RealOf<F> = <<F as Form>::Clock as Time>::Real;

/// A form that keeps an input for its closures.
#[diagnostic::on_unimplemented(
    message = "this right-hand side has no input",
    note = "if a function returns it as `impl ..`, add `+ rhs::Input<Value = ..>` to that type",
    note = "otherwise build it with `rhs::driven`, or give a `Simulation` one with `each_stage`"
)]
pub trait HasInput: Traverse {
    type Held;
    fn input_mut(&mut self) -> &mut Self::Held;
}

/// A form that keeps coefficients for its cells.
#[cfg(feature = "alloc")]
#[diagnostic::on_unimplemented(
    message = "this right-hand side has no coefficients",
    note = "if a function returns it as `impl ..`, add `+ rhs::Coefficients<Value = ..>` to that type",
    note = "otherwise build it with `rhs::Simulation`"
)]
pub trait HasCoefficients: Traverse {
    type Kept;
    fn coefficients_mut(&mut self) -> &mut [Self::Kept];
}

/// A form that measures its fastest wave.
#[diagnostic::on_unimplemented(
    message = "the type of this right-hand side has no wave speed to take a step from",
    note = "if a function returns it as `impl ..`, add `+ rhs::Waves` to that type",
    note = "otherwise give a `Simulation` a `wave_speed`, or wrap any other form in `rhs::with_wave_speed`"
)]
pub trait HasWaves: Traverse {}

/// A form, with what it does to a state besides evaluating f, and what it keeps. The defaults are those of a plain closure.
pub trait Traverse: Form {
    /// Whether a hook or a limiter changes its stages.
    type Limited: Switch;
    /// What runs its programs: the form itself, or one that it wraps.
    type Executor: Execute<
            Clock = Self::Clock,
            Weight = Self::Weight,
            Argument = Self::Argument,
            Failure = Self::Failure,
        >;
    const TRAITS: Traits = Traits::PLAIN;

    fn executor(&mut self) -> &mut Self::Executor;

    /// Who shares a sweep.
    #[inline(always)]
    fn threads(&self) -> Threads {
        Threads::ONE
    }

    /// How its state lies on a grid and on ranks, if it does.
    #[inline(always)]
    fn partition(&mut self) -> Option<&mut dyn Partition> {
        None
    }

    #[inline(always)]
    fn status(&self) -> Status {
        Status::default()
    }

    /// Calls `each` with every piece of the run's memory that it holds.
    #[cfg(feature = "alloc")]
    fn memory(&mut self, _each: &mut dyn FnMut(memory::Piece<'_, RealOf<Self>>)) {}

    /// Adds the form's own objections to any against the registers. Comes before any evaluation.
    #[inline(always)]
    fn check(&mut self, _x: &Self::Argument, registers: Fallible<Self>) -> Fallible<Self> {
        registers
    }

    /// Calls its stage hook, if it is [`hooked`](Traits::hooked).
    #[inline(always)]
    fn hook(&mut self, _t: RealOf<Self>, _x: &mut Self::Argument) {}

    /// Does for a state what a step does for its result: measures it, and limits it first if it is `new`.
    #[inline(always)]
    fn settle(&mut self, _t: RealOf<Self>, _x: &mut Self::Argument, _new: bool) -> Fallible<Self> {
        Ok(())
    }

    /// Notes a state that has been measured, and now belongs to the run.
    #[inline(always)]
    fn record(&mut self, _t: RealOf<Self>, _x: &Self::Argument) {}

    /// Has steps take the speed of each stage, and that of their result at the time `ahead`. `None` ends that.
    fn follow(&mut self, _ahead: Option<RealOf<Self>>) {}

    /// The fastest wave that a step from `x` is likely to meet. A sweep lends it a register, and any buffer.
    fn predict_wave_speed(
        &mut self,
        _step: Interval<RealOf<Self>>,
        _x: &mut Self::Argument,
        _spare: [Option<&mut Self::Argument>; 2],
    ) -> Fallible<Self, f64> {
        Ok(0.0)
    }

    /// A bound on the spectral radius at this process's share of a state.
    fn radius(&mut self, _t: RealOf<Self>, _x: &Self::Argument) -> f64 {
        0.0
    }
}

#[diagnostic::do_not_recommend]
impl<F: Swept> Execute for F {}

#[diagnostic::do_not_recommend]
impl<F: Swept> Traverse for F {
    type Limited = Off;
    own_executor!();
}

impl<T, V, U, F, O> HasInput for Driven<T, V, U, F, O>
where
    Self: Form,
{
    type Held = U;
    fn input_mut(&mut self) -> &mut U {
        &mut self.input
    }
}
