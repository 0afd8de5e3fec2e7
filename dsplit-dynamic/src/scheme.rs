//! A scheme from its name, or from a coefficient file that is proved as it is read.

use crate::status::{Failure, Outcome, Status};
use dsplit::__private::facts::{Estimate, Facts, Flows, Footprint, Reversal};
use dsplit::__private::foreign::{Function, Slope, Term, Weight};
use dsplit::AnyScheme;
use dsplit::registers::{Registers, Stage, Sum};
use dsplit_core::lower::{self, Call, Forms, Op, Reverse};
use dsplit_core::{Compiled, emit, limits::FILE_BYTES, number::Number};
use std::collections::BTreeMap;
use std::io::Read;
use std::sync::{Mutex, PoisonError};

/// By the text of their files. A scheme is never freed, so each is made once.
static PROVED: Mutex<BTreeMap<String, AnyScheme>> = Mutex::new(BTreeMap::new());

pub fn find(name: &str) -> Outcome<AnyScheme> {
    let refused = |message| Failure(Status::Scheme, message);
    if !name.contains(['.', '/', '\\']) {
        return name.parse::<AnyScheme>().map_err(|error| refused(error.to_string()));
    }
    let mut text = String::new();
    std::fs::File::open(name)
        .and_then(|file| file.take(FILE_BYTES as u64 + 1).read_to_string(&mut text))
        .map_err(|error| refused(format!("cannot read {name}: {error}")))?;
    if text.len() > FILE_BYTES {
        return Err(refused(format!("{name} is longer than {FILE_BYTES} bytes")));
    }
    let mut proved = PROVED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(&scheme) = proved.get(&text) {
        return Ok(scheme);
    }
    let compiled = dsplit_core::compile(&text).and_then(Compiled::new).map_err(|errors| {
        refused(Vec::from_iter(errors.iter().map(|error| error.located(name, &text))).join("\n"))
    })?;
    Ok(*proved.entry(text).or_insert(scheme(&compiled)))
}

fn weight(x: &Number) -> Weight {
    match x.rounded() {
        [re, im] if im[0] != 0.0 => Weight::Complex(re, im),
        [[exact, 0.0, _], _] => Weight::Exact(exact),
        [[high, low, lowest], _] => Weight::Real(high, low, lowest),
    }
}

/// The call that the macro would write.
fn operation(op: &Op) -> (Sum<'static>, Option<Slope>) {
    let term = |term: &lower::Term| match term.less {
        Some(less) => Term::Difference(weight(&term.weight), term.register, less),
        None => Term::Scaled(weight(&term.weight), term.register),
    };
    let mut terms = Vec::from_iter(op.terms.iter().map(term));
    let slope = match &op.slope {
        lower::Slope::Of(gain, source, clock) => {
            Some(Slope::F(weight(gain), weight(clock), *source))
        }
        lower::Slope::Bare(source, clock) => Some(Slope::Bare(weight(clock), *source)),
        lower::Slope::Kept(gain, register) => {
            terms.push(Term::Kept(weight(gain), *register));
            None
        }
        lower::Slope::None => None,
    };
    (Sum(op.dst, op.base, terms.leak()), slope)
}

fn footprints(forms: &Forms) -> [Footprint; 2] {
    emit::each(forms, |program| Footprint {
        registers: program.registers,
        evaluations: emit::evaluations(&program.ops),
        errors: program.errors.clone().leak(),
        opening: emit::opening(&program.ops),
        kept: program.kept,
    })
}

fn facts(compiled: &Compiled) -> Facts {
    let Compiled { verified, lowered } = compiled;
    let (header, sweeps) = (&verified.full.header, lowered.sweeps.as_ref());
    let name = &*header.name.clone().unwrap_or_default().leak();
    Facts {
        name,
        title: name,
        order: header.order,
        stage_times: lowered.stage_times(),
        complex: verified.full.is_complex(),
        // Only ranks and checkpoints compare these.
        fingerprint: 0,
        step: footprints(&lowered.step),
        pieces: emit::pieces(compiled),
        estimate: emit::estimate_order(compiled).map(|order| Estimate {
            order,
            guard_order: sweeps.map_or(order, |sweeps| sweeps.guard_order),
            gains: header.pid.map(|gains| gains.map(|gain| gain as f32)),
            lifts: emit::lifts(compiled),
            trial: lowered.trial.as_ref().map(footprints),
        }),
        flows: sweeps.map(|sweeps| Flows {
            order: sweeps.order,
            starts_with_a: sweeps.starts_with_a,
            joined: sweeps.joined.as_ref().map(weight),
        }),
        reversal: emit::reversal(compiled).map(|(evaluations, travel, scale)| Reversal {
            evaluations,
            travel,
            scale,
        }),
    }
}

/// The function's name, and then the functions that stand in for it, as in the trait `Scheme`.
fn names(function: Function) -> &'static [&'static str] {
    match function {
        Function::Step => &["step"],
        Function::LimitedStep => &["limited_step", "step"],
        Function::Trial => &["trial", "step"],
        Function::LimitedTrial => &["limited_trial", "trial", "step"],
        Function::GuardedTrial => &["guarded_trial"],
        Function::Forward => &["forward"],
        Function::GuardedForward => &["guarded_forward"],
        Function::Backward => &["backward"],
        Function::Preprocess => &["preprocess"],
        Function::Kernel => &["kernel"],
        Function::Postprocess => &["postprocess"],
        Function::ReverseStep => &["reverse_step"],
    }
}

fn scheme(compiled: &Compiled) -> AnyScheme {
    let functions = emit::functions(&compiled.lowered);
    let whole = |own: &emit::Function<'_>| {
        let first = functions
            .iter()
            .filter(|other| Some(other.name) == own.first)
            .flat_map(|other| other.ops);
        (own.name, Vec::from_iter(first.chain(own.ops).map(|op| (operation(op), None))))
    };
    let mut programs = BTreeMap::from_iter(functions.iter().map(whole));
    let call = |Call { op, at, scale }: &Call| (operation(op), at.map(|at| (at, weight(scale))));
    let reverse = Reverse::of(&compiled.lowered.step.plain);
    programs
        .extend(reverse.map(|reverse| ("reverse_step", reverse.calls.iter().map(call).collect())));
    let run = move |function, registers: &mut dyn Registers| {
        for &((sum, slope), transposed) in
            names(function).iter().find_map(|name| programs.get(name)).into_iter().flatten()
        {
            match (slope, transposed) {
                (Some(slope), Some((at, scale))) => {
                    registers.transposed(&Stage(sum, slope), at, &scale)
                }
                (Some(slope), None) => registers.stage(&Stage(sum, slope)),
                (None, _) => registers.combine(&sum),
            }
        }
    };
    AnyScheme::__proved(Box::leak(Box::new(facts(compiled))), Box::leak(Box::new(run)))
}
