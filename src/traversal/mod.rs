//! How a program crosses memory: in sweeps, or a tile at a time, on threads and on ranks.

#[macro_use]
mod wrapper;

mod agree;
#[cfg(feature = "alloc")]
pub(crate) mod cell;
pub(crate) mod compact;
pub(crate) mod exact;
mod frame;
pub(crate) mod hooked;
#[cfg(feature = "alloc")]
pub(crate) mod lanes;
pub(crate) mod largest;
#[cfg(feature = "alloc")]
mod linear;
#[cfg(feature = "mpi")]
pub(crate) mod mpi;
#[cfg(feature = "alloc")]
mod ranks;
pub(crate) mod rated;
pub(crate) mod release;
pub(crate) mod scratch;
#[cfg(feature = "alloc")]
pub(crate) mod section;
pub(crate) mod simd;
mod sweep;
pub(crate) mod threads;
pub(crate) mod tiled;

pub(crate) use agree::{Agree, Watchdog, any_rank};
pub(crate) use frame::Frame;
#[cfg(feature = "alloc")]
pub(crate) use sweep::is_blocked;
pub(crate) use sweep::sweep;

use crate::form::driven::Driven;
use crate::form::{Fallible, Form, Swept};
use crate::program::{Chosen, DynProgram, Flag, Interval, Off, Program, Switch};
use crate::scalar::{Element, Time};
use crate::scheme::Scheme;
use crate::state::{State, Vector};
use largest::Allowances;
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
    >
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
    note = "build it with `rhs::driven`, or give a `Simulation` one with `each_stage`"
)]
pub trait HasInput: Traverse {
    type Held;
    fn input_mut(&mut self) -> &mut Self::Held;
}

/// A form that keeps coefficients for its cells.
#[cfg(feature = "alloc")]
#[diagnostic::on_unimplemented(
    message = "this right-hand side has no coefficients",
    note = "build it with `rhs::Simulation`"
)]
pub trait HasCoefficients: Traverse {
    type Kept;
    fn coefficients_mut(&mut self) -> &mut [Self::Kept];
}

/// A form that measures its fastest wave.
#[diagnostic::on_unimplemented(
    message = "this right-hand side has no wave speed to take a step from",
    note = "give a `Simulation` a `wave_speed`, or wrap any other form in `rhs::with_wave_speed`"
)]
pub trait HasWaves: Traverse {}

/// The largest wave speeds of a step, over all processes. Each counts the first ghost cells too.
#[derive(Clone, Copy, Default)]
pub struct Speeds {
    /// In the result. It is NaN if that of any cell is.
    pub now: f64,
    pub stages: f64,
    pub ahead: f64,
}

/// What a tiled form will do.
#[cfg(feature = "alloc")]
pub struct Survey {
    pub summary: dsplit_tiles::Summary,
    /// Which of the three axes it has.
    pub axes: &'static [usize],
    /// The steps that share a pass.
    pub steps: usize,
    /// Those that could be timed, with whether each was vectorised.
    pub kernels: alloc::vec::Vec<(dsplit_tiles::Kernel, bool)>,
    pub simd: simd::Simd,
}

/// A program that it is asked about.
#[cfg(feature = "alloc")]
#[derive(Clone, Copy)]
pub struct Surveyed<'a> {
    pub program: &'a DynProgram,
    /// Whether the norm is taken in the tile.
    pub norm: bool,
    /// Whether nothing looks between its steps.
    pub fusible: bool,
}

/// The most steps that share a pass over memory.
pub(crate) const FUSED: usize = 16;

/// How a form's programs are run. The defaults are those of a sweep on one thread.
pub trait Traverse: Form + Agree {
    /// Whether a hook or a limiter changes its stages.
    type Limited: Switch;
    /// Whether `run` needs none of the scheme's registers.
    const TILED: bool = false;
    /// Whether it has anything to do in `settle` and `record`.
    const WATCHFUL: bool = Self::Limited::ON;
    /// Whether error control has to look for a bound that takes hold or lets go.
    const BOUNDS: bool = Self::Limited::ON;
    /// The real parts of a cell, if that is not the element of its vector.
    const PARTS: Option<usize> = None;
    /// Whether `settle` may change a new state.
    const AMENDS: bool = Self::Limited::ON;
    /// Whether it has `speeds`, and a `radius`.
    const WAVES: bool = false;
    const RADIUS: bool = false;
    /// Whether it is made of parts. It is then `TILED`, runs the flows of the scheme in place of any program, and counts its own evaluations.
    const SPLIT: bool = false;

    /// Who shares a sweep.
    #[inline(always)]
    fn threads(&self) -> Threads {
        Threads::ONE
    }

    /// Allocates what running a program will need. Unless it was `asked` to, it leaves threads and ranks alone.
    #[inline(always)]
    fn prepare(&mut self, _program: &DynProgram, _x: &Self::Argument, _asked: bool) {}

    /// The first failure of any process.
    #[inline(always)]
    fn share(&mut self, outcome: Fallible<Self>) -> Fallible<Self> {
        outcome
    }

    /// What the last step took, if it was tiled.
    #[cfg(feature = "alloc")]
    fn effort(&self) -> Option<tiled::effort::Effort> {
        None
    }

    /// How it would run a program from this time and state, or else one evaluation. Only a tiled form says.
    #[cfg(feature = "alloc")]
    fn survey(
        &mut self,
        _program: Option<Surveyed<'_>>,
        _t: RealOf<Self>,
        _x: &mut Self::Argument,
    ) -> Option<Survey> {
        None
    }

    /// Adds its own objections to those against the registers. Comes before any evaluation.
    #[inline(always)]
    fn check(&mut self, _x: &Self::Argument, registers: Fallible<Self>) -> Fallible<Self> {
        registers
    }

    /// Runs a program. Returns whether this process's state is finite, if that came to light.
    #[inline(always)]
    fn run<P: Program, R: State<Self::Argument>>(
        &mut self,
        step: Interval<RealOf<Self>>,
        frame: Frame<'_, Self::Argument, R>,
    ) -> Fallible<Self, Option<bool>> {
        sweep::<P, Self, R>(self, step, frame)
    }

    /// How many steps of a program are best run together, where nothing looks between them. It is a power of two.
    #[inline(always)]
    fn fusion(&mut self, _program: &DynProgram) -> usize {
        1
    }

    /// Runs up to that many. Returns the first whose result is not finite.
    #[inline(always)]
    fn fused<S: Scheme>(
        &mut self,
        _chosen: Chosen,
        _steps: &[Interval<RealOf<Self>>],
        _x: &mut Self::Argument,
    ) -> Fallible<Self, Option<usize>> {
        Ok(Some(0))
    }

    /// Runs a trial on a form that is `TILED`, from `x` to `result`.
    ///
    /// With an `allowance`, it returns the largest share of that in each estimate, in this process.
    /// Without one, it writes the estimates to `errors`.
    #[inline(always)]
    fn trial<R: State<Self::Argument>>(
        &mut self,
        _program: &DynProgram,
        _step: Interval<RealOf<Self>>,
        [_x, _result]: [&mut Self::Argument; 2],
        _allowance: Allowances<'_, RealOf<Self>>,
        _errors: &mut [R],
    ) -> Fallible<Self, [f32; 2]> {
        Ok([f32::INFINITY; 2])
    }

    /// The same for the error of a [`release`] in a step that has led from `start` to `x`.
    #[inline(always)]
    fn release(
        &mut self,
        _step: Interval<RealOf<Self>>,
        [_start, _x]: [&mut Self::Argument; 2],
        _allowance: Allowances<'_, RealOf<Self>>,
        _error: Option<&mut Self::Argument>,
    ) -> Fallible<Self, f32> {
        Ok(0.0)
    }

    /// Calls its stage hook, if it is not `TILED` and has one.
    #[inline(always)]
    fn hook(&mut self, _t: RealOf<Self>, _x: &mut Self::Argument) {}

    /// Does for a state what a step does for its result: measures it, and limits it first if it is `new`.
    #[inline(always)]
    fn settle(&mut self, _t: RealOf<Self>, _x: &mut Self::Argument, _new: bool) -> Fallible<Self> {
        Ok(())
    }

    /// Whether `record` notes anything.
    #[inline(always)]
    fn records(&self) -> bool {
        false
    }

    /// Notes a state that has been measured, and now belongs to the run.
    #[inline(always)]
    fn record(&mut self, _t: RealOf<Self>, _x: &Self::Argument) {}

    fn speeds(&self) -> Speeds {
        Speeds::default()
    }

    /// Has steps take the speed of each stage, and that of their result at the time `ahead`. `None` ends that.
    fn follow(&mut self, _ahead: Option<RealOf<Self>>) {}

    /// The fastest wave in `x` and in `x + h f(t, x)`, both at the time `t` at which the step ends. A sweep lends it a register, and any buffer.
    fn foresee(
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

    /// The evaluations of its parts since it was last asked.
    fn spent(&mut self) -> u64 {
        0
    }

    /// The registers that they hold.
    fn held(&self) -> usize {
        0
    }

    /// Whether any of them has a stage outside its step.
    #[inline(always)]
    fn strays(&self) -> bool {
        false
    }

    /// The axes and the sections of a state that has been checked, if it lies on a grid.
    #[cfg(feature = "output")]
    fn sections(&self) -> Option<(&'static [usize], alloc::vec::Vec<section::Section>)> {
        None
    }

    /// Calls `each` with every trace that it keeps.
    #[cfg(feature = "output")]
    fn traces(&mut self, _each: &mut dyn FnMut(&mut dyn tiled::trace::Stored)) {}

    /// The same with the solution of every global operation.
    #[cfg(feature = "output")]
    fn solutions(&mut self, _each: &mut dyn FnMut(&mut dyn section::Solved)) {}
}

#[diagnostic::do_not_recommend]
impl<F: Swept> Agree for F {}

#[diagnostic::do_not_recommend]
impl<F: Swept> Traverse for F {
    type Limited = Off;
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
