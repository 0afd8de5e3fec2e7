//! dsplit against itself: on a smaller state, and with another scheme.

use crate::fields::Field;
use crate::measure::{Figures, best_within};
use serde_json::{Value, json};

/// Nanoseconds per point and evaluation, and peak memory in states.
fn per_point(field: Field, figures: &Figures) -> (f64, f64) {
    let cells = field.cells() as f64;
    (1e9 * figures.seconds / (13.0 * cells), figures.bytes / (8.0 * cells))
}

fn pair(fields: [Field; 2], seconds: f64) -> [Figures; 2] {
    best_within(seconds, || fields.map(|field| Figures::of_field(field, "BlanesMoan4")))
}

/// `ratio` is the largest change in the time per point over a tenfold change in size.
pub fn sizes() -> Value {
    println!("{:<12}{:>12}{:>16}{:>9}", "case", "cells", "ns/point/eval", "states");
    let (mut ratio, mut rows) = (1.0_f64, Vec::new());
    // The shared cache would hold a tenth of a case, so the sizes lie on both sides of its own.
    for name in ["advection", "grid-2d", "grid-3d"] {
        let field = Field::named(name).expect("a case");
        let fields = [1, 10].map(|times| field.with_layers(field.layers * 3 / 10 * times));
        let figures = pair(fields, 13.0);
        let [small, large] = [0, 1].map(|k| {
            let field = fields[k];
            let (ns, states) = per_point(field, &figures[k]);
            println!("{name:<12}{:>12}{ns:>16.4}{states:>9.3}", field.cells());
            rows.push(json!({"name": name, "cells": field.cells(), "ns_per_point_evaluation": ns, "peak_states": states}));
            ns
        });
        ratio = ratio.max(small / large).max(large / small);
    }
    json!({"case": "scaling", "ratio": ratio, "contestants": rows})
}

/// `ratio` is the largest, over four cases, of `CarpenterKennedy4`'s time per evaluation over `BlanesMoan4`'s.
pub fn schemes() -> Value {
    println!(
        "{:<12}{:>20}{:>14}{:>8}{:>12}",
        "ns/point/eval", "CarpenterKennedy4", "BlanesMoan4", "ratio", "of medians"
    );
    let (mut worst, mut rows) = (0.0_f64, Vec::new());
    for name in ["advection", "reaction", "grid-2d", "grid-3d"] {
        let field = Field::named(name).expect("a case");
        let [short, long] = best_within(12.0, || {
            ["CarpenterKennedy4", "BlanesMoan4"].map(|scheme| Figures::of_field(field, scheme))
        });
        let [ns, peer_ns] = [short.seconds / 5.0, long.seconds / 13.0]
            .map(|seconds| 1e9 * seconds / field.cells() as f64);
        let (ratio, medians) = (ns / peer_ns, short.median() / long.median() * 13.0 / 5.0);
        println!("{name:<13}{ns:>20.4}{peer_ns:>14.4}{ratio:>8.2}{medians:>12.2}");
        rows.push(json!({"name": name, "ratio": ratio, "ratio_of_medians": medians, "carpenter_kennedy_ns": ns, "blanes_moan_ns": peer_ns}));
        worst = worst.max(ratio);
    }
    json!({"case": "schemes", "ratio": worst, "contestants": rows})
}

/// Calls of `step`, which share no pass with the next. It has no peer, and is there to be raced against an earlier commit.
pub fn steps() -> Value {
    let program = std::env::current_exe().expect("a path").with_file_name("steps");
    let row = |(name, scheme): (&str, &str)| {
        let single = || {
            Figures::of(
                std::process::Command::new(&program)
                    .args([name, scheme])
                    .env("RAYON_NUM_THREADS", "1"),
            )
        };
        let [figures] = crate::measure::best_within(12.0, || [single()]);
        println!("{name:<12}{scheme:<20}{:>8.1} ms a step", 1e3 * figures.seconds);
        json!({"name": name, "scheme": scheme, "seconds_per_step": figures.seconds})
    };
    let cases = ["advection", "grid-2d", "grid-3d"]
        .into_iter()
        .flat_map(|name| [(name, "BlanesMoan4"), (name, "CarpenterKennedy4")]);
    json!({"case": "steps", "contestants": Value::from_iter(cases.map(row))})
}
