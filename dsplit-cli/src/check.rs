//! `dsplit check`.

use crate::input::Loaded;
use crate::spectrum::Spectrum;
use dsplit_core::Compiled;
use dsplit_core::analysis::{Analysis, Axis, analyse};
use dsplit_core::diagnostic::printable;
use dsplit_core::limits::LEAN_REGISTERS;
use dsplit_core::lower::Lowered;
use dsplit_core::number::Number;
use serde_json::{Map, Value, json};

/// What is reported about a scheme.
pub struct Report {
    pub analysis: Analysis,
    pub evaluations: usize,
    pub registers: usize,
    pub guard_order: Option<u32>,
    /// On the real axis, the imaginary one, and the imaginary one with a growth of 1e-4 allowed.
    pub limits: [f64; 3],
}

impl Report {
    pub fn new(scheme: &Loaded) -> Self {
        let Compiled { verified, lowered } = &scheme.compiled;
        let (analysis, step) = (analyse(verified, lowered), lowered.repeated());
        let limits = [(Axis::Real, 1e-10), (Axis::Imaginary, 1e-10), (Axis::Imaginary, 1e-4)]
            .map(|(axis, allowed)| analysis.stability.limit(axis, allowed));
        let guard_order = lowered.sweeps.as_ref().map(|sweeps| sweeps.guard_order);
        Self {
            analysis,
            evaluations: step.evaluations(),
            registers: step.registers,
            guard_order,
            limits,
        }
    }

    /// The longest steps that are stable for a spectrum, at a growth of 1e-10 and of 1e-4.
    fn steps(&self, spectrum: &Spectrum) -> [f64; 2] {
        let stability = &self.analysis.stability;
        [1e-10, 1e-4].map(|allowed| spectrum.longest_step(stability, allowed))
    }

    /// Everything but the coefficients.
    pub fn json(&self, scheme: &Loaded) -> Value {
        let (header, found) = (&scheme.compiled.verified.full.header, &self.analysis);
        let lowered = &scheme.compiled.lowered;
        let each = |limit: f64| limit / self.evaluations as f64;
        json!({
            "name": scheme.title(), "source": header.source.as_deref().map(printable), "note": header.note.as_deref().map(printable),
            "kind": header.kind.word(), "complex": scheme.compiled.verified.full.is_complex(),
            "order": header.order, "order_measured": found.order,
            "order_u": found.half_orders.map(|[u, _]| u), "order_v": found.half_orders.map(|[_, v]| v),
            "order_average": found.half_orders.map(|_| found.order), "order_embedded": found.embedded_order, "order_guard": self.guard_order,
            "order_linear": found.linear_order, "order_structure": found.structure_order,
            "evaluations": self.evaluations, "registers": self.registers,
            "registers_least": lowered.least_registers, "registers_hooked": hooked_registers(lowered), "registers_adaptive": adaptive_registers(lowered),
            "passes": lowered.repeated().passes(), "amplification": lowered.step.plain.amplification, "amplification_written": lowered.written_amplification,
            "ssp_coefficient": found.ssp_coefficient, "order_low": found.low_order, "pid": header.pid,
            "tolerance": header.tolerance, "max_residual": found.max_residual, "next_order_residual": found.next_residual,
            "error_norm": found.error_norm, "effective_error": found.effective_error,
            "real_stability_limit": self.limits[0], "imag_stability_limit": self.limits[1], "imag_stability_limit_1e-4": self.limits[2],
            "real_stability_limit_per_evaluation": each(self.limits[0]), "imag_stability_limit_per_evaluation": each(self.limits[1]),
            "imag_stability_limit_1e-4_per_evaluation": each(self.limits[2]),
            "stage_times": found.stage_times, "reversible": lowered.is_reversible(),
            "processed": lowered.kernel.is_some(), "evaluations_processors": processors(lowered),
        })
    }
}

/// The evaluations that a run pays once.
fn processors(lowered: &Lowered) -> usize {
    lowered.step.plain.evaluations() - lowered.repeated().evaluations()
}

fn hooked_registers(lowered: &Lowered) -> usize {
    lowered.step.limited.as_ref().unwrap_or(&lowered.step.plain).registers
}

/// What `adapt` holds, its checkpoint included.
fn adaptive_registers(lowered: &Lowered) -> Option<usize> {
    let splitting = lowered.sweeps.as_ref().map(|_| 3);
    lowered.trial.as_ref().map(|trial| trial.plain.registers).or(splitting)
}

/// What is sound, and yet unlikely to be what the author wants.
pub fn warnings(Compiled { verified, lowered }: &Compiled) -> Vec<String> {
    let mut warnings: Vec<String> = verified
        .warnings
        .iter()
        .map(|warning| format!("{}; {}", warning.message, warning.help))
        .collect();
    if lowered.least_registers.is_none() {
        warnings.push(format!("the tableau needs more than {LEAN_REGISTERS} registers in any form, so it runs as written"));
    }
    warnings
}

pub fn json(scheme: &Loaded, spectrum: Option<&Spectrum>) -> Value {
    let full = &scheme.compiled.verified.full;
    let complex = full.is_complex();
    let number = |x: &Number| if complex { json!([x.re(), x.im()]) } else { json!(x.re()) };
    let list =
        |list: &[Number]| list.iter().take(full.tableau.listed).map(number).collect::<Value>();
    let weights = |list: &[Number]| list.iter().map(number).collect::<Value>();
    let zero = Number::ZERO;
    let square = |row: &Vec<Number>| {
        (0..full.tableau.listed).map(|j| number(row.get(j).unwrap_or(&zero))).collect::<Value>()
    };

    let figures = Report::new(scheme);
    let mut report = figures.json(scheme);
    let steps = spectrum.map(|spectrum| figures.steps(spectrum));
    for (key, step) in
        ["spectrum_step", "spectrum_step_1e-4"].into_iter().zip(steps.into_iter().flatten())
    {
        report[key] = step.into();
        report[format!("{key}_per_evaluation")] = (step / figures.evaluations as f64).into();
    }
    report["sound"] = true.into();
    report["coefficients"] = full
        .values
        .iter()
        .map(|(name, x)| (full.header.kind.spell(*name), x.to_decimal(50).into()))
        .collect::<Map<_, _>>()
        .into();
    report["butcher"] = json!({"A": full.tableau.a.iter().take(full.tableau.listed).map(square).collect::<Value>(), "b": list(&full.tableau.b), "c": list(&full.tableau.c)});
    for (key, estimator) in [("b_hat", &full.tableau.b_hat), ("b_low", &full.tableau.b_low)] {
        if let Some(estimator) = estimator {
            report["butcher"][key] = weights(estimator);
        }
    }
    report["warnings"] = warnings(&scheme.compiled).into();
    report
}

pub fn text(scheme: &Loaded, spectrum: Option<&Spectrum>) -> String {
    let (full, report) = (&scheme.compiled.verified.full, Report::new(scheme));
    let (header, found, lowered) = (&full.header, &report.analysis, &scheme.compiled.lowered);
    let mut out = format!(
        "{}: a sound {} scheme of order {}\n",
        scheme.title(),
        header.kind.word(),
        header.order
    );
    for prose in header.source.iter().chain(&header.note) {
        out += &format!("{}\n", printable(prose));
    }
    let mut section = |title: &str, rows: Vec<(String, String)>| {
        out += &format!("\n{title}\n");
        rows.iter().for_each(|(label, value)| out += &format!("  {label:<28}{value}\n"));
    };
    let row = |label: &str, value: String| (label.to_owned(), value);

    let shown = full.values.iter().filter(|(name, _)| name.column < name.index);
    section(
        "Coefficients",
        shown.map(|(name, x)| (header.kind.spell(*name), x.to_decimal(20))).collect(),
    );
    let claim = if found.order > header.order { ", above the claim" } else { "" };
    let orders = [
        found.half_orders.map(|[u, v]| row("U, V", format!("{u}, {v}"))),
        Some(row(
            if found.half_orders.is_some() { "average" } else { "result" },
            format!("{}{claim}", found.order),
        )),
        found.embedded_order.map(|order| row("embedded", order.to_string())),
        found.low_order.map(|order| row("second estimate", order.to_string())),
        report.guard_order.map(|order| row("guarded estimate", order.to_string())),
        Some(row("linear problems", found.linear_order.to_string())),
        Some(row("Lie-group structure", found.structure_order.to_string())),
    ];
    section("Order", orders.into_iter().flatten().collect());
    section(
        "Cost",
        vec![
            row(
                "evaluations",
                match processors(lowered) {
                    0 => report.evaluations.to_string(),
                    once => format!("{}, and {once} once for the processors", report.evaluations),
                },
            ),
            row(
                "registers",
                match lowered.least_registers {
                    Some(least) if least < report.registers => {
                        format!("{} ({least} would lose digits)", report.registers)
                    }
                    _ => report.registers.to_string(),
                },
            ),
            row("registers under a hook", hooked_registers(lowered).to_string()),
            row("can be run backwards", if lowered.is_reversible() { "yes" } else { "no" }.into()),
            row("passes over memory", lowered.repeated().passes().to_string()),
            row(
                "stage times, in steps",
                format!("{:.4} to {:.4}", found.stage_times[0], found.stage_times[1]),
            ),
        ],
    );
    section(
        "Error",
        vec![
            row(
                "worst residual",
                format!("{:.1e} (tolerance {:e})", found.max_residual, header.tolerance),
            ),
            row("worst at the next order", format!("{:.1e}", found.next_residual)),
            row("error norm", format!("{:.3e}", found.error_norm)),
            row("effective error", format!("{:.3}", found.effective_error)),
            row(
                "amplification of rounding",
                format!(
                    "{:.1} ({:.1} as written)",
                    lowered.step.plain.amplification, lowered.written_amplification
                ),
            ),
        ],
    );
    // A limit is rounded down, so that the step that it names is stable.
    let limit = |limit: f64| {
        format!(
            "{:.4} ({:.3} per evaluation)",
            (limit * 1e4).floor() / 1e4,
            limit / report.evaluations as f64
        )
    };
    let labels = ["real, growth 1e-10", "imaginary, growth 1e-10", "imaginary, growth 1e-4"];
    section(
        "Stability limit",
        labels
            .into_iter()
            .zip(report.limits)
            .map(|(label, value)| row(label, limit(value)))
            .chain([row("SSP coefficient", limit(found.ssp_coefficient + 1e-9))])
            .collect(),
    );
    if let Some(spectrum) = spectrum {
        let shown = |step: f64| {
            format!(
                "{:.4e} ({:.4e} per evaluation)",
                step * (1.0 - 5e-5),
                step / report.evaluations as f64
            )
        };
        let steps = ["growth 1e-10", "growth 1e-4"].into_iter().zip(report.steps(spectrum));
        let title = format!("Longest step for the {} eigenvalues", spectrum.eigenvalues.len());
        section(&title, steps.map(|(label, step)| row(label, shown(step))).collect());
    }
    warnings(&scheme.compiled).iter().for_each(|warning| out += &format!("\nwarning: {warning}\n"));
    out
}
