//! Hooks and limiters beside error control, watchers and jumps.

use crate::support::{distance, tolerance};
use dsplit::rhs::{self, Reach, Simulation};
use dsplit::schemes::{BlanesMoan4, Rk4, ShuOsher3, Tsitouras5};
use dsplit::{AnyScheme, Control, ErrorKind, Integrator, pace, watch};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

type Pair = [f64; 2];

/// Every scheme with an estimate, but those of order 2, which would take too long.
fn controlled() -> impl Iterator<Item = AnyScheme> {
    AnyScheme::all()
        .filter(|scheme| scheme.is_adaptive() && !scheme.is_complex() && scheme.order() > 2)
}

/// The end of a run under a hook, and its steps. A limiter in a tile must give the same.
fn bounded(
    scheme: AnyScheme,
    f: fn(f64, Pair) -> Pair,
    bound: fn(f64, Pair) -> Pair,
    x: Pair,
    end: f64,
) -> (Pair, u64) {
    let hooked = rhs::hooked(rhs::returning(|t, x: &Pair| f(t, *x)), |t, x| *x = bound(t, *x));
    let limited = Simulation::<Pair>::on([1])
        .derivative(Reach::<0, 0>, |s| f(s.time(), s.cell([0])))
        .limiter(Reach::<0, 0>, |s| bound(s.time(), s.cell([0])));
    let (mut swept, mut tiled) =
        (Integrator::new(scheme, hooked, 0.0, x), Integrator::new(scheme, limited, 0.0, vec![x]));
    let control = Control::new(tolerance(1e-8)).step_limit(20_000);
    assert_eq!(
        (swept.adapt(end, control), tiled.adapt(end, control)),
        (Ok(()), Ok(())),
        "{scheme}"
    );
    assert_eq!((*swept.state(), swept.stats()), (tiled.state()[0], tiled.stats()), "{scheme}");
    (*swept.state(), swept.stats().steps)
}

fn floor(_: f64, [x, y]: Pair) -> Pair {
    [x.max(0.0), y]
}

#[test]
fn a_component_may_rest_on_its_bound() {
    // A stage before the start of a step would be off the bound.
    for scheme in controlled().filter(|scheme| scheme.stage_times()[0] == 0.0) {
        let (x, steps) = bounded(scheme, |_, x| [-1.0, x[0]], floor, [1.0, 0.0], 2.0);
        assert!(distance(&x, &[0.0, 0.5]) < 1e-6 && steps < 200, "{scheme}: {x:?} in {steps}");
    }
    // A floor that rises carries it along.
    let (x, steps) = bounded(
        AnyScheme::of(BlanesMoan4),
        |_, x| [-1.0, x[0]],
        |t, [x, y]| [x.max(t), y],
        [1.0, 0.0],
        2.0,
    );
    assert!(distance(&x, &[2.0, 2.25]) < 1e-6 && steps < 200, "{x:?} in {steps}");
}

#[test]
fn a_component_leaves_its_bound_on_time() {
    // From 1 it only reaches the floor on the way.
    for (scheme, start) in
        controlled().flat_map(|scheme| [(scheme, 0.0), (scheme, 1.0), (scheme, 1.99)])
    {
        let (x, steps) = bounded(scheme, |t, _| [t - 2.0, 0.0], floor, [start, 0.0], 4.0);
        assert!(
            (x[0] - 2.0).abs() < 1e-6 && steps < 200,
            "{scheme} from {start}: {x:?} in {steps}"
        );
    }
    // A cosine takes it to a ceiling of a half, and then down by 2 from there.
    for scheme in [AnyScheme::of(Tsitouras5), AnyScheme::of(BlanesMoan4)] {
        let (x, _) =
            bounded(scheme, |t, _| [t.cos(), 0.0], |_, [x, y]| [x.min(0.5), y], [0.0; 2], 4.0);
        assert!((x[0] - (4.0_f64.sin() - 0.5)).abs() < 1e-6, "{scheme}: {x:?}");
    }
}

#[test]
fn a_projection_or_a_wrap_is_not_taken_for_a_bound() {
    for scheme in [AnyScheme::of(Tsitouras5), AnyScheme::of(BlanesMoan4)] {
        let turn = |_, [x, y]: Pair| [-y, x];
        let free = bounded(scheme, turn, |_, x| x, [1.0, 0.0], 10.0).1;
        let (x, steps) =
            bounded(scheme, turn, |_, [x, y]| [x / x.hypot(y), y / x.hypot(y)], [1.0, 0.0], 10.0);
        assert!(
            distance(&x, &[10.0_f64.cos(), 10.0_f64.sin()]) < 1e-6 && steps < 2 * free,
            "{scheme}: {steps} for {free}"
        );
        let (x, steps) = bounded(
            scheme,
            |t, _| [1.0, t.cos()],
            |_, [x, y]| [x.rem_euclid(3.0), y],
            [0.0; 2],
            10.0,
        );
        assert!((x[0] - 1.0).abs() < 1e-12 && steps < 2 * free, "{scheme}: {x:?} in {steps}");
    }
}

#[test]
fn a_sample_on_a_bound_is_as_good_as_a_step() {
    let f = rhs::hooked(rhs::returning(|_, x: &Pair| [-1.0, x[0]]), |t, x| *x = floor(t, *x));
    let samples =
        watch::samples([1.7, 30.0], |_, x: &Pair| assert!(distance(x, &[0.0, 0.5]) < 1e-6));
    Integrator::new(BlanesMoan4, f, 0.0, [1.0, 0.0])
        .drive(40.0, pace::adaptive(tolerance(1e-8).rms()), samples)
        .unwrap();
}

#[test]
fn the_registers_of_a_trial_without_a_hook_still_do() {
    let f = rhs::hooked(rhs::returning(|_, x: &Pair| [x[1], -x[0]]), |_, x| x[0] = x[0].min(2.0));
    let mut run = Integrator::with_scratch(BlanesMoan4, f, 0.0, [0.0, 1.0], [[0.0; 2]; 2]);
    run.adapt(1.0, tolerance(1e-8)).unwrap();
    assert!((run.state()[0] - 1.0_f64.sin()).abs() < 1e-7);
}

#[test]
fn a_limiter_hides_no_fault() {
    for (coefficient, start) in [(f64::NAN, 1.0), (f64::INFINITY, 1.0), (1.0, f64::NAN)] {
        let (mut speeds, mut x) = (vec![1.0; 30], Vec::from_iter((1..=30).map(f64::from)));
        (speeds[7], x[7]) = (coefficient, start);
        let f = || {
            Simulation::<f64>::on([30])
                .coefficients(&speeds[..])
                .derivative(Reach::<1, 0>, |s| s.coefficients([0]) * (s.cell([-1]) - s.cell([0])))
        };
        let keep = |x: f64| if x > 1e-9 { x.min(1e9) } else { 1e-9 };
        let mut tiled = Integrator::new(
            ShuOsher3,
            f().limiter(Reach::<0, 0>, |s| keep(s.cell([0]))),
            0.0,
            x.clone(),
        );
        let mut swept = Integrator::new(
            ShuOsher3,
            rhs::hooked(f(), |_, x| x.iter_mut().for_each(|x| *x = keep(*x))),
            0.0,
            x,
        );
        for outcome in [tiled.advance(1.0, 0.5), swept.advance(1.0, 0.5)] {
            assert_eq!(
                outcome.map_err(|error| (error.time(), error.into_kind())),
                Err((0.0, ErrorKind::NotFinite))
            );
        }
    }
}

#[test]
fn what_a_hook_leaves_for_f_is_never_stale() {
    static MEAN: AtomicU64 = AtomicU64::new(0);
    let start = || {
        let f = Simulation::<f64>::on([4])
            .each_stage((), |_, ()| f64::from_bits(MEAN.load(Relaxed)))
            .derivative(Reach::<0, 0>, |s| -s.cell([0]) * s.stage());
        let f = rhs::hooked(f, |_, x| MEAN.store((x.iter().sum::<f64>() / 4.0).to_bits(), Relaxed));
        Integrator::new(Tsitouras5, f, 0.0, vec![0.5, 1.5, 1.0, 1.0])
    };
    // The mean is 1 / (1 + t).
    let samples = || {
        watch::samples([0.011, 0.012, 0.5, 0.777], |t: f64, x: &[f64]| {
            assert!((x[0] * (1.0 + t) - 0.5).abs() < 1e-9)
        })
    };
    let rash = || pace::adaptive(Control::new(tolerance(1e-10)).first_step(1.0));
    let (mut plain, mut watched) = (start(), start());
    plain.advance(1.0, 0.02).unwrap();
    watched.drive(1.0, pace::fixed(0.02), samples()).unwrap();
    assert_eq!(watched.state(), plain.state());
    let (mut plain, mut watched) = (start(), start());
    plain.drive(1.0, rash(), ()).unwrap();
    watched
        .drive(1.0, rash(), (samples(), watch::event(|_, x: &[f64]| x[0] - 0.3).rising()))
        .unwrap();
    assert!(
        watched.state() == plain.state()
            && plain.stats().rejected > 0
            && (plain.state()[0] - 0.25).abs() < 1e-9
    );

    MEAN.store(0, Relaxed);
    let mut resumed = start();
    resumed.state_mut().clone_from(plain.state());
    resumed.restore(plain.save());
    resumed.advance(3.0, 0.02).unwrap();
    assert!((resumed.state()[0] - 0.125).abs() < 1e-9);
}

#[test]
fn a_hook_acts_at_a_declared_jump() {
    for switch in [|t| t >= 1.0, |t| t > 1.0] {
        let set = |t: f64, x: Pair| [if switch(t) { 1.0 } else { x[0] }, x[1]];
        let f = rhs::hooked(rhs::returning(|_, x: &Pair| [0.0, x[0]]), |t, x| *x = set(t, *x));
        let limited = Simulation::<Pair>::on([1])
            .derivative(Reach::<0, 0>, |s| [0.0, s.cell([0])[0]])
            .limiter(Reach::<0, 0>, |s| set(s.time(), s.cell([0])));
        let (mut swept, mut tiled) = (
            Integrator::new(Rk4, f, 0.0, [0.0; 2]),
            Integrator::new(Rk4, limited, 0.0, vec![[0.0; 2]]),
        );
        let pace = pace::with_jumps(pace::fixed(0.25), &[1.0]);
        swept.drive(2.0, pace, ()).unwrap();
        tiled.drive(1.0, pace, ()).and_then(|_| tiled.drive(2.0, pace, ())).unwrap();
        assert!(distance(&[swept.state()[1], tiled.state()[0][1]], &[1.0; 2]) < 1e-14);
    }
}
