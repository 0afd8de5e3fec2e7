//! How long a double pendulum takes to flip, over a million starting angles:
//! `cargo run --release --features rayon --example pendulums [FOLDER [SIDE]]`.
//!
//! Two equal masses hang on rods of length 1, in units in which gravity is 1. Each pixel is one pendulum,
//! let go from rest, with the upper angle across and the lower one up. An event stops it when a rod goes
//! over the top. Those that never do are dark.

#[path = "support/picture.rs"]
mod picture;
#[path = "support/progress.rs"]
mod progress;

use dsplit::ensemble::{Ensemble, Member};
use dsplit::{Finish, Tolerance, math, schemes::Verner7, watch};
use std::{error::Error, f64::consts::PI};

const END: f64 = 60.0;

/// Both angles from straight down, and their rates.
type State = [f64; 4];

#[dsplit::kernel]
fn swing(_: f64, _: &[f64; 2], &[a, b, u, v]: &State) -> State {
    let (sine, cosine) = math::sin_cos(a - b);
    let (upper, lower) = (-v * v * sine - 2.0 * math::sin(a), u * u * sine - math::sin(b));
    let share = 1.0 / (2.0 - cosine * cosine);
    [u, v, (upper - cosine * lower) * share, (2.0 * lower - cosine * upper) * share]
}

fn energy([a, b, u, v]: State) -> f64 {
    u * u + 0.5 * v * v + u * v * (a - b).cos() - 2.0 * a.cos() - b.cos()
}

/// From pale yellow for a quick flip, through red, to deep blue.
fn colour(time: f64) -> [u8; 3] {
    const STOPS: [[f64; 3]; 5] = [
        [255., 250., 200.],
        [250., 170., 50.],
        [205., 50., 80.],
        [90., 30., 130.],
        [15., 15., 60.],
    ];
    let place = 3.999 * ((time / 1.5).ln() / (END / 1.5).ln()).clamp(0.0, 1.0);
    let (low, high) = (STOPS[place as usize], STOPS[place as usize + 1]);
    [0, 1, 2].map(|k| (low[k] + (high[k] - low[k]) * place.fract()) as u8)
}

fn main() -> Result<(), Box<dyn Error>> {
    let side: usize = std::env::args().nth(2).map_or(Ok(1000), |side| side.parse())?;
    if side == 0 {
        return Err("the side must be at least 1".into());
    }
    let angle = |k: usize| PI * ((2 * k + 1) as f64 / side as f64 - 1.0);
    let members = (0..side * side).map(|pixel| {
        let [a, b] = [angle(pixel % side), -angle(pixel / side)];
        let flip =
            watch::event(|_: f64, x: &State| (PI * PI - x[0] * x[0]) * (PI * PI - x[1] * x[1]));
        Member::new([a, b], [a, b, 0.0, 0.0], 0.0, END).watch(flip)
    });

    let (mut bar, mut pixels) = (progress::Progress::default(), vec![[8, 8, 24]; side * side]);
    let (mut done, mut flips, mut drift) = (0.0, 0, 0.0_f64);
    Ensemble::new(Verner7, swing).adapt_parallel(
        members,
        Tolerance { relative: 1e-7, absolute: 1e-7 },
        |outcome| {
            let [a, b] = outcome.parameters;
            let start = energy([a, b, 0.0, 0.0]);
            drift = drift.max((energy(outcome.state) - start).abs());
            if outcome.finish.expect("a smooth swing") == Finish::Stopped {
                // The least energy with a rod upright is that of the lower one, with the upper hanging.
                assert!(start > -1.0, "a pendulum flips without the energy for it");
                (pixels[outcome.index as usize], flips) = (colour(outcome.time), flips + 1);
            }
            done += 1.0;
            bar.show(done / (side * side) as f64);
        },
    );
    println!(
        "{flips} of {} pendulums flip by t = {END}, and the energy drifts by {drift:.1e} at most",
        side * side
    );
    assert!(drift < 1e-3, "the energy is not conserved");
    picture::save("pendulums", &[pixels], side)
}
