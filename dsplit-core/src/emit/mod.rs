//! Stage five: source code. This file writes Rust, which cannot fail.
//!
//! A scheme is a few straight-line functions, and a constant that says what they need. The text names the
//! runtime `__dsplit`, and the scheme whatever it is told to.

pub mod c;
mod formula;
pub mod fortran;
mod functions;
mod listing;
mod wrap;

pub use functions::{Function, functions};
pub use listing::Precision;

use crate::Compiled;
use crate::analysis::monotonicity::ssp_coefficient;
use crate::diagnostic::printable;
use crate::lower::{Forms, Op, Program, Reverse, Slope};
use crate::name::Kind;

/// Moves every line that has text four columns to the right.
pub fn indent(text: &str) -> String {
    text.lines()
        .map(|line| if line.is_empty() { "\n".into() } else { format!("    {line}\n") })
        .collect()
}

/// A struct's literal, with a field on each line.
fn literal(name: &str, fields: &[(&str, String)]) -> String {
    let lines = fields.iter().map(|(field, value)| indent(&format!("{field}: {value},")));
    format!("{name} {{\n{}}}", lines.collect::<String>())
}

fn optional(value: Option<String>) -> String {
    value.map_or("None".into(), |value| format!("Some({value})"))
}

/// The plain program, and the one that runs under a limiter.
pub fn each<T>(forms: &Forms, measure: impl Fn(&Program) -> T) -> [T; 2] {
    [&forms.plain, forms.limited.as_ref().unwrap_or(&forms.plain)].map(measure)
}

/// How many of these evaluate f.
pub fn evaluations(ops: &[Op]) -> usize {
    ops.iter().filter_map(Op::argument).count()
}

/// If the first of these only evaluates f: the register that it writes, and the one that it reads.
pub fn opening(ops: &[Op]) -> Option<[usize; 2]> {
    match ops.first() {
        Some(&Op { dst, slope: Slope::Bare(src, _), .. }) => Some([dst, src]),
        _ => None,
    }
}

fn footprints(forms: &Forms) -> String {
    let [plain, limited] = each(forms, |Program { ops, registers, errors, kept, .. }| {
        let (opening, evaluations) = (opening(ops), evaluations(ops));
        format!(
            "Footprint {{ registers: {registers}, evaluations: {evaluations}, errors: &{errors:?}, opening: {opening:?}, kept: {kept:?} }}"
        )
    });
    if plain == limited {
        format!("[{plain}; 2]")
    } else {
        format!("[\n    {plain},\n    {limited},\n]")
    }
}

/// For a scheme whose step can be undone: its stages, the sum of the sizes of their weights, and a pair's estimate over the difference of the registers.
pub fn reversal(Compiled { lowered, .. }: &Compiled) -> Option<(usize, f32, Option<f32>)> {
    let (forward, scale) = match (&lowered.leaps, &lowered.sweeps) {
        (Some(leaps), _) => (&leaps.forward, Some(leaps.scale as f32)),
        (None, Some(_)) => (&lowered.step.plain.ops, None),
        (None, None) => return None,
    };
    let size = |op: &Op| match &op.slope {
        Slope::Of(weight, ..) => weight.rounded().iter().map(|part| part[0].abs()).sum(),
        _ => 0.0,
    };
    let travel = forward.iter().map(size).sum::<f64>() as f32;
    Some((evaluations(forward), travel, scale))
}

/// FNV-1a.
fn fingerprint(text: &str) -> u64 {
    text.bytes().fold(0xCBF2_9CE4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3)
    })
}

/// The order of a trial's error estimate, if the scheme has one.
pub fn estimate_order(Compiled { verified, lowered }: &Compiled) -> Option<u32> {
    match verified.embedded_orders[..] {
        // With two estimators, the error is the first's square over the second's.
        [first, second] => Some((2 * first - second).min(verified.full.header.order)),
        [order] => Some(order),
        _ => lowered.sweeps.as_ref().map(|sweeps| sweeps.order),
    }
}

/// Whether the written form carries what a limiter changes into later stages, and not as a convex combination.
pub fn lifts(Compiled { verified, .. }: &Compiled) -> bool {
    let full = &verified.full;
    match full.header.kind {
        Kind::Butcher | Kind::VanDerHouwen => false,
        _ => full.flows.is_some() || ssp_coefficient(&full.tableau, full.header.tolerance) == 0.0,
    }
}

/// For a processed scheme: the evaluations before its kernel, in it, and after it.
pub fn pieces(Compiled { lowered, .. }: &Compiled) -> Option<[usize; 3]> {
    let (ops, kernel) = (&lowered.step.plain.ops, lowered.kernel.clone()?);
    Some([&ops[..kernel.start], &ops[kernel.clone()], &ops[kernel.end..]].map(evaluations))
}

/// The value of the runtime's `Facts`.
fn facts(compiled: &Compiled, name: &str, functions: &str) -> String {
    let Compiled { verified, lowered } = compiled;
    let (header, sweeps) = (&verified.full.header, lowered.sweeps.as_ref());
    let estimate = estimate_order(compiled).map(|order| {
        let fields = [
            ("order", order.to_string()),
            ("guard_order", sweeps.map_or(order, |sweeps| sweeps.guard_order).to_string()),
            ("gains", format!("{:?}", header.pid)),
            ("lifts", lifts(compiled).to_string()),
            ("trial", optional(lowered.trial.as_ref().map(footprints))),
        ];
        literal("Estimate", &fields)
    });
    let flows = sweeps.map(|sweeps| {
        let fields = [
            ("order", sweeps.order.to_string()),
            ("starts_with_a", sweeps.starts_with_a.to_string()),
            ("joined", optional(sweeps.joined.as_ref().map(functions::weight))),
        ];
        literal("Flows", &fields)
    });
    let pieces = pieces(compiled);
    let fields = [
        ("name", format!("{name:?}")),
        ("title", format!("{:?}", header.name.as_deref().map_or_else(|| name.into(), printable))),
        ("order", header.order.to_string()),
        ("stage_times", format!("{:?}", lowered.stage_times())),
        ("complex", verified.full.is_complex().to_string()),
        ("fingerprint", format!("{:#018x}", fingerprint(functions))),
        ("step", footprints(&lowered.step)),
        ("pieces", format!("{pieces:?}")),
        ("estimate", optional(estimate)),
        ("flows", optional(flows)),
        ("reversal", optional(reversal(compiled).map(|(evaluations, travel, scale)| format!("Reversal {{ evaluations: {evaluations}, travel: {travel:?}, scale: {scale:?} }}")))),
    ];
    literal("&Facts", &fields)
}

/// The implementations of the scheme's traits for the type `name`. `title` is its name for users.
pub fn implementations(compiled: &Compiled, name: &str, title: &str) -> String {
    let lowered = &compiled.lowered;
    let work = each(&lowered.step, |program| program.registers - 1);
    // A trial's last register is the checkpoint, and watchers take plain steps on the others.
    let own =
        lowered.trial.as_ref().map_or(work, |trial| each(trial, |program| program.registers - 2));
    // Error control under a hook wants two, and one to limit a copy in if the written form would lift.
    let hooked = |_| if lifts(compiled) { own[0].max(work[0]) + 1 } else { 0 }.max(2);
    let least = [0, estimate_order(compiled).map_or(0, hooked)];
    let sizes = |name: &str, [plain, limited]: [usize; 2]| {
        format!("type {name} = __dsplit::Sizes<{plain}, {limited}>;\n")
    };
    let functions = functions::all(lowered);
    let body = format!(
        "{}{}\n{}{}const FACTS: &'static __dsplit::Facts = {{\n    use __dsplit::facts::*;\n{}}};\n",
        functions.trim_start(),
        // It follows from the step, so it is no part of the fingerprint that checkpoints hold.
        Reverse::of(&lowered.step.plain).as_ref().map(functions::reverse).unwrap_or_default(),
        sizes("StepSizes", work),
        sizes("TrialSizes", [0, 1].map(|k| own[k].max(work[k]).max(least[k]))),
        indent(&facts(compiled, title, &functions)),
    );
    let mut text = format!("impl __dsplit::Scheme for {name} {{\n{}}}\n", indent(&body));
    if estimate_order(compiled).is_some() {
        text += &format!("impl __dsplit::Adaptive for {name} {{}}\n");
    }
    if lowered.is_reversible() {
        text += &format!("impl __dsplit::Reversible for {name} {{}}\n");
    }
    if lowered.sweeps.is_some() {
        text += &format!("impl __dsplit::Splitting for {name} {{}}\n");
    }
    text
}

/// A stand-in that has every capability, so that the scheme's own errors are the only ones seen.
///
/// Its constants depend on `FAILED`, which does not compile, so no assertion on them is evaluated.
pub fn stand_in(name: &str) -> String {
    format!(
        "impl __dsplit::Scheme for {name} {{
            fn step(_: &mut impl __dsplit::Registers) {{}}
            type StepSizes = __dsplit::Sizes<1, 1>;
            type TrialSizes = __dsplit::Sizes<1, 1>;
            const FACTS: &'static __dsplit::Facts = [&__dsplit::Facts::NONE][FAILED];
        }}
        impl __dsplit::Adaptive for {name} {{}}
        impl __dsplit::Reversible for {name} {{}}
        impl __dsplit::Splitting for {name} {{}}"
    )
}

/// A unit struct with its documentation and implementations, for a module that has `__dsplit`.
pub fn declaration(compiled: &Compiled, name: &str) -> String {
    let docs: Vec<String> =
        docs(compiled).iter().map(|paragraph| format!("/// {paragraph}\n")).collect();
    format!(
        "{}#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]\npub struct {name};\n{}",
        docs.join("///\n"),
        implementations(compiled, name, name)
    )
}

/// Text from a file as Markdown that shows it literally.
fn escape(text: &str) -> String {
    let mut out = String::new();
    for c in printable(text).trim().chars() {
        let opens_block = out.bytes().all(|b| b.is_ascii_digit()) && "-+=.)".contains(c);
        if opens_block || "\\`*_[]<>#|&~".contains(c) || (c == '/' && out.ends_with(':')) {
            out.push('\\');
        }
        out.push(c);
    }
    out
}

/// The paragraphs of the scheme's documentation.
pub fn docs(Compiled { verified, lowered }: &Compiled) -> Vec<String> {
    let (header, step) = (&verified.full.header, lowered.repeated());
    let title =
        header.name.as_deref().map(|name| format!("{}: ", escape(name))).unwrap_or_default();
    let (kind, order) = (escape(header.kind.word()), header.order);
    let (evaluations, registers) = (step.evaluations(), step.registers);
    let processed = if lowered.kernel.is_some() { "processed " } else { "" };
    let summary = format!(
        "{title}{processed}{kind} scheme of order {order}, {evaluations} evaluations a step, {registers} registers."
    );
    let source = header.source.as_deref().map(|source| format!("Source: {}", escape(source)));
    let note = header.note.as_deref().map(|note| format!("Note: {}", escape(note)));
    [summary].into_iter().chain(source).chain(note).collect()
}
