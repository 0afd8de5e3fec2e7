//! What to search for, and for how long.

use clap::{Args, ValueEnum, value_parser};
use std::path::PathBuf;
use std::time::Duration;

/// Beyond it, the trees are too many to search.
pub const HIGHEST_ORDER: u32 = 10;

#[derive(Args, Clone)]
pub struct Options {
    #[command(flatten)]
    pub goal: Goal,
    /// Fixes the starts, so that a run repeats
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
    /// Stop after so many starts
    #[arg(long, value_parser = value_parser!(u64).range(1..))]
    pub starts: Option<u64>,
    /// Stop after so long [default: 30, unless --starts is given]
    #[arg(long, value_parser = positive)]
    seconds: Option<f64>,
    /// The scheme's name in its file
    #[arg(long)]
    pub name: Option<String>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Replace the file if it exists
    #[arg(long)]
    pub force: bool,
}

#[derive(Args, Clone)]
pub struct Goal {
    /// Evaluations in a step
    #[arg(long, value_parser = value_parser!(u32).range(2..=99))]
    pub evaluations: u32,
    /// The order of the average
    #[arg(long, value_parser = value_parser!(u32).range(1..=i64::from(HIGHEST_ORDER)))]
    pub order: u32,
    /// The least order of U and V [default: any]
    #[arg(long, value_name = "ORDER", value_parser = value_parser!(u32).range(1..=i64::from(HIGHEST_ORDER)))]
    pub half_order: Option<u32>,
    /// A higher order on linear problems
    #[arg(long, value_name = "ORDER", value_parser = value_parser!(u32).range(1..=16))]
    pub linear_order: Option<u32>,
    /// The order to which a linear problem's norm or symplectic form is kept
    #[arg(long, value_name = "ORDER", value_parser = value_parser!(u32).range(1..=33), conflicts_with = "complex")]
    pub structure_order: Option<u32>,
    /// The flows read the same backwards
    #[arg(long)]
    pub symmetric: bool,
    /// Allow complex coefficients
    #[arg(long)]
    pub complex: bool,
    /// What to make best
    #[arg(long, value_enum, default_value_t = Objective::Error)]
    pub objective: Objective,
    /// The largest effective error allowed; a stability objective needs one
    #[arg(long, value_name = "ERROR", value_parser = positive, required_if_eq_any = [("objective", "imaginary"), ("objective", "real")])]
    pub max_error: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Objective {
    /// The least effective error
    Error,
    /// The longest interval of the imaginary axis with a growth of at most 1e-4 a step
    Imaginary,
    /// The longest stable interval of the negative real axis
    Real,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&x: &f64| x > 0.0 && x <= 1e9)
        .ok_or("expected a number above 0, and at most 1e9")
}

impl Goal {
    /// Weights that are free to differ.
    pub fn unknowns(&self) -> usize {
        (if self.symmetric { self.evaluations.div_ceil(2) } else { self.evaluations }) as usize
    }

    /// The weight of a flow, if all were equal.
    pub fn mean_weight(&self) -> f64 {
        2.0 / f64::from(self.evaluations)
    }

    /// Which unknown is the weight of each flow.
    pub fn flows(&self) -> Vec<usize> {
        let count = self.evaluations as usize;
        (0..count).map(|k| if self.symmetric { k.min(count - 1 - k) } else { k }).collect()
    }
}

impl Options {
    /// Why these options make no sense together, if they do not.
    pub fn contradiction(&self) -> Option<&'static str> {
        let Goal { order, half_order, linear_order, .. } = self.goal;
        if half_order.is_some_and(|half| half > order) {
            Some("--half-order cannot exceed --order: the average is at least as good as U and V")
        } else if linear_order.is_some_and(|linear| linear < order) {
            Some("--linear-order cannot be below --order, which holds on linear problems too")
        } else {
            None
        }
    }

    pub fn with(&self, goal: Goal) -> Self {
        Self { goal, ..self.clone() }
    }

    pub fn budget(&self) -> Option<Duration> {
        self.seconds.or(self.starts.is_none().then_some(30.0)).map(Duration::from_secs_f64)
    }

    /// The command that repeats a search of so many starts.
    pub fn command(&self, starts: u64) -> String {
        let goal = &self.goal;
        let valued =
            |flag: &str, value: Option<String>| value.map(|value| format!("--{flag} {value}"));
        let order = |flag, order: Option<u32>| valued(flag, order.map(|order| order.to_string()));
        let objective =
            goal.objective.to_possible_value().filter(|_| goal.objective != Objective::Error);
        let words = [
            Some(format!(
                "dsplit design --evaluations {} --order {}",
                goal.evaluations, goal.order
            )),
            order("half-order", goal.half_order),
            order("linear-order", goal.linear_order),
            order("structure-order", goal.structure_order),
            goal.symmetric.then(|| "--symmetric".into()),
            goal.complex.then(|| "--complex".into()),
            valued("objective", objective.map(|value| value.get_name().into())),
            valued("max-error", goal.max_error.map(|error| error.to_string())),
            Some(format!("--seed {} --starts {starts}", self.seed)),
        ];
        words.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}
