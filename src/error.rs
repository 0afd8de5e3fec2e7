//! Why a run failed, and how far it got.

use crate::scalar::{Real, is_narrow, to_f32, to_f64};
#[cfg(feature = "alloc")]
use crate::spot::Spot;
use core::convert::Infallible;
use core::fmt;

/// A failed run. `E` is the error of a right-hand side that can fail.
#[derive(Clone, Copy, PartialEq)]
pub struct Error<E = Infallible> {
    kind: ErrorKind<E>,
    time: Reached,
    outside: Option<&'static [f64; 2]>,
    #[cfg(feature = "alloc")]
    spot: Spot,
}

/// Shows the fields that equality compares.
impl<E: fmt::Debug> fmt::Debug for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { kind, time, outside, .. } = self;
        f.debug_struct("Error")
            .field("kind", kind)
            .field("time", time)
            .field("outside", outside)
            .finish()
    }
}

/// An `f32` time stays one until it is asked for, so that firmware links no `f64` routine.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Reached {
    Single(f32),
    Double(f64),
}

/// The cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ErrorKind<E = Infallible> {
    /// A step size is zero or not finite, or the smallest allowed exceeds the largest.
    InvalidStep,
    /// The start or end time is not finite. An end may be infinite only if a watcher can stop the run.
    InvalidTime,
    /// The state stopped being finite in the step after the time reached.
    NotFinite,
    /// The step is below the smallest allowed, or too small to reach the end.
    StepTooSmall,
    /// The pace used up its steps.
    StepLimit,
    /// A tolerance is negative, zero or not finite, or a list of them does not match the state.
    InvalidTolerance,
    /// A sample time is out of order, or before the start of the run.
    OutputTime,
    /// A register, a derivative or a grid does not have the shape of the state.
    Mismatch {
        /// Components in the state.
        state: usize,
        /// Components in the other.
        other: usize,
    },
    /// Too few scratch registers were lent.
    TooFewRegisters {
        /// How many this run needs, besides the state.
        needed: usize,
        /// How many it has.
        given: usize,
    },
    /// An axis is periodic on one side only.
    HalfPeriodic,
    /// The state was lost part of the way through a step, or in a panic, and has not been replaced since.
    Damaged,
    /// The right-hand side failed.
    Rhs(E),
    /// A boundary does not fit: it names an axis or fields that are not there, needs more cells than
    /// its axis has, or has a rule that does not fix its cells.
    InvalidBoundary {
        /// The axis that it was given for.
        axis: usize,
    },
    /// A source, a receiver or a region is not on the grid.
    OutsideGrid,
    /// The largest wave speed is not finite.
    WaveSpeed,
    /// An event's function is NaN at the time reached.
    EventNotANumber,
    /// An event's crossings come ever closer together, and can no longer be told apart.
    EventsPileUp,
    /// The times of known jumps, preset actions or snapshots are not finite, or not in increasing order.
    InvalidJumps,
    /// The blocks of two ranks overlap, or one lies outside the grid.
    InvalidBlocks,
    /// A form has threads and ranks, but MPI was started without support for threads.
    ThreadSupport,
    /// The ranks' clocks show different times.
    RanksDisagree,
    /// The scheme cannot do what was asked. Nothing has changed.
    Unsuited(Unsuited),
    /// Memory could not be had. The state is whole, at the time reached, and a run that needs less can go on from it.
    OutOfMemory {
        /// The size of what was refused.
        bytes: usize,
    },
    /// A wave sped up within the step after the time reached, and took it well past its Courant number.
    CourantNumber,
    /// The end is infinite, and nothing moves that the CFL pace could take a step from.
    AtRest,
    /// The type of the time is not a float of at least single precision. Nothing has changed.
    Scalar,
    /// The ranks were not given the same. Nothing has changed.
    RanksDiffer(Difference),
    /// MPI has ended, as its `Universe` was dropped. Nothing has changed.
    MpiEnded,
    /// A stabilised method was given fewer stages than its order, or the step needs more than 10,000.
    Stages,
    /// The spectral radius is negative or not finite, or f is not finite near the state, so that it cannot be estimated.
    SpectralRadius,
    /// A row kernel of the C library has failed.
    #[doc(hidden)]
    Kernel {
        /// Whether any cell had been overwritten.
        lost: bool,
    },
    /// A flow has failed on another rank, which has its error.
    Elsewhere,
    /// A stabilised method's fixed step was unstable, and still was with stages for 16 times the estimated radius.
    /// The state is as it was before that step, unless the method is that of a part.
    Unstable,
    /// A row kernel has too few or too many fields, reaches too far, or cannot go with kicks and drifts.
    InvalidKernel,
    /// The run has no gradient that can be trusted. It is as it was before the call.
    NoGradient(Obstacle),
    /// A gradient's report of progress has asked to stop. The run is as it was before the call.
    Cancelled,
    /// A form was spread over ranks on a thread that may not call MPI.
    MpiThread,
}

/// Why a run has no gradient.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Obstacle {
    /// It has a limiter or a stage hook.
    Limiter,
    /// It has an operation on all cells.
    Operation,
    /// It has reductions.
    Reductions,
    /// A boundary is a closure.
    BoundaryClosure,
    /// It is a split.
    Split,
    /// Its scheme is a stabilised method.
    Stabilised,
    /// Its scheme has no reverse step.
    Scheme,
    /// Its steps are compensated.
    Compensated,
    /// One of its kernels has no transpose.
    Kernel,
    /// A transpose was given for a kernel that is not there.
    StrayTranspose,
    /// No loss was given, or one of a trace without receivers.
    NoLoss,
    /// The loss or its derivative is not finite.
    Loss,
    /// The adjoint has stopped being finite.
    Adjoint,
    /// It was given no snapshot, and cannot be run backwards.
    Irreversible,
    /// The memory that it was given has no room for one snapshot.
    Memory,
    /// Its buffer has no room for another step.
    Steps,
    /// A transpose disagrees with differences of f.
    WrongTranspose,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Limiter => "a limiter or a stage hook cannot be differentiated",
            Self::Operation => "an operation on all cells cannot be differentiated",
            Self::Reductions => "reductions cannot be differentiated",
            Self::BoundaryClosure => "a boundary closure cannot be differentiated: use a `Rule` or an `Edge`",
            Self::Split => "a split cannot be differentiated",
            Self::Stabilised => "a stabilised method cannot be differentiated",
            Self::Scheme => "this scheme has no reverse step: its coefficients are complex, or an earlier `dsplit expand` wrote it",
            Self::Compensated => "compensated steps cannot be differentiated: use `pace::fixed`",
            Self::Kernel => "a kernel has no transpose: write it after `.differentiable(..)`, or give it one with `.transposed(..)`",
            Self::StrayTranspose => "a transpose was given for a kernel that the simulation does not have",
            Self::NoLoss => "there is no loss: give one, and give the simulation receivers if it is a loss of the trace",
            Self::Loss => "the loss or its derivative is not finite",
            Self::Adjoint => "the adjoint is no longer finite: f may have no derivative here, as a root has none at 0",
            Self::Irreversible => "only kicks and drifts that are stable and have no damping and no layer can go back without snapshots: allow some",
            Self::Memory => "the memory that was allowed has no room for one snapshot: see the gradient's plan",
            Self::Steps => "the buffer has no room for another step: it needs an entry for each change of the step's size",
            Self::WrongTranspose => "a transpose disagrees with differences of f",
        })
    }
}

/// What must be the same on all ranks, and is not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Difference {
    /// The shape of the whole grid.
    Shape,
    /// Which edges are periodic, or how far inside their rules read.
    Edges,
    /// The fields, the passes, their reaches, or whether there are coefficients, a limiter, a wave speed or totals.
    Kernels,
    /// The receivers.
    Receivers,
    /// The scheme.
    Scheme,
    /// The end time.
    End,
    /// The size of a fixed step, or the Courant number.
    Step,
    /// The boxes of a region.
    Region,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Shape => "the shape of the grid",
            Self::Edges => "the edges: which are periodic, or how deep their rules read",
            Self::Kernels => "the kernels: their fields, passes or reaches",
            Self::Receivers => "the receivers",
            Self::Scheme => "the scheme",
            Self::End => "the end time",
            Self::Step => "the step size",
            Self::Region => "the region",
        })
    }
}

/// Why a scheme cannot serve a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Unsuited {
    /// Error control needs an estimate, and it has none.
    NoEstimate,
    /// `adapt_in_place` needs a step that can be run backwards.
    NotReversible,
    /// The scheme evaluates f outside its step, and so across a known jump.
    StagesOutside,
    /// The scheme's coefficients are complex, and the state or the time is real.
    Complex,
    /// The scheme's order is above an interpolant's.
    AboveInterpolant,
    /// A split right-hand side needs a splitting with real coefficients.
    NotSplitting,
    /// The scheme would run a diffusive part of a split right-hand side backwards in time.
    Backward,
    /// A stabilised method has to be given its stages here.
    Uncounted,
    /// Kicks and drifts need a splitting with real coefficients, and steps that are neither estimated nor compensated.
    KicksAndDrifts,
}

impl fmt::Display for Unsuited {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoEstimate => "this scheme has no error estimate: take fixed steps, or choose one such as `BlanesMoan4` or `Tsitouras5`",
            Self::NotReversible => "this scheme's step cannot be run backwards: use `adapt`, or choose one such as `BlanesMoan4`",
            Self::StagesOutside => "this scheme evaluates f outside its step, and so across a jump: choose one whose stage times lie within 0 to 1",
            Self::Complex => "this scheme has complex coefficients, so it cannot run on a real state or a real time",
            Self::NotSplitting => "a split right-hand side needs a splitting with real coefficients, such as `LieTrotter2` or `Strang2`",
            Self::Backward => "this step would run a diffusive part backwards in time, as every splitting above order 2 does: step forwards, with `Strang2` or `LieTrotter2`",
            Self::KicksAndDrifts => "kicks and drifts take fixed or CFL steps of a splitting with real coefficients, such as `Strang2`: they have no error control, no compensation and no stage hook",
            Self::Uncounted => "only an `Integrator` can work out a stabilised method's stages: give their number, as in `Rkl2::stages(9)`",
            Self::AboveInterpolant => "an interpolant has order 10 at most, which is below this scheme's: leave out `watch::interpolated`",
        })
    }
}

impl<E> ErrorKind<E> {
    /// This cause, for a run whose right-hand side has another type of error.
    pub(crate) fn map_rhs<U>(self, rhs: impl FnOnce(E) -> ErrorKind<U>) -> ErrorKind<U> {
        macro_rules! same {
            ($($name:ident $(($value:ident))? $({ $($field:ident),* })?),*) => { match self {
                $(Self::$name $(($value))? $({ $($field),* })? => ErrorKind::$name $(($value))? $({ $($field),* })?,)*
                Self::Rhs(error) => rhs(error),
            }};
        }
        same! {
            InvalidStep, InvalidTime, NotFinite, StepTooSmall, StepLimit, InvalidTolerance, OutputTime, Mismatch { state, other },
            TooFewRegisters { needed, given }, HalfPeriodic, Damaged, InvalidBoundary { axis }, OutsideGrid, WaveSpeed, EventNotANumber,
            EventsPileUp, InvalidJumps, InvalidBlocks, ThreadSupport, RanksDisagree, Unsuited(reason), OutOfMemory { bytes },
            CourantNumber, AtRest, Scalar, RanksDiffer(what), MpiEnded, Stages, SpectralRadius, Kernel { lost }, Elsewhere, Unstable, InvalidKernel,
            NoGradient(obstacle), Cancelled, MpiThread
        }
    }

    /// The cause without the right-hand side's own error.
    pub(crate) fn erased<U>(self) -> ErrorKind<U> {
        self.map_rhs(|_| ErrorKind::Elsewhere)
    }

    pub(crate) fn at<T: Real>(self, time: T) -> Error<E> {
        let time = if const { is_narrow::<T>() } {
            Reached::Single(to_f32(time))
        } else {
            Reached::Double(to_f64(time))
        };
        Error {
            kind: self,
            time,
            outside: None,
            #[cfg(feature = "alloc")]
            spot: Spot::default(),
        }
    }
}

impl<E> Error<E> {
    /// Notes that the step that failed had stages outside the interval of the call.
    #[inline(always)]
    pub(crate) fn outside(self, times: Option<&'static [f64; 2]>) -> Self {
        let blamed =
            matches!(self.kind, ErrorKind::NotFinite | ErrorKind::Rhs(_) | ErrorKind::Damaged);
        Self { outside: times.filter(|_| blamed), ..self }
    }

    /// Whether the step that failed evaluated f before the start of the call or after its end, as a
    /// scheme can whose [`STAGE_TIMES`](crate::Scheme::STAGE_TIMES) lie outside the step.
    pub fn stepped_outside(&self) -> bool {
        self.outside.is_some()
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn found_at(self, spot: Option<Spot>) -> Self {
        Self { spot: spot.unwrap_or_default(), ..self }
    }

    /// For [`NotFinite`](ErrorKind::NotFinite): the index on the whole grid of a cell that was not finite, and the number of that field.
    ///
    /// A fault spreads during a step, so this is the middle of those that were found. A state that lies on no grid is a line, and
    /// the extra fields of a region count on from a cell's own. Two errors are equal whatever their cells.
    #[cfg(feature = "alloc")]
    pub fn cell(&self) -> Option<(&[usize], usize)> {
        self.spot.get()
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind<E> {
        &self.kind
    }

    /// The cause, by value.
    pub fn into_kind(self) -> ErrorKind<E> {
        self.kind
    }

    /// The time reached: the end of the last good step.
    pub fn time(&self) -> f64 {
        match self.time {
            Reached::Single(time) => time.into(),
            Reached::Double(time) => time,
        }
    }
}

impl<E: fmt::Display> fmt::Display for ErrorKind<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidStep => f.write_str("the step size is zero, not finite, or has contradictory bounds"),
            Self::InvalidTime => f.write_str("the start or end time is not finite"),
            Self::NotFinite => f.write_str("the state is no longer finite: the step may be unstable, or f undefined"),
            Self::StepTooSmall => f.write_str("the step size is too small to go on: the solution may be singular or stiff"),
            Self::StepLimit => f.write_str("the step limit was reached before the end: the problem may be stiff"),
            Self::InvalidTolerance => f.write_str("a tolerance is negative, zero or not finite, or there is not one for each component"),
            Self::OutputTime => f.write_str("a sample time is out of order, or before the start of the run"),
            Self::Mismatch { state, other } => {
                write!(f, "mismatched shapes: the state has {state} components, but a register, derivative or grid has {other}")
            }
            Self::TooFewRegisters { needed, given } => write!(f, "this run needs {needed} scratch registers, but has {given}"),
            Self::HalfPeriodic => f.write_str("an axis is periodic on one side only"),
            Self::Damaged => f.write_str("the state was lost within a step, or in a panic: set a new one, and use `adapt`, which keeps a checkpoint"),
            Self::InvalidBoundary { axis } => write!(f, "a boundary of axis {axis} does not fit: check the axis, its length, the fields named and the rules' numbers"),
            Self::InvalidKernel => f.write_str("a row kernel does not fit: it gives 1 to 4096 fields, all reach fewer than 2^24 cells, and kicks and drifts have a field in each set and no pass or reduction"),
            Self::OutsideGrid => f.write_str("a source, a receiver or a region is outside the grid"),
            Self::WaveSpeed => f.write_str("a wave speed is not finite: a density or a pressure may be negative"),
            Self::EventNotANumber => f.write_str("an event's function is NaN, so its crossings cannot be found"),
            Self::EventsPileUp => f.write_str("events pile up: their crossings come ever closer, as those of a ball that comes to rest do; stop the run or change the model before that"),
            Self::InvalidJumps => f.write_str("the times of the jumps, the actions or the snapshots are not finite, or not in increasing order"),
            Self::InvalidBlocks => f.write_str("the blocks of two ranks overlap, or one lies outside the grid"),
            Self::ThreadSupport => f.write_str("MPI was started without support for threads: use `mpi::initialize_with_threading(Threading::Funneled)`"),
            Self::RanksDisagree => f.write_str("the ranks' clocks show different times: set or restore the clock on all of them alike"),
            Self::Unsuited(reason) => reason.fmt(f),
            Self::OutOfMemory { bytes } => write!(f, "{bytes} more bytes of memory could not be had; the state is whole, and fixed steps with no watcher need the least"),
            Self::CourantNumber => f.write_str("a wave sped up within one step, and took it well past its Courant number: declare the jump, or set a `max_step`"),
            Self::AtRest => f.write_str("nothing moves and the end is infinite, so no wave gives a step: set an end or a `max_step`"),
            Self::Scalar => f.write_str("this type of number cannot keep the time: use `f32` or a wider float"),
            Self::RanksDiffer(what) => write!(f, "the ranks disagree on {what}; every rank must describe the whole problem, and make the same calls"),
            Self::MpiThread => f.write_str("only the main thread may call MPI: make the run there, or start MPI with `Threading::Serialized`"),
            Self::MpiEnded => f.write_str("MPI has ended: keep its `Universe` for as long as the run goes on"),
            Self::Stages => f.write_str("a stabilised method takes from its order up to 10,000 stages: change their number, or shorten the step"),
            Self::SpectralRadius => f.write_str("the spectral radius is negative or not finite; if it is estimated, f may be undefined near the state: give a bound instead"),
            Self::Unstable => f.write_str("the stiffness grows within a step, so more stages did not make it stable: use `adapt` with `Rkc2`, or a shorter step"),
            Self::NoGradient(obstacle) => write!(f, "no gradient: {obstacle}"),
            Self::Cancelled => f.write_str("the gradient was cancelled"),
            Self::Elsewhere => f.write_str("a flow has failed on another rank"),
            Self::Kernel { .. } => f.write_str("a kernel failed"),
            Self::Rhs(error) => write!(f, "the right-hand side failed: {error}"),
        }
    }
}

impl<E: fmt::Display> fmt::Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.time {
            Reached::Single(time) => write!(f, "at t = {time}: {}", self.kind),
            Reached::Double(time) => write!(f, "at t = {time}: {}", self.kind),
        }?;
        #[cfg(feature = "alloc")]
        if let Some((cell, field)) = self.cell() {
            write!(f, "; see field {field} of cell {cell:?}")?;
        }
        self.outside.map_or(Ok(()), |[first, last]| {
            write!(
                f,
                "; this scheme steps outside the step, from {first:.3} to {last:.3} of it, and so evaluated f \
                 before the start time or after the end: if f has no value there, choose a scheme whose stage times lie within 0 to 1"
            )
        })
    }
}

#[cfg(feature = "defmt")]
impl<E: defmt::Format> defmt::Format for Error<E> {
    fn format(&self, f: defmt::Formatter<'_>) {
        match self.time {
            Reached::Single(time) => defmt::write!(f, "at t = {=f32}: {}", time, self.kind),
            Reached::Double(time) => defmt::write!(f, "at t = {=f64}: {}", time, self.kind),
        }
        if self.stepped_outside() {
            defmt::write!(f, "; a stage lay before the start time or after the end");
        }
    }
}

impl<E: fmt::Debug + fmt::Display> core::error::Error for Error<E> {}
