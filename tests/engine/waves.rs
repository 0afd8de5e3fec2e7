//! What kicks and drifts keep and what they refuse, and the kinds of cell that a simulation takes.

use crate::support::{bits, distance, tolerance};
use dsplit::rhs::{self, Reach, Simulation};
use dsplit::schemes::{BlanesMoan4, LieTrotter2, Rk4, Strang2};
use dsplit::{
    Boundary, Edge, ErrorKind, Integrator, Pair, Region, SchemeChoice, Stagger, Unsuited, pace,
    watch,
};
use num_complex::Complex64;
use std::f64::consts::TAU;

const CELLS: usize = 24;

fn pulse() -> Vec<[f64; 2]> {
    Vec::from_iter((0..CELLS).map(|i| [(-0.2 * (i as f64 - 9.0).powi(2)).exp(), 0.0]))
}

/// Sound on a ring with a source. It is damped so much everywhere, and four times as much in its first cells.
macro_rules! sound {
    ($damping:expr) => {
        Simulation::<[f64; 2]>::on([CELLS])
            .drift(Reach::<1, 0>, move |s, p| s.cell([-1]) - s.cell([0]) - $damping * p)
            .kick(Reach::<0, 1>, move |s, v| s.cell([0]) - s.cell([1]) - $damping * v * v.abs())
            .layer(
                &Region::new([std::array::from_fn(|_| 0..8)]),
                Reach::<0, 0>,
                move |_, p| -3.0 * $damping * p,
                move |_, v| -3.0 * $damping * v,
            )
            .source([5], |t, _| [t.sin(), t.cos()])
    };
}

/// The order that a scheme shows on that, against small steps of `Rk4` on plain loops.
fn order(scheme: impl SchemeChoice + Copy, damping: f64) -> f64 {
    let plain = rhs::pointwise(|t: f64, x: &[[f64; 2]], i| {
        let ([p, v], layer, source) =
            (x[i], if i < 8 { 3.0 * damping } else { 0.0 }, f64::from(i == 5));
        [
            x[(i + CELLS - 1) % CELLS][1] - v - (damping + layer) * p + source * t.sin(),
            p - x[(i + 1) % CELLS][0] - damping * v * v.abs() - layer * v + source * t.cos(),
        ]
    });
    let mut exact = Integrator::new(Rk4, plain, 0.0, pulse());
    exact.advance(4.0, 0.001).unwrap();
    let [coarse, fine] = [0.1, 0.05].map(|h| {
        let mut run = Integrator::new(scheme, sound!(damping), 0.0, pulse());
        run.advance(4.0, h).unwrap();
        distance(run.state().as_flattened(), exact.state().as_flattened())
    });
    (coarse / fine).log2()
}

#[test]
fn a_splitting_has_its_order_and_damping_keeps_the_second() {
    let orders = [
        order(Strang2, 0.0),
        order(BlanesMoan4, 0.0),
        order(Strang2, 0.3),
        order(BlanesMoan4, 0.3),
    ];
    assert!(distance(&orders, &[2.0, 4.0, 2.0, 2.0]) < 0.15, "{orders:?}");
}

#[test]
fn watching_and_stopping_change_no_bit() {
    let start =
        || Integrator::new(Strang2, sound!(0.3).receivers([[4], [5]]).kick_first(), 0.0, pulse());
    let (mut whole, mut single, mut watched) = (start(), start(), start());
    whole.advance(10.0, 0.125).unwrap();
    (0..80).for_each(|_| single.step(0.125));
    let mut seen = 0;
    watched
        .drive(10.0, pace::fixed(0.125), watch::samples([1.01, 7.3], |_, _: &[[f64; 2]]| seen += 1))
        .unwrap();
    assert!(whole.plan().unwrap().steps > 1 && seen == 2);
    for other in [single, watched] {
        assert!(
            bits(other.state().as_flattened()) == bits(whole.state().as_flattened())
                && other.trace() == whole.trace()
        );
    }
}

#[test]
fn sound_between_staggered_walls_keeps_its_mass_at_the_cfl_pace() {
    let f = Simulation::<Pair<f64, [f64; 2]>>::on([9, 14])
        .drift(Reach::<1, 0>, |s, _| {
            s.cell([-1, 0])[0] - s.cell([0, 0])[0] + s.cell([0, -1])[1] - s.cell([0, 0])[1]
        })
        .kick(Reach::<0, 1>, |s, _| {
            [s.cell([0, 0]) - s.cell([1, 0]), s.cell([0, 0]) - s.cell([0, 1])]
        })
        .wave_speed(|_| 2.0)
        .totals(|s| [s.cell([0, 0]).0])
        .staggered(Stagger::Upper, [(1, 0), (2, 1)]);
    let f = (0..2)
        .fold(f, |f, axis| f.boundary(axis, Boundary::wall(1 + axis), Boundary::wall(1 + axis)));
    let x = Vec::from_iter((0..9 * 14).map(|i| Pair(f64::from(i == 40), [0.0; 2])));
    let mut run = Integrator::new(Strang2, f, 0.0, x);
    run.drive(50.0, pace::cfl(1.0), ()).unwrap();
    assert!(run.trace().total(0).all(|mass| (mass - 1.0).abs() < 1e-13));
    assert!((100..=102).contains(&run.stats().steps) && run.state()[40].0.abs() < 0.5);
}

#[test]
fn kicks_and_drifts_are_a_part_of_a_split() {
    // Equal decay of both fields commutes with the wave, so the split adds no error.
    let wave = || {
        Simulation::<[f64; 2]>::on([CELLS])
            .drift(Reach::<1, 0>, |s, _| s.cell([-1]) - s.cell([0]))
            .kick(Reach::<0, 1>, |s, _| s.cell([0]) - s.cell([1]))
    };
    let decay = rhs::flow(|_: f64, h: f64, x: &mut [[f64; 2]]| {
        x.as_flattened_mut().iter_mut().for_each(|x| *x *= (-h).exp())
    });
    let mut split =
        Integrator::new(LieTrotter2, rhs::split((rhs::part(Strang2, wave()), decay)), 0.0, pulse());
    let mut alone = Integrator::new(Strang2, wave(), 0.0, pulse());
    assert_eq!((split.advance(2.0, 0.25), alone.advance(2.0, 0.25)), (Ok(()), Ok(())));
    let decayed = Vec::from_iter(alone.state().as_flattened().iter().map(|x| x * (-2.0_f64).exp()));
    assert!(distance(split.state().as_flattened(), &decayed) < 1e-14);
}

#[test]
fn what_kicks_and_drifts_cannot_do_is_refused_before_any_step() {
    let refused = Err(ErrorKind::Unsuited(Unsuited::KicksAndDrifts));
    let mut run = Integrator::new(BlanesMoan4, sound!(0.0), 0.0, pulse());
    let outcomes = [
        run.adapt(1.0, tolerance(1e-3)),
        run.adapt_in_place(1.0, tolerance(1e-3)),
        run.drive(1.0, pace::compensated(0.1), ()).map(drop),
    ];
    assert!(
        outcomes.into_iter().all(|outcome| outcome.map_err(dsplit::Error::into_kind) == refused)
    );
    let mut other = Integrator::new(Rk4, sound!(0.0), 0.0, pulse());
    assert_eq!(other.advance(1.0, 0.1).map_err(dsplit::Error::into_kind), refused);
    assert!(run.state() == &pulse() && other.state() == &pulse());
}

#[test]
fn an_unstable_leapfrog_is_an_error() {
    let mut run = Integrator::new(Strang2, sound!(0.0), 0.0, pulse());
    assert_eq!(run.advance(3e3, 3.0).map_err(dsplit::Error::into_kind), Err(ErrorKind::NotFinite));
}

#[test]
fn a_simulation_has_complex_cells() {
    // A plane wave of the discrete Schrödinger equation turns at a known rate, and keeps its norm.
    let (k, i) = (TAU * 3.0 / 40.0, Complex64::I);
    let f = Simulation::<Complex64>::on([40])
        .coefficients(vec![0.5; 40])
        .derivative(Reach::<1, 1>, |s| {
            i * (s.cell([-1]) + s.cell([1]) - (2.0 + s.coefficients([0])) * s.cell([0]))
        })
        .totals(|s| [s.cell([0]).norm_sqr()])
        .receivers([[0]]);
    let mut run = Integrator::new(
        BlanesMoan4,
        f,
        0.0,
        Vec::from_iter((0..40).map(|j| Complex64::cis(k * f64::from(j)))),
    );
    run.advance(2.0, 0.02).unwrap();
    assert!(
        (run.trace().receiver(0).last().unwrap() - Complex64::cis(2.0 * (2.0 * k.cos() - 2.5)))
            .norm()
            < 1e-9
    );
    assert!(run.trace().total(0).all(|norm| (norm - 40.0).abs() < 1e-9));
}

#[test]
fn row_kernels_take_any_number_of_fields_with_reductions_and_a_region() {
    // Each field relaxes to its mean, and the first cells also feed one extra field.
    for fields in [1, 3, 37] {
        let region = Region::new([[0..1, 0..2]]);
        let f = Simulation::<f64>::on([3, 70])
            .fields(fields)
            .reductions(vec![dsplit::Reduction::Mean; fields], |row, terms| {
                (0..fields).for_each(|k| terms.field(k).copy_from_slice(row.cells(k, [0, 0])))
            })
            .derivative([0, 0], |row, slopes| {
                for k in 0..fields {
                    slopes
                        .field(k)
                        .iter_mut()
                        .zip(row.cells(k, [0, 0]))
                        .for_each(|(slope, x)| *slope = row.reduced()[k] - x);
                }
            })
            .region_with_fields(&region, 1, [0, 0], |row, slopes| {
                slopes.field(fields).copy_from_slice(row.cells(0, [0, 0]))
            })
            .boundary(0, Edge::Mirrored.into(), Edge::Mirrored.into());
        let value =
            |n: usize, decay: f64| (n % fields) as f64 + decay * [1.0, -1.0][n / fields % 2];
        let x = dsplit::Extended::new(
            Vec::from_iter((0..210 * fields).map(|n| value(n, 1.0))),
            vec![0.0; 2],
        );
        let mut run = Integrator::new(BlanesMoan4, f, 0.0, x);
        run.adapt(1.0, tolerance(1e-9)).unwrap();
        let decay = (-1.0_f64).exp();
        assert!(
            distance(
                &run.state().cells,
                &Vec::from_iter((0..210 * fields).map(|n| value(n, decay)))
            ) < 1e-8
        );
        assert!(distance(&run.state().extra, &[1.0 - decay, decay - 1.0]) < 1e-8);
    }
}

#[test]
fn a_row_kernel_that_does_not_fit_its_state_is_an_error() {
    let outcome = |fields, numbers| {
        let f = Simulation::<f64>::on([4]).fields(fields).derivative([0, 0], |_, _| ());
        Integrator::new(Rk4, f, 0.0, vec![0.0; numbers])
            .advance(1.0, 0.5)
            .map_err(dsplit::Error::into_kind)
    };
    assert_eq!(outcome(3, 12), Ok(()));
    assert!(matches!(
        [outcome(3, 13), outcome(3, 9)],
        [Err(ErrorKind::Mismatch { .. }), Err(ErrorKind::Mismatch { .. })]
    ));
    assert!(matches!(outcome(0, 0), Err(ErrorKind::InvalidKernel { .. })));
}

#[test]
#[should_panic(expected = "a row kernel has read field 2 of 2")]
fn a_row_kernel_cannot_read_beyond_its_fields() {
    let f = Simulation::<f64>::on([4])
        .fields(2)
        .derivative([0, 0], |row, slopes| slopes.field(0)[0] = row.cells(2, [0])[0]);
    Integrator::new(Rk4, f, 0.0, vec![0.0; 8]).step(0.1);
}
