//! Programs as Rust functions: a call for each operation, with its formula above it.

use super::formula::formula;
use super::indent;
use crate::lower::{Call, Forms, Lowered, Op, Reverse, Slope};
use crate::number::Number;

/// `Debug` prints the shortest digits that read back exactly.
pub(super) fn weight(x: &Number) -> String {
    let parts = |[high, low, lowest]: [f64; 3]| format!("{high:?}, {low:?}, {lowest:?}");
    match x.rounded() {
        [re, im] if im[0] != 0.0 => format!("Complex([{}], [{}])", parts(re), parts(im)),
        [[exact, 0.0, _], _] => format!("Exact({exact:?})"),
        [re, _] => format!("Real({})", parts(re)),
    }
}

/// `transposed` has the `at` and the `scale` of a reverse step's [`Call`].
fn call(op: &Op, transposed: Option<(usize, &Number)>) -> String {
    let term = |term: &crate::lower::Term| match term.less {
        Some(less) => format!("Difference({}, {}, {less})", weight(&term.weight), term.register),
        None => format!("Scaled({}, {})", weight(&term.weight), term.register),
    };
    let mut terms: Vec<String> = op.terms.iter().map(term).collect();
    if let Slope::Kept(w, register) = &op.slope {
        terms.push(format!("Kept({}, {register})", weight(w)));
    }
    let sum = format!("Sum({}, {:?}, &[{}])", op.dst, op.base, terms.join(", "));
    match &op.slope {
        Slope::Of(w, src, clock) => {
            let stage = format!("&Stage({sum}, F({}, {}, {src}))", weight(w), weight(clock));
            match transposed {
                Some((at, scale)) => format!("r.transposed({stage}, {at}, &{});", weight(scale)),
                None => format!("r.stage({stage});"),
            }
        }
        Slope::Bare(src, clock) => {
            format!("r.stage(&Stage({sum}, Bare({}, {src})));", weight(clock))
        }
        Slope::None | Slope::Kept(..) => format!("r.combine(&{sum});"),
    }
}

/// One of a scheme's functions.
pub struct Function<'a> {
    /// As the trait has it.
    pub name: &'static str,
    purpose: String,
    /// The name of a function that this one calls first, if any.
    pub first: Option<&'static str>,
    /// Its own operations.
    pub ops: &'a [Op],
}

impl Function<'_> {
    fn text(&self) -> String {
        let Self { name, purpose, first, ops } = self;
        let mut body = "use __dsplit::operations::*;\n".to_owned();
        body.extend(first.map(|first| format!("Self::{first}(r);\n")));
        let mut stage = 0;
        for op in *ops {
            stage += usize::from(op.argument().is_some());
            let label = op.argument().map(|_| format!("Stage {stage}: ")).unwrap_or_default();
            body += &format!("// {label}{}\n{}\n", formula(op, None), call(op, None));
        }
        function(name, purpose, &body)
    }
}

fn function(name: &str, purpose: &str, body: &str) -> String {
    format!(
        "\n// {purpose}\n#[inline(always)]\nfn {name}(r: &mut impl __dsplit::Registers) {{\n{}}}\n",
        indent(body)
    )
}

/// The reverse step, in a macro that drops it from a build without gradients.
pub(super) fn reverse(Reverse { calls, registers, inverts, .. }: &Reverse) -> String {
    let line = |Call { op, at, scale }: &Call| {
        format!("// {}\n{}\n", formula(op, *at), call(op, at.zip(Some(scale))))
    };
    let body =
        format!("use __dsplit::operations::*;\n{}", String::from_iter(calls.iter().map(line)));
    let purpose = format!(
        "Carries the adjoint in R1 from t + h back to t, where the state is R0. It {} its stages, in {registers} registers.",
        if *inverts { "undoes" } else { "stores" }
    );
    let text = function("reverse_step", &purpose, &body);
    format!("\n__dsplit::with_gradients! {{{}}}\n", indent(&text))
}

const LIMITED: &str = "The same under a limiter, which changes each stage before f reads it.";
const FORWARD: &str = "A step in two registers, up to where it is kept or undone.";
const BACKWARD: &str = "What undoes that.";

/// Every function that the scheme has.
pub fn functions(lowered: &Lowered) -> Vec<Function<'_>> {
    let (step, mut all) = (&lowered.step.plain.ops, Vec::new());
    let mut add = |name, purpose: &str, first, ops| {
        all.push(Function { name, purpose: purpose.into(), first, ops })
    };
    add("step", "Steps R0 from t to t + h.", None, step);
    lowered
        .step
        .limited
        .iter()
        .for_each(|limited| add("limited_step", LIMITED, None, &limited.ops));
    if let Some(kernel) = lowered.kernel.clone() {
        add("preprocess", "Processes R0 for steps of h.", None, &step[..kernel.start]);
        add("kernel", "Steps a processed R0.", None, &step[kernel.clone()]);
        add("postprocess", "Undoes the processing.", None, &step[kernel.end..]);
    }
    if let Some(Forms { plain, limited }) = &lowered.trial {
        let errors: Vec<_> = plain.errors.iter().map(|register| format!("R{register}")).collect();
        let purpose = format!(
            "Steps from R{} to R0, and estimates the error in {}.",
            plain.registers - 1,
            errors.join(" and ")
        );
        add("trial", &purpose, None, &plain.ops);
        limited.iter().for_each(|limited| add("limited_trial", LIMITED, None, &limited.ops));
    }
    if let Some(sweeps) = &lowered.sweeps {
        let (flows, mean) = step.split_at(step.len() - 1);
        if lowered.trial.is_none() {
            add(
                "trial",
                "Steps R0, and estimates the error in R1.",
                Some("forward"),
                &sweeps.difference,
            );
        }
        add(
            "guarded_trial",
            "Steps R0, and estimates the error from its stages in R2.",
            Some("guarded_forward"),
            mean,
        );
        add("forward", FORWARD, None, flows);
        add("backward", BACKWARD, None, &sweeps.backward);
        add(
            "guarded_forward",
            "The same as `forward`, with the estimate from its stages in R2.",
            None,
            &sweeps.guarded,
        );
    }
    if let Some(leaps) = &lowered.leaps {
        add("forward", FORWARD, None, &leaps.forward);
        add("backward", BACKWARD, None, &leaps.backward);
    }
    all
}

pub(super) fn all(lowered: &Lowered) -> String {
    functions(lowered).iter().map(Function::text).collect()
}
