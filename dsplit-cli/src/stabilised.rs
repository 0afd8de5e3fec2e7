//! The stabilised methods, which have no table. They are studied from the calls that the library makes for them.

use crate::input::Failure;
use crate::spectrum::Spectrum;
use dsplit::registers::{Registers, Stage, Step, Sum};
use dsplit::stabilised::{Rkc2, Rkl1, Rkl2};
use dsplit_core::analysis::{Axis, Call, Stability};
use serde_json::{Value, json};
use std::path::Path;

/// The stages of a name that gives none, and the most that are studied.
const USUAL: usize = 9;
const MOST: usize = 500;

struct Calls(Vec<Call>);

impl Registers for Calls {
    fn stage(&mut self, stage: &Stage<'_>) {
        self.combine(stage.sum());
        if let Some((.., slope)) = self.0.last_mut() {
            *slope = Some((stage.gain(Step::new(0.0, 1.0)), stage.source()));
        }
    }

    fn combine(&mut self, sum: &Sum<'_>) {
        let terms = sum
            .terms::<f64>(Step::new(0.0, 1.0))
            .map(|term| (term.weight, term.register, term.less));
        self.0.push((sum.target(), terms.collect(), None));
    }
}

/// A stabilised method, with a number of stages.
pub struct Stabilised {
    name: &'static str,
    pub stages: usize,
    pub stability: Stability,
    /// What a run takes as its limit on the real axis.
    limit: f64,
    calls: Vec<Call>,
}

impl Stabilised {
    /// The method with a name such as `Rkl2:25`, unless a file has the name.
    pub fn named(path: &Path) -> Result<Option<Self>, Failure> {
        type Method = (&'static str, fn(usize) -> Option<f64>, fn(usize, &mut Calls) -> bool);
        let methods: [Method; 3] = [
            ("Rkl1", Rkl1::limit, Rkl1::step),
            ("Rkl2", Rkl2::limit, Rkl2::step),
            ("Rkc2", Rkc2::limit, Rkc2::step),
        ];
        let text = path.to_string_lossy();
        let (given, stages) = text
            .split_once(':')
            .map_or((&*text, Ok(USUAL)), |(name, stages)| (name, stages.parse()));
        let Some((name, limit, step)) = methods
            .into_iter()
            .find(|(name, ..)| name.eq_ignore_ascii_case(given) && !path.exists())
        else {
            return Ok(None);
        };
        let (stages, mut calls) =
            (stages.ok().filter(|&stages| stages <= MOST).unwrap_or(0), Calls(Vec::new()));
        match limit(stages).filter(|_| step(stages, &mut calls)) {
            Some(limit) => Ok(Some(Self {
                name,
                stages,
                stability: Stability::recorded(&calls.0),
                limit,
                calls: calls.0,
            })),
            None => Err(Failure::plain(format!(
                "{text}: give a number of stages from the method's order up to {MOST}, as in {name}:{USUAL}"
            ))),
        }
    }

    pub fn title(&self) -> String {
        format!("{}:{}", self.name, self.stages)
    }

    fn registers(&self) -> usize {
        self.calls.iter().map(|call| call.0 + 1).fold(1, usize::max)
    }

    /// Its order, and the worst residual up to that. Up to order 2, the conditions are that `R(z)` starts as `exp(z)` does.
    fn order(&self) -> (usize, f64) {
        let mut series = vec![[1.0, 0.0, 0.0]; self.registers()];
        for (dst, terms, slope) in &self.calls {
            series[*dst] = [0, 1, 2].map(|k| {
                let sum: f64 = terms
                    .iter()
                    .map(|&(weight, own, less)| {
                        weight * (series[own][k] - less.map_or(0.0, |less| series[less][k]))
                    })
                    .sum();
                sum + slope
                    .filter(|_| k > 0)
                    .map_or(0.0, |(weight, src)| weight * series[src][k - 1])
            });
        }
        let residuals = [series[0][1] - 1.0, series[0][2] - 0.5].map(f64::abs);
        let met = residuals.into_iter().take_while(|&residual| residual < 1e-9);
        (met.clone().count(), met.fold(0.0, f64::max))
    }

    pub fn json(&self, spectrum: Option<&Spectrum>) -> Value {
        let ((order, residual), real) = (self.order(), self.stability.limit(Axis::Real, 1e-10));
        let mut report = json!({
            "sound": true, "name": self.title(), "kind": "stabilised", "order": order, "order_measured": order, "max_residual": residual,
            "evaluations": self.stages, "registers": self.registers(), "radius_limit": self.limit,
            "real_stability_limit": real, "real_stability_limit_per_evaluation": real / self.stages as f64,
            "imag_stability_limit": self.stability.limit(Axis::Imaginary, 1e-10),
            "imag_stability_limit_1e-4": self.stability.limit(Axis::Imaginary, 1e-4),
        });
        for (key, allowed) in [("spectrum_step", 1e-10), ("spectrum_step_1e-4", 1e-4)] {
            if let Some(step) =
                spectrum.map(|spectrum| spectrum.longest_step(&self.stability, allowed))
            {
                report[key] = step.into();
                report[format!("{key}_per_evaluation")] = (step / self.stages as f64).into();
            }
        }
        report
    }

    pub fn text(&self, spectrum: Option<&Spectrum>) -> String {
        let report = self.json(spectrum);
        let rows = [
            ("evaluations", "evaluations"),
            ("registers", "registers"),
            ("step times spectral radius", "radius_limit"),
            ("real limit, growth 1e-10", "real_stability_limit"),
            ("  per evaluation", "real_stability_limit_per_evaluation"),
            ("imaginary, growth 1e-4", "imag_stability_limit_1e-4"),
            ("step for the eigenvalues", "spectrum_step"),
            ("  at a growth of 1e-4", "spectrum_step_1e-4"),
        ];
        // A limit is rounded down, so that the step that it names is stable.
        let shown = |value: &Value| match value.as_f64().filter(|_| value.is_f64()) {
            Some(limit) if limit < 0.01 => format!("{:.4e}", limit * (1.0 - 5e-5)),
            Some(limit) => format!("{:.4}", (limit * 1e4).floor() / 1e4),
            None => value.to_string(),
        };
        let head = format!(
            "{}: a stabilised method of order {}, with a worst residual of {:.1e}\nName it as {}:N for another number of stages.\n\n",
            self.title(),
            report["order"],
            self.order().1,
            self.name
        );
        rows.iter()
            .filter_map(|(label, key)| Some(format!("  {label:<28}{}\n", shown(report.get(key)?))))
            .fold(head, |all, row| all + &row)
    }
}
