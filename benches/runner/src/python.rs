//! The package for Python, against the ways that Python has without it.

use crate::measure::{best_within, distance, script};
use serde_json::{Value, json};

const CELLS: f64 = 2048.0 * 2048.0;

pub fn gray_scott(tools: &str) -> Value {
    const NAMES: [&str; 5] = ["dsplit", "numba", "jax", "numpy", "scipy"];
    let on = |name| script(tools, "gray_scott", &[name]);
    let (all, [first]) =
        (best_within(60.0, || NAMES.map(on)), best_within(3.0, || [on("first-step")]));
    let mut summary = json!({"case": "python", "ratio": all[1].seconds / all[0].seconds, "first_step_seconds": first.seconds});
    println!("{:<10}{:>28}{:>8}{:>8}", "", "ns a cell and evaluation", "ratio", "states");
    for (name, figures) in NAMES.into_iter().zip(&all) {
        let difference = distance(&figures.samples, &all[0].samples);
        // SciPy has another scheme.
        let allowed = if name == "scipy" { 1e-6 } else { 1e-12 };
        assert!(difference < allowed, "{name} disagrees by {difference:e}");
        let (time, ratio, states) = (
            1e9 * figures.seconds / CELLS,
            figures.seconds / all[0].seconds,
            figures.bytes / (16.0 * CELLS),
        );
        println!("{name:<10}{time:>28.2}{ratio:>8.2}{states:>8.2}");
        summary[name] = json!({"nanoseconds": time, "ratio": ratio, "peak_states": states});
    }
    summary
}

pub fn gradient(tools: &str) -> Value {
    let theirs = crate::gradient::diffrax(tools);
    let [ours] = best_within(15.0, || [script(tools, "wave_adjoint", &[])]);
    let difference = distance(&ours.samples, &theirs.samples);
    assert!(difference < 1e-10, "diffrax disagrees by {difference:e}");
    json!({"case": "python-gradient", "ratio": theirs.seconds / ours.seconds, "seconds": ours.seconds, "peer_seconds": theirs.seconds,
        "peak_bytes": ours.bytes, "peer_peak_bytes": theirs.bytes})
}
