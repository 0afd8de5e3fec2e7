//! Operator splitting.

use crate::support::{distance, exact, pool, spiral, tolerance};
use dsplit::rhs::{self, Reach, Simulation, part};
use dsplit::schemes::{Butcher6, Rk4, ShuOsher3, Strang2};
use dsplit::{AnyScheme, ErrorKind, Finish, Integrator, Unsuited, pace, stabilised::Rkl2, watch};
use std::ops::ControlFlow::Continue;

type Field = fn(f64, &[f64; 2]) -> [f64; 2];

/// Three parts of the spiral, which all depend on time and do not commute.
const PARTS: [Field; 3] = [
    |t, x| [spiral(t, x)[0] - t * x[1], 0.0],
    |t, x| [0.0, spiral(t, x)[1] + x[0] * t.cos()],
    |t, x| [t * x[1], -x[0] * t.cos()],
];

fn three(
    name: &str,
) -> Integrator<
    AnyScheme,
    impl rhs::Rhs<Time = f64, Vector = [f64; 2], Error = std::convert::Infallible>,
    [f64; 2],
> {
    // A part's type may be hidden.
    fn hidden(
        f: Field,
    ) -> impl rhs::Rhs<Time = f64, Vector = [f64; 2], Error = std::convert::Infallible> {
        rhs::returning(f)
    }
    let (a, [b, c]) = (
        part(Butcher6, hidden(PARTS[0])),
        [1, 2].map(|k| part(Butcher6, rhs::returning(PARTS[k]))),
    );
    Integrator::new(
        name.parse::<AnyScheme>().unwrap(),
        rhs::split((a, b.substeps(2), c)),
        0.0,
        exact(0.0),
    )
}

#[test]
fn each_splitting_has_its_order_on_parts_that_depend_on_time() {
    for (name, order, h) in [
        ("LieTrotter2", 1.0, 0.01),
        ("Strang2", 2.0, 0.02),
        ("Ruth3", 3.0, 0.02),
        ("Yoshida4", 4.0, 0.05),
        ("BlanesMoan4", 4.0, 0.1),
        ("Yoshida6", 6.0, 0.1),
    ] {
        let error = |h| {
            let mut run = three(name);
            run.advance(1.0, h).unwrap();
            distance(run.state(), &exact(1.0))
        };
        let found = (error(h) / error(h / 2.0)).log2();
        assert!((found - order).abs() < 0.2, "{name} has order {found}");
    }
}

#[test]
fn it_counts_its_parts_controls_its_error_and_finds_events() {
    let mut run = three("Strang2");
    run.advance(0.001, 0.001).unwrap();
    assert_eq!(run.stats().evaluations, 7 * (2 + 2 * 2 + 1));
    let peak = watch::event(|_, x: &[f64; 2]| x[0] - 1.5);
    assert_eq!(run.drive(2.0, pace::adaptive(tolerance(1e-8)), peak), Ok(Finish::Stopped));
    assert!((run.time() - 0.5_f64.asin()).abs() < 1e-5 && run.stats().steps < 200);
    assert_eq!(
        three("Rk4").advance(1.0, 0.1).unwrap_err().kind(),
        &ErrorKind::Unsuited(Unsuited::NotSplitting)
    );
}

#[test]
fn a_diffusive_part_never_runs_backwards() {
    for (name, end, refused) in
        [("Strang2", 1.0, false), ("Strang2", -1.0, true), ("BlanesMoan4", 1.0, true)]
    {
        let [a, b, _] = PARTS.map(rhs::returning);
        let f = rhs::split((part(Rk4, a), part(Rk4, b).diffusive()));
        let mut run = Integrator::new(name.parse::<AnyScheme>().unwrap(), f, 0.0, [1.0; 2]);
        let outcome = run.advance(end, 0.1).map_err(dsplit::Error::into_kind);
        assert_eq!(outcome.err(), refused.then_some(ErrorKind::Unsuited(Unsuited::Backward)));
        assert!(!refused || (*run.state() == [1.0; 2] && run.advance(0.0, 0.1).is_ok()));
    }
}

#[test]
fn tiled_parts_take_the_cfl_pace_keep_their_traces_and_match_a_loop_by_hand() {
    let carry = || {
        let f = Simulation::<f64>::on([50])
            .derivative(Reach::<1, 0>, |s| 2.0 * (s.cell([-1]) - s.cell([0])));
        f.limiter(Reach::<0, 0>, |s| s.cell([0]).max(0.0)).wave_speed(|_| 2.0).receivers([[7]])
    };
    let spread = || {
        Simulation::<f64>::on([50])
            .derivative(Reach::<1, 1>, |s| 30.0 * (s.cell([-1]) - 2.0 * s.cell([0]) + s.cell([1])))
    };
    let x = Vec::from_iter((0..50).map(|i| f64::from(i % 9)));
    let parts = (
        part(Rkl2::radius(120.0), spread().totals(|s| [s.cell([0])]).parallel_in(pool(2))),
        part(ShuOsher3, carry()).substeps(2),
    );
    let (mut run, mut seen) =
        (Integrator::new(Strang2, rhs::split(parts), 0.0, x.clone()), Vec::new());
    let snapshots = watch::snapshots([0.0, 1.0], |t, x: &[f64]| {
        seen.push((t, x[7]));
        Continue(())
    });
    run.drive(2.0, pace::cfl(0.5), snapshots).unwrap();

    let (mut by_hand, mut received) = (x, vec![7.0]);
    for _ in 0..4 {
        dsplit::step(Rkl2::radius(120.0), &mut spread(), 0.0, 0.25, &mut by_hand[..], []).unwrap();
        (0..2).for_each(|_| {
            dsplit::step(ShuOsher3, &mut carry(), 0.0, 0.25, &mut by_hand[..], []).unwrap()
        });
        dsplit::step(Rkl2::radius(120.0), &mut spread(), 0.0, 0.25, &mut by_hand[..], []).unwrap();
        received.push(by_hand[7]);
    }
    assert_eq!((run.state(), run.trace().times()), (&by_hand, &[0.0, 0.5, 1.0, 1.5, 2.0][..]));
    assert!(run.trace().total(0).all(|mass| (mass - 190.0).abs() < 1e-11));
    assert_eq!(
        (&Vec::from_iter(run.parts().1.trace().receiver(0)), seen),
        (&received, vec![(0.0, 7.0), (1.0, received[2])])
    );
}

#[test]
fn snapshots_are_seen_once_though_calls_end_on_them_by_rounding() {
    for sign in [1.0, -1.0] {
        let (mut run, mut seen) = (three("Strang2"), Vec::new());
        let times = Vec::from_iter((-9..=9).map(|k| 0.1 * f64::from(k)));
        for end in [0.3, 0.35, 0.7] {
            let snapshots = watch::snapshots(&times, |t, _: &[f64; 2]| {
                seen.push(t);
                Continue(())
            });
            run.drive(sign * end, pace::fixed(0.05), snapshots).unwrap();
        }
        assert_eq!(
            (seen, run.stats().steps),
            (Vec::from_iter((0..=7).map(|k| 0.1 * sign * f64::from(k))), 14)
        );
    }
}
