//! The programs that are run: one of a scheme's functions, or a single call.

use super::{Chosen, Footprint, Registers, Slope, Stage, Sum, Term, Weight};

/// The functions that the compiler can emit for a scheme.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is named for its function")]
pub enum Function {
    Step,
    LimitedStep,
    Trial,
    LimitedTrial,
    GuardedTrial,
    Forward,
    GuardedForward,
    Backward,
    Preprocess,
    Kernel,
    Postprocess,
    #[cfg_attr(
        not(any(feature = "gradient", feature = "foreign")),
        expect(dead_code, reason = "only a gradient runs it")
    )]
    ReverseStep,
}

/// What a program needs, and what it leaves where.
#[derive(Clone, Copy, Debug)]
pub struct Code {
    pub evaluations: usize,
    /// The registers that follow the state in a row.
    pub work: usize,
    /// What the register after the work registers holds, if there is one.
    pub last: Option<Last>,
    pub errors: &'static [usize],
    /// If its first call only evaluates f of the old state: the register that it writes, and the one that it reads.
    pub opening: Option<[usize; 2]>,
    /// The register that is left with f of the result.
    pub kept: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Last {
    /// A copy of the state at the start of the step, which is only read.
    Past,
    /// A guarded estimate.
    Error,
}

impl Code {
    pub const fn new(evaluations: usize, work: usize) -> Self {
        Self { evaluations, work, last: None, errors: &[], opening: None, kept: None }
    }

    pub const fn step(step: Footprint) -> Self {
        Self::new(step.evaluations, step.registers - 1)
    }

    pub const fn trial(
        Footprint { registers, evaluations, errors, opening, kept }: Footprint,
    ) -> Self {
        Self { evaluations, work: registers - 2, last: Some(Last::Past), errors, opening, kept }
    }

    /// Where a trial wants its first slope and leaves its last, if the one can serve as the other in the next step.
    #[inline(always)]
    pub const fn carried(&self) -> Option<[usize; 2]> {
        match (self.opening, self.kept) {
            (Some([first, _]), Some(kept)) => Some([first, kept]),
            _ => None,
        }
    }

    /// The register of the state at the start of a trial, where all lie in a row.
    pub const fn past(&self) -> usize {
        self.work + 1 + matches!(self.last, Some(Last::Error)) as usize
    }

    /// This code, with the guarded estimate in a third register.
    pub const fn guarded(self) -> Self {
        Self { last: Some(Last::Error), errors: &[2], ..self }
    }
}

/// A program as a type, so that its calls can be inlined.
pub trait Program {
    const CODE: Code;

    /// `CODE`, unless the scheme was chosen at run time.
    #[inline(always)]
    fn code(_chosen: Chosen) -> Code {
        Self::CODE
    }

    /// Makes its calls.
    fn run(chosen: Chosen, registers: &mut impl Registers);

    /// The program as a value.
    #[inline(always)]
    fn erased(chosen: Chosen) -> DynProgram {
        DynProgram {
            code: Self::code(chosen),
            chosen,
            run: |chosen, mut registers| Self::run(chosen, &mut registers),
        }
    }
}

/// A program as a value, for an executor that records its calls and does not need them inlined.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "alloc"), expect(dead_code, reason = "recording needs an allocator"))]
pub struct DynProgram {
    pub code: Code,
    pub chosen: Chosen,
    run: fn(Chosen, &mut dyn Registers),
}

#[cfg(feature = "alloc")]
impl DynProgram {
    /// Whether its scheme was not chosen at run time.
    pub fn is_known(&self) -> bool {
        self.chosen.is_none()
    }

    pub fn run(&self, registers: &mut dyn Registers) {
        (self.run)(self.chosen, registers);
    }
}

/// Hands each call to a closure: its sum, and all of it if it is a stage.
#[cfg(feature = "alloc")]
pub struct Recorder<F: FnMut(&Sum<'_>, Option<&Stage<'_>>)>(pub F);

#[cfg(feature = "alloc")]
impl<F: FnMut(&Sum<'_>, Option<&Stage<'_>>)> Registers for Recorder<F> {
    fn stage(&mut self, stage: &Stage<'_>) {
        self.0(&stage.0, Some(stage));
    }

    fn combine(&mut self, sum: &Sum<'_>) {
        self.0(sum, None);
    }
}

const NOW: Slope = Slope::Bare(Weight::Exact(0.0), 0);

/// Declares programs of one call on two registers.
macro_rules! calls {
    ($($(#[$doc:meta])* $name:ident: $evaluations:literal, $method:ident($operation:expr);)*) => {$(
        $(#[$doc])*
        pub struct $name;

        impl Program for $name {
            const CODE: Code = Code::new($evaluations, 1);

            #[inline(always)]
            fn run(_: Chosen, registers: &mut impl Registers) {
                registers.$method(&$operation);
            }
        }
    )*};
}

calls! {
    /// Puts f of the state in register 1.
    Derivative: 1, stage(Stage(Sum(1, None, &[]), NOW));
    /// Replaces register 1 with f of the state, less register 1.
    LessDerivative: 1, stage(Stage(Sum(1, None, &[Term::Scaled(Weight::Exact(-1.0), 1)]), NOW));
    /// Makes the mean of the two registers the state.
    Mean: 0, combine(Sum(0, Some(0), &[Term::Difference(Weight::Exact(0.5), 1, 0)]));
    /// Makes register 1 the state.
    Home: 0, combine(Sum(0, Some(1), &[]));
}
