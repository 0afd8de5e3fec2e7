//! Van der Pol oscillators with error control: in lanes, and one after another, to equal accuracy.
//!
//! Each method gets the loosest tolerance that is accurate on a sample, and a library is as fast as its best method.

use crate::measure::{self, Figures, best_within, child};
use dsplit::ensemble::{Ensemble, Member};
use dsplit::{Adaptive, Integrator, Tolerance, math, rhs, schemes};
use ivp::prelude::{FirstOrderSystem, Ivp, Method};
use numeris::ode::{AdaptiveSettings, RKAdaptive, RKTS54, RKV65, RKV87, RKV98NoInterp};
use serde_json::{Value, json};
use std::process::Command;

/// One more than a round number, so that every hundredth member is one of the sample.
const MEMBERS: usize = 100_001;
const SAMPLE: usize = 1001;
const END: f64 = 20.0;
/// The root mean square of the error in the final position.
const ACCURACY: f64 = 1e-6;

#[inline(always)]
fn van_der_pol(mu: f64, x: &[f64]) -> [f64; 2] {
    [x[1], mu * (1.0 - x[0] * x[0]) * x[1] - x[0]]
}

/// Replaces each member's `mu` with its final position, at this tolerance.
type Solve = fn(&mut [f64], f64);

fn in_lanes(scheme: impl Adaptive, all: &mut [f64], size: f64) {
    let given = all.to_vec();
    let members = given.iter().map(|&mu| Member::new(mu, [2.0, 0.0], 0.0, END));
    let ensemble = Ensemble::new(scheme, |_: f64, mu: &f64, x: &[f64; 2]| van_der_pol(*mu, x))
        .simd(crate::measure::simd());
    ensemble.adapt(members, Tolerance { relative: size, absolute: size }, |outcome| {
        all[outcome.index as usize] = outcome.state[0]
    });
}

fn in_a_loop(scheme: impl Adaptive + Copy, all: &mut [f64], size: f64) {
    for place in all {
        let mu = *place;
        let mut run = Integrator::new(
            scheme,
            rhs::returning(|_: f64, x: &[f64; 2]| van_der_pol(mu, x)),
            0.0,
            [2.0, 0.0],
        );
        *place = run
            .adapt(END, Tolerance { relative: size, absolute: size })
            .map_or(f64::NAN, |()| run.state()[0]);
    }
}

fn with_numeris<M: RKAdaptive<STAGES, ORDER>, const STAGES: usize, const ORDER: usize>(
    all: &mut [f64],
    size: f64,
) {
    let settings = AdaptiveSettings { abs_tol: size, rel_tol: size, ..Default::default() };
    for place in all {
        let (mu, vector) = (*place, numeris::Vector::<f64, 2>::from_array);
        let f = |_, x: &numeris::Vector<f64, 2>| vector(van_der_pol(mu, x.as_slice()));
        *place = M::integrate(0.0, END, &vector([2.0, 0.0]), f, &settings)
            .map_or(f64::NAN, |solution| solution.y[0]);
    }
}

fn with_ivp(all: &mut [f64], size: f64) {
    struct Oscillator(f64);
    impl FirstOrderSystem for Oscillator {
        fn derivative(&self, _: f64, x: &[f64], dx: &mut [f64]) {
            dx.copy_from_slice(&van_der_pol(self.0, x));
        }
    }
    for place in all {
        let system = Oscillator(*place);
        let problem = Ivp::first_order(&system, 0.0, END, &[2.0, 0.0]).method(Method::DOP853);
        let solution = problem.rtol(size).atol(size).t_eval(vec![END]).solve();
        *place = solution.ok().and_then(|mut solution| solution.y.pop()).map_or(f64::NAN, |x| x[0]);
    }
}

/// The library, the method, and for one in Rust its solver.
fn entrants() -> Vec<(&'static str, &'static str, Option<Solve>)> {
    macro_rules! ours {
        ($($name:ident)*) => {[$(
            ("lanes", stringify!($name), Some((|all, size| in_lanes(schemes::$name, all, size)) as Solve)),
            ("dsplit loop", stringify!($name), Some((|all, size| in_a_loop(schemes::$name, all, size)) as Solve)),
        )*]};
    }
    let peers: [(_, _, Option<Solve>); 8] = [
        ("numeris", "RKTS54", Some(with_numeris::<RKTS54, _, _>)),
        ("numeris", "RKV65", Some(with_numeris::<RKV65, _, _>)),
        ("numeris", "RKV87", Some(with_numeris::<RKV87, _, _>)),
        ("numeris", "RKV98NoInterp", Some(with_numeris::<RKV98NoInterp, _, _>)),
        ("ivp", "DOP853", Some(with_ivp)),
        ("odeint", "dopri5", None),
        ("odeint", "cash_karp", None),
        ("odeint", "fehlberg78", None),
    ];
    ours!(Tsitouras5 Verner6 Verner7 Verner8 DormandPrince8).into_iter().chain(peers).collect()
}

/// Times one entrant, and prints its figures.
pub fn run(entrant: usize, count: usize, tolerance: f64) -> Option<()> {
    let solve = entrants().get(entrant)?.2?;
    let mut all: Vec<f64> =
        (0..count).map(|i| 0.1 + 19.9 * (i as f64 / (count - 1) as f64)).collect();
    let times = measure::timed(1, || solve(&mut all, tolerance));
    measure::print(&times, &all);
    Some(())
}

/// Prints what each elementary function costs an oscillator in lanes: the system's, and then dsplit's.
fn functions() {
    fn time(force: impl Fn(f64, f64) -> f64) -> f64 {
        let (ensemble, mut evaluations) = (
            Ensemble::new(schemes::Verner8, |_: f64, p: &f64, x: &[f64; 2]| {
                [x[1], -force(x[0], *p)]
            }),
            0,
        );
        let seconds = measure::fastest(9, || {
            let members =
                (0..2000).map(|i| Member::new(1.0 + f64::from(i) / 2000.0, [2.0, 0.0], 0.0, END));
            evaluations = 0;
            ensemble.adapt(members, Tolerance { relative: 1e-8, absolute: 1e-8 }, |outcome| {
                evaluations += outcome.stats.evaluations
            });
        });
        1e9 * seconds / evaluations as f64
    }
    println!("ns/eval with no function: {:.1}", time(|x, p| p * x));
    for (name, system, ours) in [
        ("sin", time(|x, p| p * x.sin()), time(|x, p| p * math::sin(x))),
        ("exp", time(|x, p| x.exp() - p), time(|x, p| math::exp(x) - p)),
        (
            "powf",
            time(|x, p| x * (1.0 + x * x).powf(p)),
            time(|x, p| x * math::powf(1.0 + x * x, p)),
        ),
    ] {
        println!("ns/eval with {name}: {system:.1} from the system, {ours:.1} from dsplit::math");
    }
}

pub fn compare(tools: &str) -> Value {
    functions();
    let entrants = entrants();
    let figures = |entrant: usize, count: usize, tolerance: f64| {
        let (mut command, (_, method, solve)) =
            (child(1, &["sweep", &entrant.to_string()]), entrants[entrant]);
        if solve.is_none() {
            command = Command::new(format!("{tools}/sweep"));
            command.arg(method);
        }
        Figures::of(command.args([count.to_string(), format!("{tolerance:e}")]))
    };
    let exact = figures(entrants.len() - 1, SAMPLE, 1e-14).samples;
    let error = |figures: &Figures| {
        (figures.samples.iter().zip(&exact).map(|(x, y)| (x - y) * (x - y)).sum::<f64>()
            / SAMPLE as f64)
            .sqrt()
    };
    let tolerances = (0..entrants.len()).map(|entrant| {
        // The next has to pass too, so that no error that cancels by luck counts.
        let passes = |tolerance| error(&figures(entrant, SAMPLE, tolerance)) <= ACCURACY;
        let mut tolerances = (0..120).map(|effort| 1e-3 * 0.8_f64.powi(effort));
        tolerances
            .find(|&tolerance| passes(tolerance) && passes(0.8 * tolerance))
            .expect("the accuracy is in reach")
    });
    let tolerances: Vec<f64> = tolerances.collect();
    let trial = |entrant: usize| {
        best_within(0.7, || [figures(entrant, 4 * SAMPLE, tolerances[entrant])])[0].seconds
    };
    let finalists = ["lanes", "dsplit loop", "odeint", "numeris", "ivp"].map(|library| {
        let own = (0..entrants.len()).filter(|&entrant| entrants[entrant].0 == library);
        own.map(|entrant| (trial(entrant), entrant))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .expect("a method")
            .1
    });
    let whole = |entrant: usize| figures(entrant, MEMBERS, tolerances[entrant]);
    let ([lanes, ours, odeint, ..], [.., numeris, ivp]) = (finalists, finalists);
    // The last two are far behind, and would take most of the rounds' time.
    let timed = best_within(40.0, || [lanes, ours, odeint].map(whole))
        .into_iter()
        .chain([numeris, ivp].map(whole));
    let mut rows: Vec<_> = finalists
        .map(|entrant| (entrants[entrant].0, entrants[entrant].1))
        .into_iter()
        .zip(timed)
        .collect();
    let best_loop =
        rows[1..].iter().map(|(_, figures)| figures.seconds).fold(f64::INFINITY, f64::min);
    for library in ["diffrax", "heyoka"] {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../peers/sweep.py");
        let arguments = [script, library, &MEMBERS.to_string(), &ACCURACY.to_string()];
        rows.push((
            (library, "in batches"),
            Figures::of(Command::new(format!("{tools}/python/bin/python")).args(arguments)),
        ));
    }

    println!(
        "{:<14}{:<16}{:>10}{:>10}{:>8}{:>8}{:>10}",
        "library", "method", "ms", "median", "ratio", "MB", "error"
    );
    let ours = rows[0].1.seconds;
    let row = |((library, method), figures): &((&str, &str), Figures)| {
        let (error, ratio) = (error(figures), figures.seconds / ours);
        assert!(error <= 1.1 * ACCURACY, "{library} is off by {error:e}");
        let [ms, median] = [figures.seconds, figures.median()].map(|seconds| 1e3 * seconds);
        println!(
            "{library:<14}{method:<16}{ms:>10.0}{median:>10.0}{ratio:>8.2}{:>8.0}{error:>10.1e}",
            figures.bytes / 1e6
        );
        json!({"library": library, "method": method, "ratio": ratio, "seconds": figures.seconds, "peak_bytes": figures.bytes, "error": error})
    };
    let rows: Vec<Value> = rows.iter().map(row).collect();
    json!({"case": "sweep", "ratio": best_loop / ours, "dsplit_seconds": ours, "peer_seconds": best_loop,
           "ratio_to_diffrax": rows[5]["ratio"], "ratio_to_heyoka": rows[6]["ratio"], "contestants": rows})
}
