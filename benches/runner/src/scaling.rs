//! dsplit against itself: on more threads, and on a smaller state.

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

pub fn threads() -> Value {
    let fields = ["grid-2d", "threads"].map(|name| Field::named(name).expect("a case"));
    let [one, two] = pair(fields, 25.0);
    assert_eq!(one.samples, two.samples, "threads changed the result");
    let ((peer_ns, _), (ns, states)) = (per_point(fields[0], &one), per_point(fields[1], &two));
    println!("ns/point/eval: {peer_ns:.4} on one thread, {ns:.4} on two");
    json!({"case": "threads", "ratio": peer_ns / ns, "dsplit_ns": ns, "peer_ns": peer_ns, "peak_states": states, "peak_bytes": two.bytes})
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
