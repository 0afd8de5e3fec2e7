//! The CFL pace sees trouble coming, and says so when it could not.

use dsplit::rhs::{self, Reach, Simulation};
use dsplit::{
    Boundary, Edge, Error, ErrorKind, Finish, Integrator, pace, schemes::ShuOsher3, watch,
};
use std::f64::consts::PI;
use std::ops::ControlFlow::{Break, Continue};

fn godunov(left: f64, right: f64) -> f64 {
    0.5 * left.max(0.0).powi(2).max(right.min(0.0).powi(2))
}

/// Burgers' equation with an inlet, an outflow, and a source in one cell.
macro_rules! burgers {
    ($inlet:expr, $source:expr) => {
        Simulation::<f64>::on([100])
            .pass(Reach::<0, 1>, |s| godunov(s.cell([0]), s.cell([1])))
            .derivative(Reach::<1, 0>, |s| s.passed([-1]) - s.passed([0]))
            .wave_speed(|s| s.cell([0]))
            .source([10], $source)
            .boundary(0, $inlet, Boundary::all(dsplit::Rule::Extrapolate(0)))
    };
}

fn mass_and_peak(x: &[f64]) -> [f64; 2] {
    [x.iter().sum(), x.iter().fold(0.0, |peak, x| x.abs().max(peak))]
}

#[test]
fn an_inlet_sets_the_step() {
    // The inlet lets in a half in each unit of time, and the outlet lets out half the square of the start.
    for (start, end, expected) in [(0.0, 20.0, 10.0), (0.1, 60.0, 39.7)] {
        let f = || burgers!(Edge::Fixed(1.0).into(), |_, _| 0.0);
        let mut tiled = Integrator::new(ShuOsher3, f(), 0.0, vec![start; 100]);
        let mut hooked =
            Integrator::new(ShuOsher3, rhs::hooked(f(), |_, _| ()), 0.0, vec![start; 100]);
        tiled.drive(end, pace::cfl(0.5), ()).unwrap();
        hooked.drive(end, pace::cfl(0.5), ()).unwrap();
        for (x, stats) in [(tiled.state(), tiled.stats()), (hooked.state(), hooked.stats())] {
            let [mass, peak] = mass_and_peak(x);
            assert!(
                (mass - expected).abs() < 1e-10 && peak <= 1.0 && stats.steps == 2 * end as u64,
                "{mass} {peak} {stats:?}"
            );
        }
    }
}

#[test]
fn a_source_or_an_inlet_may_start_at_any_time() {
    for (start, delay) in [(0.0, 0.0), (0.01, 0.0), (0.0, 25.0), (0.0, 700.0)] {
        // Its integral from 0 is within 1e-4 of 0.5 (end - delay), or is exactly that where there is no delay.
        let rise = move |t: f64| if delay > 0.0 { 0.5 + 0.5 * (t - delay).tanh() } else { 1.0 };
        let f = burgers!(Edge::Fixed(start).into(), move |t, _| 0.5 * rise(t));
        let mut run = Integrator::new(ShuOsher3, f, 0.0, vec![start; 100]);
        run.drive(delay + 30.0, pace::cfl(0.5), ()).unwrap();
        let [mass, peak] = mass_and_peak(run.state());
        assert!(
            (mass - 100.0 * start - 15.0).abs() < 0.01 && peak < 1.001,
            "{delay}: {mass} {peak}"
        );

        let f = burgers!(Boundary::closure(0, move |t, _, _| rise(t).sqrt()), |_, _| 0.0);
        let mut run = Integrator::new(ShuOsher3, f, 0.0, vec![0.0; 100]);
        run.drive(delay + 30.0, pace::cfl(0.5), ()).unwrap();
        let [mass, peak] = mass_and_peak(run.state());
        assert!((mass - 15.0).abs() < 0.01 && peak < 1.001, "{delay}: {mass} {peak}");
    }
}

/// The times of the steps that carry a block around a ring at this speed, and how the run ended.
fn ring(
    speed: fn(f64) -> f64,
    end: f64,
    pace: pace::Cfl<f64>,
    jumps: &[f64],
) -> (Vec<f64>, Result<Finish, Error>) {
    let f = Simulation::<f64>::on([64])
        .each_stage((), move |t, ()| speed(t))
        .derivative(Reach::<1, 1>, |s| {
            s.stage().abs() * (s.cell([if *s.stage() > 0.0 { -1 } else { 1 }]) - s.cell([0]))
        })
        .wave_speed(|s| *s.stage())
        .receivers([[0]]);
    let mut run =
        Integrator::new(ShuOsher3, f, 0.0, Vec::from_iter((0..64).map(|i| f64::from(i < 16))));
    let outcome = run.drive(end, pace::with_jumps(pace, jumps), ());
    assert!(outcome.is_err() || run.state().iter().all(|x| (-1e-12..1.0 + 1e-12).contains(x)));
    (run.trace().times().to_vec(), outcome)
}

#[test]
fn a_speed_that_changes_with_time_stays_within_the_number() {
    type Case = (fn(f64) -> f64, f64, &'static [f64]);
    let cases: [Case; 7] = [
        (|t| (PI * t / 40.0).cos(), 80.0, &[]),
        (|t| (t / 3.0).sin().powi(4), 100.0, &[]),
        (|t| (t / 4.0 - 6.0).exp(), 30.0, &[]),
        (|t| t / 10.0, 30.0, &[]),
        (|t| if t >= 10.0 { 2.0 } else { 0.1 }, 30.0, &[10.0]),
        (|t| if t > 10.0 { 2.0 } else { 0.0 }, 30.0, &[10.0]),
        (|t| if t > 10.0 { 2.0 } else { 0.1 }, 30.0, &[]),
    ];
    for (k, (speed, end, jumps)) in cases.into_iter().enumerate() {
        let (times, outcome) = ring(speed, end, pace::cfl(0.8), jumps);
        assert_eq!(outcome, Ok(Finish::End), "case {k}");
        let mut travelled = 0.0;
        for pair in times.windows(2) {
            let h = pair[1] - pair[0];
            let courant = (1..50)
                .map(|j| h * speed(pair[0] + h * f64::from(j) / 50.0).abs())
                .fold(0.0, f64::max);
            assert!(courant < 0.9, "case {k}: {courant} from {}", pair[0]);
            travelled += courant;
        }
        assert!(
            (times.len() as f64) < 1.3 * travelled / 0.8 + 100.0,
            "case {k}: {} steps",
            times.len()
        );
    }
}

#[test]
fn a_steady_speed_takes_exactly_its_number() {
    let (times, _) = ring(|_| -2.0, 10.0, pace::cfl(0.5), &[]);
    assert_eq!(times, Vec::from_iter((0..=40).map(|k| 0.25 * f64::from(k))));
}

#[test]
fn a_step_that_ran_past_its_number_is_an_error() {
    // Only the middle stage of the step from 4 to 4.8 meets this gust.
    let gust = |t: f64| if (t - 4.4).abs() < 0.1 { 3.0 } else { 1.0 };
    let error = ring(gust, 10.0, pace::cfl(0.8), &[]).1.unwrap_err();
    assert!(*error.kind() == ErrorKind::CourantNumber && (error.time() - 4.0).abs() < 1e-12);
    assert_eq!(ring(gust, 10.0, pace::cfl(0.8).max_step(0.3), &[]).1, Ok(Finish::End));
    assert_eq!(ring(gust, 10.0, pace::cfl(0.8), &[4.3, 4.5]).1, Ok(Finish::End));
    let strict = ring(gust, 10.0, pace::cfl(0.8).max_step(0.3).fail_above(0.5), &[]);
    assert_eq!(strict.1.unwrap_err().into_kind(), ErrorKind::InvalidStep);
}

#[test]
fn limits_end_a_run_that_cannot_go_on() {
    let fate = |speed, pace| ring(speed, 50.0, pace, &[]).1.unwrap_err();
    // The step is 0.8 / exp(t).
    let error = fate(f64::exp, pace::cfl(0.8).min_step(1e-2));
    assert!(
        *error.kind() == ErrorKind::StepTooSmall && (error.time() - 80.0_f64.ln()).abs() < 0.02
    );
    assert_eq!(fate(f64::exp, pace::cfl(0.8).step_limit(100)).into_kind(), ErrorKind::StepLimit);
    assert_eq!(fate(|_| f64::NAN, pace::cfl(0.8)).into_kind(), ErrorKind::WaveSpeed);
    assert_eq!(fate(|_| 1.0, pace::cfl(0.0)).into_kind(), ErrorKind::InvalidStep);

    let f = burgers!(Edge::Fixed(0.0).into(), |_, _| 0.0);
    let mut run = Integrator::new(ShuOsher3, f, 0.0, vec![0.0; 100]);
    let endless =
        run.drive(f64::INFINITY, pace::cfl(0.5), watch::steps(|_, _: &[f64]| Continue(())));
    assert_eq!(endless.unwrap_err().into_kind(), ErrorKind::AtRest);
}

#[test]
fn a_run_resumes_bit_for_bit_and_looks_again_after_a_change() {
    let f = || burgers!(Edge::Fixed(0.0).into(), |t, _| 0.2 * t);
    let mut whole = Integrator::new(ShuOsher3, f(), 0.0, vec![0.0; 100]);
    whole.drive(9.0, pace::cfl(0.5), ()).unwrap();
    for stop in [0.1, 2.0, 7.0] {
        let mut first = Integrator::new(ShuOsher3, f(), 0.0, vec![0.0; 100]);
        first
            .drive(
                9.0,
                pace::cfl(0.5),
                watch::steps(|t, _: &[f64]| if t > stop { Break(()) } else { Continue(()) }),
            )
            .unwrap();
        let mut second = Integrator::new(ShuOsher3, f(), 0.0, first.state().clone());
        second.restore(first.save());
        second.drive(9.0, pace::cfl(0.5), ()).unwrap();
        assert_eq!((second.state(), second.stats()), (whole.state(), whole.stats()));
    }

    // The input is a source, which no wave speed shows until it has acted.
    let f = Simulation::<f64>::on([4])
        .each_stage(0.0, |_, push| *push)
        .derivative(Reach::<0, 0>, |s| *s.stage());
    let mut run = Integrator::new(ShuOsher3, f.wave_speed(|s| s.cell([0])), 0.0, vec![0.01; 4]);
    run.drive(500.0, pace::cfl(0.5), ()).unwrap();
    *run.input_mut() = 1.0;
    run.drive(510.0, pace::cfl(0.5), ()).unwrap();
    assert!((run.state()[0] - 10.01).abs() < 1e-10 && run.stats().steps > 100);
}
