//! Programs as Rust functions: a call for each operation, with its formula above it.

use super::formula::formula;
use super::indent;
use crate::lower::{Forms, Lowered, Op, Slope};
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

fn call(op: &Op) -> String {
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
            format!("r.stage(&Stage({sum}, F({}, {}, {src})));", weight(w), weight(clock))
        }
        Slope::Bare(src, clock) => {
            format!("r.stage(&Stage({sum}, Bare({}, {src})));", weight(clock))
        }
        Slope::None | Slope::Kept(..) => format!("r.combine(&{sum});"),
    }
}

/// `first` is a function that it starts with.
fn function(name: &str, purpose: &str, first: Option<&str>, ops: &[Op]) -> String {
    let mut body = "use __dsplit::operations::*;\n".to_owned();
    body.extend(first.map(|first| format!("Self::{first}(r);\n")));
    let mut stage = 0;
    for op in ops {
        stage += usize::from(op.argument().is_some());
        let label = op.argument().map(|_| format!("Stage {stage}: ")).unwrap_or_default();
        body += &format!("// {label}{}\n{}\n", formula(op), call(op));
    }
    format!(
        "\n// {purpose}\n#[inline(always)]\nfn {name}(r: &mut impl __dsplit::Registers) {{\n{}}}\n",
        indent(&body)
    )
}

fn forms(name: &str, purpose: &str, Forms { plain, limited }: &Forms) -> String {
    let limited = limited.as_ref().map(|limited| {
        let purpose = "The same under a limiter, which changes each stage before f reads it.";
        function(&format!("limited_{name}"), purpose, None, &limited.ops)
    });
    function(name, purpose, None, &plain.ops) + &limited.unwrap_or_default()
}

const FORWARD: &str = "A step in two registers, up to where it is kept or undone.";
const BACKWARD: &str = "What undoes that.";

/// Every function that the scheme has.
pub(super) fn all(lowered: &Lowered) -> String {
    let step = &lowered.step.plain.ops;
    let mut text = forms("step", "Steps R0 from t to t + h.", &lowered.step);
    if let Some(kernel) = lowered.kernel.clone() {
        text +=
            &function("preprocess", "Processes R0 for steps of h.", None, &step[..kernel.start]);
        text += &function("kernel", "Steps a processed R0.", None, &step[kernel.clone()]);
        text += &function("postprocess", "Undoes the processing.", None, &step[kernel.end..]);
    }
    if let Some(trial) = &lowered.trial {
        let (past, errors) = (trial.plain.registers - 1, &trial.plain.errors);
        let errors: Vec<_> = errors.iter().map(|register| format!("R{register}")).collect();
        let purpose = format!(
            "Steps from R{past} to R0, and estimates the error in {}.",
            errors.join(" and ")
        );
        text += &forms("trial", &purpose, trial);
    }
    if let Some(sweeps) = &lowered.sweeps {
        let (flows, mean) = step.split_at(step.len() - 1);
        if lowered.trial.is_none() {
            let purpose = "Steps R0, and estimates the error in R1.";
            text += &function("trial", purpose, Some("forward"), &sweeps.difference);
        }
        let purpose = "Steps R0, and estimates the error from its stages in R2.";
        text += &function("guarded_trial", purpose, Some("guarded_forward"), mean);
        text += &function("forward", FORWARD, None, flows);
        text += &function("backward", BACKWARD, None, &sweeps.backward);
        let purpose = "The same as `forward`, with the estimate from its stages in R2.";
        text += &function("guarded_forward", purpose, None, &sweeps.guarded);
    }
    if let Some(leaps) = &lowered.leaps {
        text += &function("forward", FORWARD, None, &leaps.forward);
        text += &function("backward", BACKWARD, None, &leaps.backward);
    }
    text
}
