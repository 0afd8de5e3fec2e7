//! What happens beyond a face: coefficients, closures, and fields that live on faces.

use crate::support::distance;
use dsplit::rhs::{Reach, Simulation};
use dsplit::schemes::{BlanesMoan4, Rk4, ShuOsher3};
use dsplit::{Boundary, ErrorKind, Integrator, Rule, Stagger};
use std::f64::consts::PI;

#[test]
fn a_lake_on_a_slope_stays_at_rest() {
    type End = Boundary<f64, [f64; 2], [isize; 1]>;
    let ends: [fn() -> End; 5] = [
        || End::all(Rule::Extrapolate(1)),
        || End::all(Rule::Extrapolate(0)),
        || End::wall(1),
        || End::fields(Rule::Odd, [(0, Rule::Extrapolate(2))]),
        || {
            End::closure(2, |_, _, inside| [2.0 * inside[0][0] - inside[1][0], 0.0])
                .coefficients(Rule::Extrapolate(1))
        },
    ];
    for (k, end) in ends.into_iter().enumerate() {
        let bed: Vec<f64> = (0..50).map(|i| 0.01 * f64::from(i)).collect();
        let x: Vec<_> = bed.iter().map(|bed| [1.0 - bed, 0.0]).collect();
        let lake =
            Simulation::<[f64; 2]>::on([50]).coefficients(bed).derivative(Reach::<1, 1>, |s| {
                let surface = |at| s.cell([at])[0] + s.coefficients([at]);
                [
                    0.5 * (s.cell([-1])[1] - s.cell([1])[1]),
                    0.5 * s.cell([0])[0] * (surface(-1) - surface(1)),
                ]
            });
        let mut run = Integrator::new(ShuOsher3, lake.boundary(0, end(), end()), 0.0, x.clone());
        run.advance(5.0, 0.25).unwrap();
        assert!(distance(run.state().as_flattened(), x.as_flattened()) < 1e-10, "end {k}");
    }
}

#[test]
fn a_closure_sees_only_its_own_face() {
    let profile = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
    let even = || Boundary::all(Rule::Even);
    // Each cell grows by its neighbour across a corner.
    let f = Simulation::<f64>::on([8, 6])
        .derivative(Reach::<1, 1>, |s| if s.index()[0] == 0 { s.cell([-1, -1]) } else { 0.0 })
        .boundary(
            0,
            Boundary::closure(0, move |_, [_, j]: [isize; 2], _| profile[j as usize]),
            even(),
        )
        .boundary(1, even(), even());
    let mut run = Integrator::new(ShuOsher3, f, 0.0, vec![0.0; 48]);
    run.step(1.0);
    assert!(distance(&run.state()[..6], &[1.0, 1.0, 2.0, 3.0, 4.0, 5.0]) < 1e-14);
}

#[test]
fn a_staggered_channel_keeps_its_mass_and_its_exact_mode() {
    for (side, half) in [(Stagger::Upper, 1), (Stagger::Lower, 0)] {
        let channel = |wind: f64| {
            Simulation::<[f64; 2]>::on([16])
                .derivative(Reach::<1, 1>, move |s| {
                    [
                        s.cell([-half])[1] - s.cell([1 - half])[1],
                        s.cell([half - 1])[0] - s.cell([half])[0] + wind,
                    ]
                })
                .boundary(0, Boundary::wall(1), Boundary::wall(1))
                .staggered(side, [(1, 0)])
        };
        // The discrete standing wave has the frequency 2 sin(k / 2).
        let (k, omega) = (3.0 * PI / 16.0, 2.0 * (1.5 * PI / 16.0).sin());
        let mode = |t: f64| {
            let cell = |i: f64| {
                [
                    (k * (i + 0.5)).cos() * (omega * t).cos(),
                    (k * (i + half as f64)).sin() * (omega * t).sin(),
                ]
            };
            Vec::from_iter((0..16).map(f64::from).map(cell))
        };
        let mut run = Integrator::new(BlanesMoan4, channel(0.0), 0.0, mode(0.0));
        run.advance(20.0, 0.02).unwrap();
        assert!(distance(run.state().as_flattened(), mode(20.0).as_flattened()) < 1e-10);

        // Neither a wind nor a flow that was given on the wall gets through it.
        let mut run = Integrator::new(ShuOsher3, channel(0.05), 0.0, vec![[1.0, 0.3]; 16]);
        run.advance(40.0, 0.25).unwrap();
        assert!((run.state().iter().map(|cell| cell[0]).sum::<f64>() - 16.0).abs() < 1e-12);
    }
}

#[test]
fn a_staggered_field_must_be_there() {
    for (field, axis) in [(2, 0), (1, 1)] {
        let f = Simulation::<[f64; 2]>::on([4]).derivative(Reach::<1, 1>, |s| s.cell([1]));
        let mut run = Integrator::new(
            ShuOsher3,
            f.staggered(Stagger::Upper, [(field, axis)]),
            0.0,
            vec![[0.0; 2]; 4],
        );
        assert_eq!(run.try_step(0.1).unwrap_err().into_kind(), ErrorKind::InvalidBoundary { axis });
    }
}

#[test]
fn neither_an_operation_nor_a_limiter_moves_a_wall() {
    let channel = || {
        Simulation::<[f64; 2]>::on([20])
            .derivative(Reach::<1, 1>, |s| {
                [s.cell([-1])[1] - s.cell([0])[1], s.cell([0])[0] - s.cell([1])[0]]
            })
            .staggered(Stagger::Upper, [(1, 0)])
            .boundary(0, Boundary::wall(1), Boundary::wall(1))
    };
    let pushed = channel().operation(
        (Reach::<0, 0>, |_| 0.0),
        |_, _: &mut [f64], _: &mut [f64]| (),
        (Reach::<0, 0>, |s| [s.cell([0])[0], s.cell([0])[1] + 0.01]),
    );
    let floored = channel().limiter(Reach::<0, 0>, |s| [s.cell([0])[0], s.cell([0])[1].max(0.01)]);
    let mut pushed = Integrator::new(Rk4, pushed, 0.0, vec![[1.0, 0.0]; 20]);
    let mut floored = Integrator::new(Rk4, floored, 0.0, vec![[1.0, 0.0]; 20]);
    assert_eq!((pushed.advance(20.0, 0.5), floored.advance(20.0, 0.5)), (Ok(()), Ok(())));
    for x in [pushed.state(), floored.state()] {
        assert!(x[19][1] == 0.0 && x[9][1] != 0.0);
        assert!((x.iter().map(|cell| cell[0]).sum::<f64>() - 20.0).abs() < 1e-12);
    }
}
