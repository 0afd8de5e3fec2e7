//! The traits that generated schemes implement.

pub(crate) mod family;
mod programs;

use crate::program::{Chosen, Facts, Registers, Size};
use crate::sealed::Choice;
use family::{Family, Stages};
pub(crate) use programs::{
    Apart, Backward, Forward, Kernel, Opened, Opener, Post, Pre, Step, Trial,
};

/// An explicit one-step method whose order has been proved.
///
/// Get one from [`schemes`](crate::schemes), [`scheme!`](crate::scheme) or the derive. Its hidden
/// items are for those macros alone, so it cannot be implemented by hand.
pub trait Scheme {
    /// One step, as a call for each stage on [`REGISTERS`](Self::REGISTERS) numbered registers.
    ///
    /// `dsplit expand` prints it. An [`Integrator`](crate::Integrator) calls it for you. Call it yourself
    /// to run the scheme on [arrays of your own](crate::registers).
    fn step(registers: &mut impl Registers);

    /// The `name` in its file, or else the name of the type.
    const NAME: &'static str = Self::FACTS.title;
    /// The order of a step's result.
    const ORDER: u32 = Self::FACTS.order;
    /// Evaluations of the right-hand side in a fixed step. For a processed scheme, those of its kernel.
    const EVALUATIONS: usize = Self::FACTS.pieces()[1];
    /// Copies of the state that a fixed step holds, the state included.
    ///
    /// [`filling`](crate::rhs::filling) adds one. A tiled form holds only the state.
    const REGISTERS: usize = Self::FACTS.step[0].registers;
    /// The registers under a stage hook, which runs the scheme in the form that its file wrote.
    const HOOKED_REGISTERS: usize = Self::FACTS.step[1].registers;
    /// The earliest and the latest time at which a step evaluates f, where the step runs from 0 to 1.
    ///
    /// If these lie outside it, f must be defined before the start of a run, or after its end.
    const STAGE_TIMES: [f64; 2] = Self::FACTS.stage_times;
    #[doc(hidden)]
    const FACTS: &'static Facts;
    /// Whether `FACTS` are the facts of the scheme that runs.
    #[doc(hidden)]
    const KNOWN: bool = true;
    /// For a stabilised method: what makes its calls. Its facts then count only the evaluations besides the stages.
    #[doc(hidden)]
    const FAMILY: Option<Family> = None;
    #[doc(hidden)]
    type StepSizes: Size;
    #[doc(hidden)]
    type TrialSizes: Size;

    // The other functions that the compiler emits. Its facts say which of them a scheme has.
    #[doc(hidden)]
    #[inline(always)]
    fn limited_step(registers: &mut impl Registers) {
        Self::step(registers);
    }
    #[doc(hidden)]
    #[inline(always)]
    fn trial(registers: &mut impl Registers) {
        Self::step(registers);
    }
    #[doc(hidden)]
    #[inline(always)]
    fn limited_trial(registers: &mut impl Registers) {
        Self::trial(registers);
    }
    #[doc(hidden)]
    fn guarded_trial(_: &mut impl Registers) {}
    #[doc(hidden)]
    fn forward(_: &mut impl Registers) {}
    #[doc(hidden)]
    fn guarded_forward(_: &mut impl Registers) {}
    #[doc(hidden)]
    fn backward(_: &mut impl Registers) {}
    #[doc(hidden)]
    fn preprocess(_: &mut impl Registers) {}
    #[doc(hidden)]
    fn kernel(_: &mut impl Registers) {}
    #[doc(hidden)]
    fn postprocess(_: &mut impl Registers) {}
    #[doc(hidden)]
    fn reverse_step(_: &mut impl Registers) {}
}

/// What an [`Integrator`](crate::Integrator) takes as its scheme: any [`Scheme`], an
/// [`AnyScheme`](crate::AnyScheme), or a [`stabilised`](crate::stabilised) method.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a scheme",
    note = "take one from `dsplit::schemes`, make one with `scheme!`, or parse a name as an `AnyScheme`"
)]
pub trait SchemeChoice: Choice {
    /// The type that code is compiled for. That of a [`Scheme`] is itself.
    type Scheme: Scheme;
    #[doc(hidden)]
    #[inline(always)]
    fn chosen(&self) -> Chosen {
        Chosen::NONE
    }
    #[doc(hidden)]
    #[inline(always)]
    fn rule(&self) -> Stages {
        Stages::Count(0)
    }
}

impl<S: Scheme> Choice for S {}

impl<S: Scheme> SchemeChoice for S {
    type Scheme = S;
}

/// A scheme with an error estimate: a splitting, or one with embedded weights.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no error estimate, so it cannot choose its own step size",
    label = "needs a scheme with an error estimate",
    note = "use `advance` with a fixed step, a splitting such as `BlanesMoan4`, or a scheme with `b_hat` such as `Tsitouras5`",
    note = "a processed scheme never has one, as its processors hold for one size of step"
)]
pub trait Adaptive: Scheme {
    /// The estimate shrinks as `h` to the power of this plus one.
    const ESTIMATE_ORDER: u32 = Self::FACTS.estimate().order;
    /// The order of a splitting's guarded estimate. Other schemes have only one estimate.
    const GUARD_ORDER: u32 = Self::FACTS.estimate().guard_order;
    /// The `pid` in its file: the gains of the controller that its authors chose for it.
    const GAINS: Option<[f32; 3]> = Self::FACTS.estimate().gains;
}

/// A scheme with an error estimate whose step can be run backwards in two registers.
///
/// Every splitting is one. So is a pair in which each stage follows from the two before it, and whose
/// estimate is the result less the last stage.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a splitting or a reversible pair, so a step of it cannot be undone",
    label = "needs a scheme that can be run backwards",
    note = "use a scheme such as `BlanesMoan4`; one with `b_hat` can use `adapt`, and any can use `advance`"
)]
pub trait Reversible: Adaptive {}

/// A splitting or composition: a list of flows, which can be undone or applied to a split problem.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a splitting, so it has no flows to undo or to apply",
    label = "needs a splitting or a composition",
    note = "use a scheme such as `BlanesMoan4`; one with `b_hat` can use `adapt`, and any can use `advance`"
)]
pub trait Splitting: Adaptive + Reversible {
    /// The order of U and V, and so of the classical splitting. It can be below [`Scheme::ORDER`].
    const FLOW_ORDER: u32 = Self::FACTS.flows().order;
}

/// A value that follows from a scheme's facts. It is a constant, unless the scheme was chosen at run
/// time, so that no other program links the tables.
macro_rules! derived {
    ($scheme:ty, $chosen:expr, |$facts:ident| $value:expr) => {
        if const { <$scheme as $crate::scheme::Scheme>::KNOWN } {
            const {
                let $facts = <$scheme as $crate::scheme::Scheme>::FACTS;
                $value
            }
        } else {
            let $facts = $chosen.map_or(&$crate::program::Facts::NONE, |chosen| chosen.facts);
            $value
        }
    };
}
pub(crate) use derived;

/// The stage times of a scheme that has a stage outside its step.
#[inline(always)]
pub(crate) fn steps_outside<S: Scheme>(chosen: Chosen) -> Option<&'static [f64; 2]> {
    if const { S::KNOWN } {
        // A reference into the facts would link all of them.
        const { if S::FACTS.steps_outside() { Some(&S::STAGE_TIMES) } else { None } }
    } else {
        chosen.filter(|facts| facts.steps_outside()).map(|chosen| &chosen.facts.stage_times)
    }
}
