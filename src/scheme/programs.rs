//! Which of a scheme's functions runs for each purpose, and what it needs.

use super::{Scheme, derived};
use crate::program::{
    Chosen, Code, Erased, Facts, Flag, Function, Program, Recurrence, Registers, Slope, Source,
    Stage, Sum, TERMS, Term, Weight,
};
use core::marker::PhantomData;

/// A program that is one of the functions of the scheme `S`.
trait Named<S> {
    const FUNCTION: Function;
}

macro_rules! functions {
    ($($variant:ident = $function:ident,)*) => {
        /// The constants keep the other functions from being compiled.
        #[inline(always)]
        fn call<S: Scheme, P: Named<S>>(registers: &mut impl Registers) {
            $(if const { matches!(P::FUNCTION, Function::$variant) } {
                S::$function(registers);
            })*
        }

        impl Erased {
            /// The scheme of this type.
            pub const fn of<S: Scheme>() -> Self {
                fn call<S: Scheme>(function: Function, mut registers: &mut dyn Registers) {
                    match function {
                        $(Function::$variant => S::$function(&mut registers),)*
                    }
                }
                Self { facts: S::FACTS, source: Source::Emitted(call::<S>) }
            }
        }
    };
}

functions! {
    Step = step,
    LimitedStep = limited_step,
    Trial = trial,
    LimitedTrial = limited_trial,
    GuardedTrial = guarded_trial,
    Forward = forward,
    GuardedForward = guarded_forward,
    Backward = backward,
    Preprocess = preprocess,
    Kernel = kernel,
    Postprocess = postprocess,
    ReverseStep = reverse_step,
}

/// Declares each of a scheme's programs as a type.
macro_rules! programs {
    ($facts:ident => $($(#[$doc:meta])* $name:ident<$($switch:ident),*> = $choice:expr;)*) => {$(
        $(#[$doc])*
        pub struct $name<S, $($switch),*>(PhantomData<(S, $($switch),*)>);

        impl<S, $($switch: Flag),*> $name<S, $($switch),*> {
            const fn of($facts: &Facts) -> (Function, Code) {
                $choice
            }
        }

        impl<S: Scheme, $($switch: Flag),*> Named<S> for $name<S, $($switch),*> {
            const FUNCTION: Function = Self::of(S::FACTS).0;
        }

        impl<S: Scheme, $($switch: Flag),*> Program for $name<S, $($switch),*> {
            const CODE: Code = Self::of(S::FACTS).1;

            #[inline(always)]
            fn code(chosen: Chosen) -> Code {
                if const { S::FAMILY.is_some() } {
                    let anchor = chosen.recurrence == Recurrence::Anchored && Self::CODE.last.is_none();
                    let evaluations = Self::CODE.evaluations + usize::from(chosen.stages);
                    return Code { evaluations, work: Self::CODE.work + usize::from(anchor), ..Self::CODE };
                }
                derived!(S, chosen, |facts| Self::of(facts).1)
            }

            #[inline(always)]
            fn run(chosen: Chosen, registers: &mut impl Registers) {
                if const { S::FAMILY.is_some() } {
                    S::FAMILY.inspect(|family| family.run(chosen, !Self::CODE.errors.is_empty(), registers));
                } else if const { S::KNOWN } {
                    call::<S, Self>(registers);
                } else if let Some(chosen) = *chosen {
                    chosen.call(Self::of(chosen.facts).0, registers);
                }
            }
        }
    )*};
}

const fn two_registers(facts: &Facts) -> Code {
    Code::new(facts.reversal().evaluations, 1)
}

const fn piece(facts: &Facts, which: usize) -> Code {
    Code::new(facts.pieces()[which], facts.step[0].registers - 1)
}

programs! { facts =>
    /// A fixed step.
    Step<Limited> = (
        if Limited::ON { Function::LimitedStep } else { Function::Step },
        Code::step(facts.step[Limited::ON as usize]),
    );
    /// A step that also leaves its error estimates.
    Trial<Limited, Guarded> = match (facts.estimate().trial, facts.flows) {
        (_, Some(_)) if Guarded::ON => (Function::GuardedTrial, two_registers(facts).guarded()),
        (Some(trial), _) if Limited::ON => (Function::LimitedTrial, Code::trial(trial[1])),
        (Some(trial), _) => (Function::Trial, Code::trial(trial[0])),
        (None, Some(_)) => (Function::Trial, Code { errors: &[1], ..two_registers(facts) }),
        (None, None) => Step::<S, Limited>::of(facts),
    };
    /// A step in place, up to where it is kept or undone.
    Forward<Guarded> = match facts.flows {
        Some(_) if Guarded::ON => (Function::GuardedForward, two_registers(facts).guarded()),
        _ => (Function::Forward, two_registers(facts)),
    };
    /// A step in place, undone.
    Backward<> = (Function::Backward, two_registers(facts));
    /// The pieces of a processed scheme's step.
    Pre<> = (Function::Preprocess, piece(facts, 0));
    Kernel<> = (Function::Kernel, piece(facts, 1));
    Post<> = (Function::Postprocess, piece(facts, 2));
}

/// Declares programs that are made from a program `P`: what becomes of its code, and how its calls are made.
macro_rules! variants {
    ($code:ident, $chosen:ident, $registers:ident => $($(#[$doc:meta])* $name:ident = $changed:expr, $run:expr;)*) => {$(
        $(#[$doc])*
        pub struct $name<P>(PhantomData<P>);

        impl<P: Program> Program for $name<P> {
            const CODE: Code = {
                let $code = P::CODE;
                $changed
            };

            #[inline(always)]
            fn code($chosen: Chosen) -> Code {
                let $code = P::code($chosen);
                $changed
            }

            #[inline(always)]
            fn run($chosen: Chosen, $registers: &mut impl Registers) {
                $run
            }
        }
    )*};
}

variants! { code, chosen, registers =>
    /// The first call of a trial that has an opening.
    Opener = Code { evaluations: 1, errors: &[], kept: None, ..code },
        if let Some([dst, src]) = P::code(chosen).opening {
            registers.stage(&Stage(Sum(dst, None, &[]), Slope::Bare(Weight::Exact(0.0), src)));
        };
    /// The rest of that trial, for a run that has put the slope there.
    Opened = Code { evaluations: code.evaluations.saturating_sub(1), opening: None, ..code },
        P::run(chosen, &mut AfterFirst { registers, begun: false });
    /// A program with each stage evaluated on a copy in one more register. A hook then changes only what f reads.
    Apart = Code { work: code.work + 1, opening: None, kept: None, ..code },
        // The old state must stay the last register, so the copy takes its place.
        P::run(chosen, &mut Copying { registers, spare: P::code(chosen).past() });
}

struct Copying<'a, R> {
    registers: &'a mut R,
    spare: usize,
}

impl<R: Registers> Copying<'_, R> {
    #[inline(always)]
    fn moved(&self, register: usize) -> usize {
        register + usize::from(register == self.spare)
    }

    #[inline(always)]
    fn with_sum(&mut self, &Sum(dst, base, terms): &Sum<'_>, call: impl FnOnce(&mut R, Sum<'_>)) {
        let mut moved = [Term::Scaled(Weight::Exact(0.0), 0); TERMS + 1];
        for (new, &old) in moved.iter_mut().zip(terms) {
            *new = match old {
                Term::Scaled(weight, a) => Term::Scaled(weight, self.moved(a)),
                Term::Difference(weight, a, b) => {
                    Term::Difference(weight, self.moved(a), self.moved(b))
                }
                Term::Kept(weight, a) => Term::Kept(weight, self.moved(a)),
            };
        }
        let sum = Sum(
            dst,
            base.map(|base| self.moved(base)),
            moved.get(..terms.len()).unwrap_or_default(),
        );
        call(self.registers, sum);
    }
}

impl<R: Registers> Registers for Copying<'_, R> {
    #[cfg_attr(not(unoptimised), inline(always))]
    fn stage(&mut self, &Stage(sum, mut slope): &Stage<'_>) {
        let (Slope::F(_, _, source) | Slope::Bare(_, source)) = &mut slope;
        let original = self.moved(core::mem::replace(source, self.spare));
        self.registers.combine(&Sum(self.spare, Some(original), &[]));
        self.with_sum(
            &sum,
            inlined!(|registers: &mut R, sum: Sum<'_>| registers.stage(&Stage(sum, slope))),
        );
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn combine(&mut self, sum: &Sum<'_>) {
        self.with_sum(sum, inlined!(|registers: &mut R, sum: Sum<'_>| registers.combine(&sum)));
    }
}

/// Passes on every call but the first stage.
struct AfterFirst<'a, R> {
    registers: &'a mut R,
    begun: bool,
}

impl<R: Registers> Registers for AfterFirst<'_, R> {
    #[cfg_attr(not(unoptimised), inline(always))]
    fn stage(&mut self, stage: &Stage<'_>) {
        if core::mem::replace(&mut self.begun, true) {
            self.registers.stage(stage);
        }
    }

    #[inline(always)]
    fn combine(&mut self, sum: &Sum<'_>) {
        self.registers.combine(sum);
    }
}
