//! A scheme as loops and calls, in no particular language. A back end only has to spell them.

use super::formula::formula;
use crate::Compiled;
use crate::diagnostic::printable;
use crate::lower::{Op, Slope, Term};
use crate::number::Number;

/// The floating-point type of generated C or Fortran.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// 32 bits.
    Single,
    /// 64 bits.
    Double,
}

/// Where a register is, among a routine's arguments.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Array {
    State,
    Result,
    /// A column of that argument, from 0.
    Error(usize),
    Scratch(usize),
}

/// One operation: a loop that sets `dst` to a sum, a call that adds f to it, or both in turn.
pub(super) struct Statement {
    pub comment: String,
    pub dst: usize,
    /// The terms, each but the first with its sign in front. There are none if there is no loop.
    pub sum: Vec<String>,
    pub call: Option<Call>,
}

pub(super) struct Call {
    pub time: String,
    pub alpha: String,
    pub src: usize,
    pub beta: String,
}

pub(super) struct Routine {
    pub arrays: Vec<Array>,
    ops: Vec<Op>,
}

pub(super) struct Listing {
    /// What it is, and where it is from, as lines that are safe in any comment.
    pub heading: Vec<String>,
    /// The scheme's constants, each with its name in lower case.
    pub constants: Vec<(&'static str, usize)>,
    /// The routines that step the state in place, with their names and what they do.
    pub steps: Vec<(&'static str, String, Routine)>,
    pub trial: Option<Routine>,
    pub reversal: Option<Reversal>,
}

/// What error control in two arrays needs. The state is register 0, and the one column of scratch register 1.
pub(super) struct Reversal {
    /// The stages of a step, and then those that undo it, last first.
    pub stages: Routine,
    /// The estimate is this times the difference of the registers, and shrinks as `h` to the `power`.
    pub scale: f64,
    pub power: u32,
    /// The share of that difference by which the result lies from register 0.
    pub share: f64,
    /// How much longer a step may be than the last, so that past the limit of stability it amplifies at most 16 times as much.
    pub growth: f64,
}

impl Reversal {
    fn new(compiled @ Compiled { lowered, .. }: &Compiled) -> Option<Self> {
        let (forward, backward, scale, order, share) = match (&lowered.leaps, &lowered.sweeps) {
            (Some(leaps), _) => {
                let share = (leaps.forward.len() % 2) as f64;
                (
                    &leaps.forward[..],
                    &leaps.backward,
                    leaps.scale.abs(),
                    super::estimate_order(compiled)?,
                    share,
                )
            }
            (None, Some(sweeps)) => {
                (lowered.step.plain.ops.split_last()?.1, &sweeps.backward, 1.0, sweeps.order, 0.5)
            }
            (None, None) => return None,
        };
        let stages = Routine {
            arrays: vec![Array::State, Array::Scratch(0)],
            ops: [forward, backward].concat(),
        };
        let growth =
            (100.0 * (4.0 / forward.len() as f64).min(1.0).exp2()).floor().max(101.0) / 100.0;
        Some(Self { stages, scale, power: order + 1, share, growth })
    }

    /// A routine's text, with its blanks filled.
    pub fn fill(&self, template: &str, literal: impl Fn(f64) -> String) -> String {
        let counts = [
            ("@STAGES@", (self.stages.ops.len() / 2).to_string()),
            ("@POWER@", self.power.to_string()),
        ];
        let numbers = [("@SCALE@", self.scale), ("@SHARE@", self.share), ("@GROWTH@", self.growth)]
            .map(|(blank, x)| (blank, literal(x)));
        counts
            .into_iter()
            .chain(numbers)
            .fold(template.to_owned(), |text, (blank, value)| text.replace(blank, &value))
    }
}

/// Text from a file as short lines, none of which can end a comment, open one, or be a trigraph.
fn wrapped(text: &str) -> Vec<String> {
    let safe = printable(text).replace("*/", "* /").replace("/*", "/ *").replace('?', "? ");
    let words = Vec::from_iter(safe.split_whitespace()).join(" ");
    let lines = super::wrap::lines(&words, 101).into_iter().map(String::from);
    // A preprocessor would join the next line to one that ends in a backslash.
    lines.map(|line| if line.ends_with('\\') { line + " ." } else { line }).collect()
}

impl Listing {
    pub fn new(compiled: &Compiled, name: &str, precision: Precision) -> Result<Self, String> {
        let Compiled { verified, lowered } = compiled;
        if verified.full.is_complex() {
            return Err("this scheme has complex coefficients, and the C and Fortran interfaces are for real states".into());
        }
        let (header, plain) = (&verified.full.header, &lowered.step.plain);
        let arrays = std::iter::once(Array::State)
            .chain((0..plain.registers - 1).map(Array::Scratch))
            .collect();
        let (step, trial) = (Routine { arrays, ops: plain.ops.clone() }, Routine::trial(compiled));
        let weights =
            step.ops.iter().chain(trial.iter().flat_map(|trial| &trial.ops)).flat_map(|op| {
                let slope = if let Slope::Of(weight, ..) | Slope::Kept(weight, _) = &op.slope {
                    Some(weight)
                } else {
                    None
                };
                op.terms
                    .iter()
                    .map(|term| &term.weight)
                    .chain(slope)
                    .chain(op.argument().map(|(_, clock)| clock))
            });
        if precision == Precision::Single
            && weights.map(Number::abs).any(|size| size > f32::MAX.into())
        {
            return Err("a coefficient is too large for single precision".into());
        }

        let (title, kind) = (header.name.as_deref().unwrap_or(name), header.kind.word());
        let mut heading =
            wrapped(&format!("{title}: {kind} scheme, proved to have order {}.", header.order));
        for (label, text) in [("Source", &header.source), ("Note", &header.note)] {
            heading.extend(text.iter().flat_map(|text| wrapped(&format!("{label}: {text}"))));
        }
        heading.push(
            "Written by `dsplit expand`. Change the coefficient file, and not this one.".into(),
        );
        let mut constants = vec![
            ("order", header.order as usize),
            ("evaluations", lowered.repeated().evaluations()),
            ("registers", plain.registers),
        ];
        if let (Some(trial), Some(order)) = (&trial, super::estimate_order(compiled)) {
            let count = |wanted: fn(&&Array) -> bool| trial.arrays.iter().filter(wanted).count();
            constants.push(("estimates", count(|array| matches!(array, Array::Error(_)))));
            constants.push(("estimate_order", order as usize));
            constants.push(("trial_scratch", count(|array| matches!(array, Array::Scratch(_)))));
        }
        let piece = |title, purpose: &str, ops: &[Op]| {
            (title, purpose.to_owned(), Routine { arrays: step.arrays.clone(), ops: ops.to_vec() })
        };
        let mut steps = vec![piece("step", "Steps x from t to t + h.", &step.ops)];
        if let Some(kernel) = lowered.kernel.clone() {
            steps.extend([
                piece("start", "Processes x for steps of h from t.", &step.ops[..kernel.start]),
                piece("kernel", "Steps a processed x from t to t + h.", &step.ops[kernel.clone()]),
                piece(
                    "finish",
                    "Undoes the processing, after the step from t.",
                    &step.ops[kernel.end..],
                ),
            ]);
        }
        if let Some(leaps) = &lowered.leaps {
            let [forward, backward] = leaps.ending_in_the_state();
            let purpose = format!("Steps x, with the error {} (x - scratch).", leaps.scale as f32);
            steps.extend([
                piece("attempt", &purpose, &forward),
                piece("undo", "Takes back the attempt from t, and loses digits if that was too long: `adapt` guards against this.", &backward),
            ]);
        }
        Ok(Self { heading, constants, steps, trial, reversal: Reversal::new(compiled) })
    }
}

impl Routine {
    /// A step that leaves the state alone, if the scheme has an estimate.
    fn trial(Compiled { lowered, .. }: &Compiled) -> Option<Self> {
        let sum = |dst, base, terms| Op { dst, base, terms, slope: Slope::None };
        let (mut ops, registers, errors) = match (&lowered.trial, &lowered.sweeps) {
            (Some(trial), _) => {
                (trial.plain.ops.clone(), trial.plain.registers, &trial.plain.errors[..])
            }
            (None, Some(_)) => {
                // In place of the mean come the difference of the two copies, and the mean from that.
                let (_, flows) = lowered.step.plain.ops.split_last()?;
                let difference = sum(
                    1,
                    None,
                    vec![Term { weight: Number::integer(1), register: 0, less: Some(1) }],
                );
                let mean = sum(
                    0,
                    Some(0),
                    vec![Term { weight: Number::integer(-1).half(), register: 1, less: None }],
                );
                ([flows, &[difference, mean]].concat(), 3, &[1][..])
            }
            (None, None) => return None,
        };
        let reads = |op: &Op| op.reads().any(|register| register == 0);
        if ops.iter().find(|op| op.dst == 0 || reads(op)).is_none_or(reads) {
            ops.insert(0, sum(0, Some(registers - 1), Vec::new()));
        }
        let mut columns = 0..;
        let array = |register| match errors.iter().position(|&error| error == register) {
            Some(estimate) => Array::Error(estimate),
            None if register == 0 => Array::Result,
            None if register == registers - 1 => Array::State,
            None => Array::Scratch(columns.next().unwrap_or_default()),
        };
        Some(Self { arrays: (0..registers).map(array).collect(), ops })
    }

    /// The operations, where `literal` spells a number that is not negative, and `cell` component i of a register.
    pub fn statements(
        &self,
        literal: impl Fn(f64) -> String,
        cell: impl Fn(usize) -> String,
    ) -> Vec<Statement> {
        // `weight * what`, to follow other terms or else to come first.
        let scaled = |weight: &Number, what: &str, first: bool| {
            let sign =
                [["+ ", "- "], ["", "-"]][usize::from(first)][usize::from(weight.re() < 0.0)];
            match weight.abs() {
                1.0 => format!("{sign}{what}"),
                size => format!("{sign}{} * {what}", literal(size)),
            }
        };
        let mut stage = 0;
        let statement = |op: &Op| {
            let (mut sum, mut beta) = (Vec::new(), literal(1.0));
            for Term { weight, register, less } in &op.terms {
                let what = less.map_or(cell(*register), |less| {
                    format!("({} - {})", cell(*register), cell(less))
                });
                sum.push(scaled(weight, &what, sum.is_empty()));
            }
            // Small terms are added to each other first, and the brackets make Fortran keep to that.
            if let ([first, .., last], Some(_)) = (&mut sum[..], op.base) {
                (*first, *last) = (format!("({first}"), format!("{last})"));
            }
            sum.extend(
                op.base.map(|base| scaled(&Number::integer(1), &cell(base), op.terms.is_empty())),
            );
            match (&op.slope, op.base, &op.terms[..]) {
                (Slope::Kept(weight, register), ..) => {
                    sum.push(scaled(weight, &format!("h * {}", cell(*register)), sum.is_empty()))
                }
                (Slope::None, None, []) => sum.push(literal(0.0)),
                (Slope::None, ..) => {}
                (_, None, []) => beta = literal(0.0),
                (_, Some(base), []) if base == op.dst => sum.clear(),
                (_, None, [Term { weight, register, less: None }]) if *register == op.dst => {
                    let sign = if weight.re() < 0.0 { "-" } else { "" };
                    (sum, beta) = (Vec::new(), format!("{sign}{}", literal(weight.abs())));
                }
                _ => {}
            }
            let call = op.argument().map(|(src, clock)| {
                let time = if clock.is_zero() {
                    "t".into()
                } else {
                    format!("t {}", scaled(clock, "h", false))
                };
                let alpha = if let Slope::Of(weight, ..) = &op.slope {
                    scaled(weight, "h", true)
                } else {
                    literal(1.0)
                };
                Call { time, alpha, src, beta }
            });
            stage += usize::from(call.is_some());
            let label = call.as_ref().map(|_| format!("Stage {stage}: ")).unwrap_or_default();
            Statement { comment: label + &formula(op, None), dst: op.dst, sum, call }
        };
        self.ops.iter().map(statement).collect()
    }
}

/// The shortest digits that read back exactly.
pub(super) fn digits(x: f64, precision: Precision) -> String {
    match precision {
        Precision::Single => format!("{:?}", x as f32),
        Precision::Double => format!("{x:?}"),
    }
}
