//! The library for C and Fortran, against the loop by hand in the same program.

use crate::measure::{Figures, best_within, distance};
use serde_json::{Value, json};
use std::process::Command;

pub fn compare(tools: &str, case: &str) -> Value {
    // The bytes of the state, and of the coefficients.
    let (name, state, coefficients) = match case {
        "c-maxwell" => ("maxwell", 48.0 * 256.0 * 128.0 * 128.0, 0.0),
        _ => ("shallow-water", 24.0 * 4096.0 * 2048.0, 8.0 * 4096.0 * 2048.0),
    };
    let on = |threads| Figures::of(Command::new(format!("{tools}/{case}")).arg(threads));
    let all = best_within(35.0, || {
        [on("1"), on("0"), on("2"), Figures::of_child(&["simulation", name, "passes", "1"])]
    });
    let [ours, by_hand, two, rust] = &all;
    let states = |figures: &Figures| (figures.bytes - coefficients) / state;
    println!("{case:<24}{:>10}{:>11}{:>8}{:>12}", "ms/step", "median ms", "states", "difference");
    for (who, figures) in
        ["dsplit", "by hand", "dsplit, two threads", "dsplit, from Rust"].iter().zip(&all)
    {
        let difference = distance(&figures.samples, &by_hand.samples);
        assert!(difference < 1e-9, "{who} disagrees with the loop by hand by {difference:e}");
        println!(
            "{who:<24}{:>10.1}{:>11.1}{:>8.2}{difference:>12.1e}",
            1e3 * figures.seconds,
            1e3 * figures.median(),
            states(figures)
        );
    }
    json!({"case": case, "ratio": by_hand.seconds / ours.seconds, "ratio_of_medians": by_hand.median() / ours.median(),
           "ratio_to_rust": rust.seconds / ours.seconds, "gain_of_two_threads": ours.seconds / two.seconds,
           "dsplit_seconds": ours.seconds, "peer_seconds": by_hand.seconds, "peak_bytes": ours.bytes, "peer_peak_bytes": by_hand.bytes,
           "peak_states": states(ours), "peer_peak_states": states(by_hand)})
}

/// Sound in a cube: by row kernels on a rank's usual block, or by the loop's own function on a large one.
pub fn cubes(tools: &str, case: &str) -> Value {
    let (way, sides) =
        if case == "c-block" { ("kernel", &[32, 64][..]) } else { ("function", &[180][..]) };
    let each = |side: &usize| {
        let on = |way: &str| {
            Figures::of(Command::new(format!("{tools}/{case}")).args([way, &side.to_string()]))
        };
        let [ours, by_hand] = best_within(10.0, || [on(way), on("hand")]);
        let difference = distance(&ours.samples, &by_hand.samples);
        assert!(difference < 1e-9, "dsplit disagrees with the loop by hand by {difference:e}");
        json!({"side": side, "ratio": by_hand.seconds / ours.seconds, "dsplit_seconds": ours.seconds, "peer_seconds": by_hand.seconds,
               "peak_bytes": ours.bytes, "peer_peak_bytes": by_hand.bytes})
    };
    json!({"case": case, "cubes": Vec::from_iter(sides.iter().map(each))})
}
