//! What the compiler says of a scheme besides its functions, as one value.

use super::{Function, Registers, Weight};

/// A scheme's figures, and what its functions need.
#[derive(Debug, PartialEq)]
pub struct Facts {
    /// The name of its type.
    pub name: &'static str,
    /// The name in its file, or else the other.
    pub title: &'static str,
    /// The order of a step's result.
    pub order: u32,
    /// The earliest and the latest time of an evaluation, in steps.
    pub stage_times: [f64; 2],
    /// Whether any coefficient is complex.
    pub complex: bool,
    /// A hash of its functions, which tells two schemes of one name apart.
    pub fingerprint: u64,
    /// The footprint of the plain step, and of the step under a limiter.
    pub step: [Footprint; 2],
    /// For a processed scheme: the evaluations before its kernel, in it, and after it.
    pub pieces: Option<[usize; 3]>,
    /// What a splitting or a pair has.
    pub estimate: Option<Estimate>,
    /// What only a splitting has.
    pub flows: Option<Flows>,
    /// What a scheme has that can be run backwards.
    pub reversal: Option<Reversal>,
}

/// What a function needs, and what it leaves where.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Footprint {
    /// How many registers it uses. A trial reads the old state from its last.
    pub registers: usize,
    /// How many stages it has.
    pub evaluations: usize,
    /// The registers in which a trial leaves its error estimates.
    pub errors: &'static [usize],
    /// If its first call only evaluates f of the old state: the register that it writes, and the one that it reads.
    pub opening: Option<[usize; 2]>,
    /// The register in which a trial leaves f of its result.
    pub kept: Option<usize>,
}

/// How a scheme estimates its error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// The estimate shrinks as `h` to the power of this order plus one.
    pub order: u32,
    /// The order of the guarded estimate.
    pub guard_order: u32,
    /// The controller's gains, if its authors chose any.
    pub gains: Option<[f32; 3]>,
    /// Whether its written form could lift a component off a bound, as it carries what a limiter changes with a negative weight.
    pub lifts: bool,
    /// As [`Facts::step`]. A splitting without embedded weights has none, as it runs its flows.
    pub trial: Option<[Footprint; 2]>,
}

/// A splitting's flows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flows {
    /// The order of U and V.
    pub order: u32,
    /// Whether the flow that writes register 1 is `a`.
    pub starts_with_a: bool,
    /// The last flow of one step and the first of the next as one, if they are of the same part.
    pub joined: Option<Weight>,
}

/// A step whose stages take turns in two registers, and can be undone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reversal {
    /// How many stages it has.
    pub evaluations: usize,
    /// The sum of the sizes of their weights.
    pub travel: f32,
    /// For a pair: its estimate, over the difference of the registers. Its result is the last stage, and not the mean.
    pub scale: Option<f32>,
}

/// A scheme as a value.
#[derive(Clone, Copy)]
pub struct Erased {
    pub(crate) facts: &'static Facts,
    pub(crate) source: Source,
}

/// Where a scheme's calls come from.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    Emitted(fn(Function, &mut dyn Registers)),
    #[cfg(feature = "foreign")]
    Proved(&'static Calls),
}

impl Erased {
    #[inline]
    pub(crate) fn call(&self, function: Function, registers: &mut dyn Registers) {
        match self.source {
            Source::Emitted(call) => call(function, registers),
            #[cfg(feature = "foreign")]
            Source::Proved(call) => call(function, registers),
        }
    }
}

/// What makes the calls of each of a scheme's functions.
#[cfg(feature = "foreign")]
pub type Calls = dyn Fn(Function, &mut dyn Registers) + Sync + core::panic::RefUnwindSafe;

impl core::ops::Deref for Erased {
    type Target = Facts;

    fn deref(&self) -> &Facts {
        self.facts
    }
}

/// The form in which a stabilised method makes its stages. All are equal on paper.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Recurrence {
    /// Each stage from the two before it.
    Stages,
    /// Each stage from the two before it, leaving the old state in register 1. It is for the methods of order 2.
    Keeping,
    /// The differences between stages, which keep their digits beside a large state, in the method's own registers.
    Increments,
    /// Differences between stages at order 2, with the old state in register 4. Without that register, a component that crosses a power of two loses digits.
    Anchored,
}

/// What was chosen of a scheme at run time. It reads as its `scheme`.
#[derive(Clone, Copy)]
pub struct Chosen {
    /// All of it. For a scheme that is a type, this is `None`.
    pub(crate) scheme: Option<&'static Erased>,
    /// The stages of a stabilised method's present step.
    pub(crate) stages: u16,
    /// Whether it has to estimate the spectral radius.
    pub(crate) estimates: bool,
    pub(crate) recurrence: Recurrence,
}

impl Chosen {
    pub(crate) const NONE: Self =
        Self { scheme: None, stages: 0, estimates: false, recurrence: Recurrence::Stages };
}

impl core::ops::Deref for Chosen {
    type Target = Option<&'static Erased>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.scheme
    }
}

impl Facts {
    /// What constants are computed from where there is no scheme yet. It is never run.
    pub const NONE: Self = Self {
        name: "",
        title: "",
        order: 1,
        stage_times: [0.0, 1.0],
        complex: false,
        fingerprint: 0,
        step: [Footprint { registers: 1, evaluations: 0, errors: &[], opening: None, kept: None };
            2],
        pieces: None,
        estimate: None,
        flows: None,
        reversal: None,
    };

    /// The estimate, or one that is empty.
    pub(crate) const fn estimate(&self) -> Estimate {
        match self.estimate {
            Some(estimate) => estimate,
            None => Estimate { order: 0, guard_order: 0, gains: None, lifts: false, trial: None },
        }
    }

    /// The flows, or none of any order.
    pub(crate) const fn flows(&self) -> Flows {
        match self.flows {
            Some(flows) => flows,
            None => Flows { order: 0, starts_with_a: true, joined: None },
        }
    }

    /// The reversal, or one of no stages.
    pub(crate) const fn reversal(&self) -> Reversal {
        match self.reversal {
            Some(reversal) => reversal,
            None => Reversal { evaluations: 0, travel: 0.0, scale: None },
        }
    }

    /// The plain step's evaluations: before its kernel, in it, and after it.
    pub(crate) const fn pieces(&self) -> [usize; 3] {
        if let Some(pieces) = self.pieces { pieces } else { [0, self.step[0].evaluations, 0] }
    }

    /// Whether it has a stage outside its step.
    pub(crate) const fn steps_outside(&self) -> bool {
        self.stage_times[0] < 0.0 || self.stage_times[1] > 1.0
    }
}
