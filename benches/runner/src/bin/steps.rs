//! Times single calls of `step` on a large problem: `steps PROBLEM SCHEME`.
//!
//! It uses only what every release has, so that `benches/compare` can build it at an earlier commit.

#![allow(dead_code, reason = "the runner uses the rest of these modules")]

#[path = "../earlier.rs"]
mod earlier;
#[path = "../fields.rs"]
mod fields;
#[path = "../measure.rs"]
mod measure;

use dsplit::schemes::{BlanesMoan4, CarpenterKennedy4};
use dsplit::{Integrator, Scheme};
use fields::{Field, Job, Problem};

struct Single<S>(S);

impl<S: Scheme> Job for Single<S> {
    fn run(self, f: impl Problem, x: Vec<f64>) {
        let mut run = Integrator::new(self.0, f, 0.0, x);
        let times = measure::timed(4, || run.try_step(0.125).expect("a stable step"));
        measure::print(&times, run.state());
    }
}

fn main() {
    let argument = |k| std::env::args().nth(k).expect("a problem and a scheme");
    let name = argument(1);
    let field = Field::named(&name).expect("a known problem");
    match argument(2).as_str() {
        "BlanesMoan4" => field.give(Single(BlanesMoan4)),
        _ => field.give(Single(CarpenterKennedy4)),
    }
}
