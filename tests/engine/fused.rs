//! Several steps in one pass, and grids of odd shapes, against a sweep that knows nothing of either.

use crate::support::{cases, pool, tolerance};
use dsplit::rhs::{self, Reach, Simulation, Window2};
use dsplit::schemes::{BlanesMoan4, CarpenterKennedy4, Rk4, Tsitouras5};
use dsplit::{AnyScheme, Boundary, Edge, ErrorKind, Fields, Integrator, Scheme, Simd, pace, watch};
use std::array::from_fn;
use std::ops::ControlFlow::Continue;

type Cell = [f64; 2];

fn flux(low: Cell, high: Cell) -> Cell {
    [0.3 * (low[1] - high[1]), 0.2 * low[0] - 0.1 * high[0]]
}

fn derivative<const D: usize>(t: f64, index: [isize; D], net: impl Fn(usize) -> [Cell; 2]) -> Cell {
    let along = |sum: Cell, axis: usize| {
        let [low, high] = net(axis);
        [
            sum[0] + low[0] - high[0],
            sum[1] + low[1] - high[1] + t * (index[axis] << axis) as f64 / 512.0,
        ]
    };
    (0..D).fold([0.0; 2], along)
}

fn unit<const D: usize>(axis: usize, cells: isize) -> [isize; D] {
    from_fn(|own| if own == axis { cells } else { 0 })
}

fn shapes_agree<const D: usize>(lengths: &[usize]) {
    let (mut fused, mut turned, pools) =
        (0, 0, [1, 3].map(|threads| std::sync::Arc::new(pool(threads))));
    for (seed, mut rng) in cases(40) {
        let shape: [usize; D] = loop {
            let shape = from_fn(|_| lengths[rng.usize(..lengths.len())]);
            if shape.iter().product::<usize>() < 2600 {
                break shape;
            }
        };
        let periodic: [bool; D] = from_fn(|_| rng.bool());
        let place = |mut cell: usize| {
            let mut index = [0; D];
            (0..D).rev().for_each(|axis| {
                (index[axis], cell) = ((cell % shape[axis]) as isize, cell / shape[axis])
            });
            index
        };
        let number = |index: [isize; D]| {
            let inside = |axis: usize, n: isize| {
                if periodic[axis] { index[axis].rem_euclid(n) } else { index[axis].clamp(0, n - 1) }
            };
            (0..D).fold(0, |cell, axis| {
                cell * shape[axis] + inside(axis, shape[axis] as isize) as usize
            })
        };
        let plain = rhs::pointwise(|t: f64, x: &[Cell], cell| {
            let (index, here) = (place(cell), x[cell]);
            let beside =
                |axis, cells| x[number(from_fn(|own| index[own] + unit::<D>(axis, cells)[own]))];
            derivative(t, index, |axis| [flux(beside(axis, -1), here), flux(here, beside(axis, 1))])
        });
        let f = Simulation::<Cell>::on(shape)
            .pass(Reach::<0, 1>, |s| {
                from_fn::<_, D, _>(|axis| flux(s.cell([0; D]), s.cell(unit(axis, 1))))
            })
            .derivative(Reach::<1, 0>, |s| {
                derivative(s.time(), s.index(), |axis| {
                    [s.passed(unit(axis, -1))[axis], s.passed([0; D])[axis]]
                })
            });
        let mirror = || Boundary::from(Edge::Mirrored);
        let f = (0..D)
            .filter(|&axis| !periodic[axis])
            .fold(f, |f, axis| f.boundary(axis, mirror(), mirror()));
        let f = f
            .caches(256 << rng.u8(..8), 2048 << rng.u8(..10))
            .simd([Simd::Baseline, Simd::Avx2, Simd::Widest][rng.usize(..3)]);

        let scheme =
            [AnyScheme::of(CarpenterKennedy4), AnyScheme::of(Rk4), "ShuOsher2".parse().unwrap()]
                [rng.usize(..3)];
        let (x, end) = (
            Vec::from_iter((0..shape.iter().product()).map(|_| [rng.f64(), rng.f64()])),
            0.5 + rng.f64(),
        );
        let mut tiled =
            Integrator::new(scheme, f.parallel_in(pools[rng.usize(..2)].clone()), 0.0, x.clone());
        let (plan, mut swept) = (tiled.plan().unwrap(), Integrator::new(scheme, plain, 0.0, x));
        (fused, turned) = (
            fused + u32::from(plan.steps > 1),
            turned + u32::from(plan.vector_axis != Some(D - 1)),
        );
        assert_eq!((tiled.advance(end, 0.125), swept.advance(end, 0.125)), (Ok(()), Ok(())));
        assert!(
            tiled.state() == swept.state(),
            "seed {seed}, {scheme}, {shape:?}, {periodic:?}: {plan:#}"
        );
        assert_eq!((tiled.time(), tiled.stats()), (swept.time(), swept.stats()));
    }
    assert!(fused > 3 && (D == 1 || turned > 3), "{fused} were fused, and {turned} turned");
}

#[test]
fn lines_of_any_length() {
    shapes_agree::<1>(&[1, 2, 11, 300, 1031, 2500]);
}

#[test]
fn planes_of_any_shape() {
    shapes_agree::<2>(&[1, 2, 3, 5, 13, 21, 43, 200, 1100]);
}

#[test]
fn volumes_of_any_shape() {
    shapes_agree::<3>(&[1, 2, 3, 5, 11, 21, 70, 300]);
}

#[test]
fn a_run_fails_at_the_step_that_is_not_finite() {
    for bad in [0.3, 1.1, 1.3, 1.9] {
        let f = || {
            let kernel = move |t: f64, index, w: Window2<f64, 1>| {
                if t > bad && index == [3, 4] { f64::NAN } else { w[[1, 0]] }
            };
            rhs::grid([9, 20], Edge::Periodic, kernel).caches(1 << 15, 1 << 19)
        };
        let [mut fused, mut watched] =
            [(); 2].map(|()| Integrator::new(Rk4, f(), 0.0, vec![1.0; 180]));
        assert!(fused.plan().unwrap().steps >= 4);
        let error = fused.advance(2.0, 0.25).unwrap_err();
        assert_eq!(
            (error.kind(), error.time()),
            (&ErrorKind::NotFinite, (bad * 4.0).floor() / 4.0)
        );
        watched
            .drive(2.0, pace::fixed(0.25), watch::steps(|_, _: &[f64]| Continue(())))
            .unwrap_err();
        assert_eq!(fused.stats(), watched.stats());
    }
}

#[test]
fn a_member_that_stays_in_registers_has_its_own_bits() {
    fn check(scheme: impl Scheme + Copy) {
        let f = |t: f64, k: &f64, x: &Cell| [x[1] + t, -k * x[0] * x[0].abs()];
        let stiffness = Vec::from_iter((1..=37).map(f64::from));
        let mut all =
            Integrator::new(scheme, rhs::ensemble(&stiffness, f), 0.1, vec![[1.0, 0.0]; 37]);
        all.advance(1.0, 0.04).unwrap();
        for (k, x) in stiffness.iter().zip(all.state()) {
            let mut one = Integrator::new(
                scheme,
                rhs::returning(|t: f64, x: &Cell| f(t, k, x)),
                0.1,
                [1.0, 0.0],
            );
            one.advance(1.0, 0.04).unwrap();
            assert_eq!((one.state(), one.stats()), (x, all.stats()));
        }
    }
    check(Rk4);
    check(BlanesMoan4);
    check(Tsitouras5);
}

#[test]
fn a_tolerance_for_each_field_stays_in_the_tile() {
    let wave = |_: f64, _, w: &[Cell; 3]| [w[2][1] - w[1][1], 50.0 * (w[1][0] - w[0][0])];
    let (x, each) = (
        Vec::from_iter((0..40).map(|i| [f64::from(i).sin(), 0.0])),
        [tolerance(1e-8), tolerance(1e-4)],
    );
    let [mut listed, mut fields] = [(); 2]
        .map(|()| Integrator::new(Tsitouras5, rhs::stencil(Edge::Periodic, wave), 0.0, x.clone()));
    let apart = Fields([0, 1].map(|k| Vec::from_iter(x.iter().map(|cell| cell[k]))));
    let mut apart =
        Integrator::new(Tsitouras5, rhs::stencil(Edge::Periodic, wave).by_field(), 0.0, apart);
    assert!(fields.plan_for(&pace::adaptive(each), &()).unwrap().detours.is_empty());
    listed.adapt(1.0, &each.repeat(40)[..]).unwrap();
    assert_eq!((fields.adapt(1.0, each), apart.adapt(1.0, each)), (Ok(()), Ok(())));
    assert_eq!((fields.state(), fields.stats()), (listed.state(), listed.stats()));
    assert_eq!((apart.state().0[1][7], apart.stats()), (listed.state()[7][1], listed.stats()));
}
