//! What the random simulations leave out: refusals, memory, wide kernels, `f32`, functions, and transposes that are given.

use crate::heap;
use crate::support::distance;
use dsplit::gradient::{Constant, Dual, Kernel, Number};
use dsplit::rhs::{Reach, Simulation};
use dsplit::schemes::{CarpenterKennedy4, Rk4, Strang2};
use dsplit::{
    AnyScheme, Boundary, Edge, ErrorKind, Fields, Integrator, Obstacle, Reduction, Region, Rule,
    pace,
};

fn noise(count: usize) -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(count as u64);
    (0..count).map(|_| 0.5 + 0.4 * rng.f64()).collect()
}

fn half_square(x: &[f64], slope: &mut [f64]) -> f64 {
    slope.copy_from_slice(x);
    x.iter().map(|x| 0.5 * x * x).sum()
}

#[test]
fn what_has_no_gradient_is_refused_by_name_before_any_step() {
    macro_rules! refused {
        ($f:expr, $snapshots:literal, $obstacle:ident) => {
            let mut run = Integrator::new(Strang2, $f, 0.0, vec![1.0; 6]);
            let error = run
                .adjoint()
                .snapshots($snapshots)
                .loss(half_square)
                .gradient(1.0, pace::fixed(0.1))
                .unwrap_err();
            assert_eq!(
                (error.into_kind(), &run.state()[..]),
                (ErrorKind::NoGradient(Obstacle::$obstacle), &[1.0; 6][..])
            );
        };
    }
    let draft = || Simulation::<f64>::on([6]).fields(1);
    let bare = || draft().derivative([1, 1], |_, _| panic!("a step"));
    let f = || bare().transposed(Kernel::Derivative, 0, |_, _, _| ());
    let closure = || Boundary::closure(1, |_, _, inside: &[f64]| inside[0]);
    refused!(bare(), 2, Kernel);
    refused!(f().region(&Region::frame([6], 1), [0, 0], |_, _| ()), 2, Kernel);
    refused!(f().transposed(Kernel::Pass(0), 0, |_, _, _| ()), 2, StrayTranspose);
    refused!(f().limiter([0, 0], |_, _| ()), 2, Limiter);
    refused!(
        f().operation((1, [0, 0], |_, _| ()), |_, _, _| (), (1, [0, 0], |_, _| ())),
        2,
        Operation
    );
    refused!(
        draft().reductions([Reduction::Sum], |_, _| ()).derivative([0, 0], |_, _| panic!("a step")),
        2,
        Reductions
    );
    refused!(f().boundary(0, closure(), closure()), 2, BoundaryClosure);
    refused!(f(), 0, Irreversible);
}

/// A wave of row kernels, whose kick has this drag. Its transpose leaves out a share `fault` of the product with respect to the stiffness.
macro_rules! given_wave {
    ($drag:expr, $fault:expr) => {
        Simulation::<f64>::on([9])
            .fields(2)
            .coefficients(1, noise(9))
            .drift(1, [0, 0], |row, out| out.field(0).copy_from_slice(row.cells(0, [0])))
            .kick([1, 1], move |row, out| {
                for (i, out) in out.field(0).iter_mut().enumerate() {
                    let u = |offset| row.cells(0, [offset])[i];
                    *out = row.coefficients(0, [0])[i] * (u(-1) - 2.0 * u(0) + u(1))
                        - if $drag > 0.0 { $drag * row.own(0)[i] } else { 0.0 };
                }
            })
            .transposed(Kernel::Drift, 0, |_, weights, products| {
                products.cells.field(0).copy_from_slice(weights.cells(0, [0]))
            })
            .transposed(Kernel::Kick, 0, move |row, weights, products| {
                for i in 0..row.len() {
                    let (u, w) = (
                        |offset| row.cells(0, [offset])[i],
                        |offset| weights.cells(0, [offset])[i],
                    );
                    let push = |offset| row.coefficients(0, [offset])[i] * w(offset);
                    products.cells.field(0)[i] = push(-1) - 2.0 * push(0) + push(1);
                    products.coefficients.field(0)[i] =
                        (1.0 - $fault) * w(0) * (u(-1) - 2.0 * u(0) + u(1));
                    products.passed.field(0)[i] = -$drag * w(0);
                }
            })
            .boundary(
                0,
                Edge::Given(&|t: f64, _| t.sin()).into(),
                Boundary::all(Rule::Extrapolate(2)),
            )
    };
}

#[test]
fn a_given_transpose_has_the_gradient_of_differences_and_a_wrong_one_fails_its_check() {
    for (drag, snapshots) in [(0.0, 0), (0.0, 2), (0.3, 2)] {
        let (x, pace) = (noise(18), pace::fixed(0.25));
        let mut run = Integrator::new(Strang2, given_wave!(drag, 0.0), 0.0, x.clone());
        assert_eq!(run.adjoint().check(0.25), Ok(()));
        let found =
            run.adjoint().snapshots(snapshots).loss(half_square).gradient(3.0, pace).unwrap();
        assert_eq!(found.forward_steps == 12, snapshots == 0);
        // The loss is quadratic in the state, so a central difference is exact.
        let moved = |k: usize, far: f64| {
            let mut run = Integrator::new(Strang2, given_wave!(drag, 0.0), 0.0, x.clone());
            run.state_mut()[k] += far;
            run.advance(3.0, 0.25).unwrap();
            half_square(run.state(), &mut [0.0; 18])
        };
        assert!(
            distance(
                &found.state,
                &Vec::from_iter((0..18).map(|k| moved(k, 0.5) - moved(k, -0.5)))
            ) < 1e-11
        );
        let wrong =
            Integrator::new(Strang2, given_wave!(drag, 0.01), 0.0, x.clone()).adjoint().check(0.25);
        assert_eq!(wrong.unwrap_err().into_kind(), ErrorKind::NoGradient(Obstacle::WrongTranspose));
    }
    for (drag, h) in [(0.3, 0.25), (0.0, 3.0)] {
        let mut run = Integrator::new(Strang2, given_wave!(drag, 0.0), 0.0, noise(18));
        let error = run
            .adjoint()
            .snapshots(0)
            .loss(half_square)
            .gradient(60.0, pace::fixed(h))
            .unwrap_err();
        assert_eq!(
            (error.into_kind(), run.state()),
            (ErrorKind::NoGradient(Obstacle::Irreversible), &noise(18))
        );
    }
}

#[test]
fn a_wide_kernel_with_a_mask_has_its_transpose_in_single_precision() {
    const SHAPE: [usize; 2] = [7, 15];
    const READS: [[isize; 2]; 5] = [[-6, 0], [0, 6], [0, -1], [3, -5], [0, 0]];
    let mask = Vec::from_iter((0..105).map(|cell| cell % 4 != 0));
    let f = Simulation::<[f32; 1]>::on(SHAPE)
        .plain_coefficients(Vec::from_iter(mask.iter().copied().map(Constant)))
        .differentiable(&[]);
    let f = f.derivative(Reach::<6, 6>, |s| {
        [if s.coefficients([0, 0]) {
            READS.into_iter().map(|offset| s.cell(offset)[0]).sum()
        } else {
            Dual::from(0.0)
        }]
    });
    let mut run = Integrator::new(Rk4, f.by_field(), 0.0, Fields([vec![0.0_f32; 105]]));
    let weights = noise(105);
    let linear = |_: &Fields<Vec<f32>, 1>, slope: &mut Fields<Vec<f32>, 1>| {
        (slope.0[0] = weights.iter().map(|&w| w as f32).collect(), 0.0).1
    };
    let found = run.adjoint().snapshots(1).loss(linear).gradient(0.1, pace::fixed(0.1)).unwrap();
    // A step is the Taylor polynomial of the matrix, whose transpose sends each weight back along the reads.
    let (mut wanted, mut term) = (weights.clone(), weights.clone());
    for power in 1..=4 {
        let last = std::mem::replace(&mut term, vec![0.0; 105]);
        for (cell, [i, j]) in
            (0..105).filter(|&cell| mask[cell]).flat_map(|cell| READS.map(|read| (cell, read)))
        {
            let read =
                (cell as isize / 15 + i).rem_euclid(7) * 15 + (cell as isize + j).rem_euclid(15);
            term[read as usize] += 0.1 / f64::from(power) * last[cell];
        }
        wanted.iter_mut().zip(&term).for_each(|(sum, term)| *sum += term);
    }
    assert!(
        distance(&Vec::from_iter(found.state.0[0].iter().map(|&x| f64::from(x))), &wanted) < 1e-6
    );
    assert!(found.parameters.coefficients.is_empty());
}

#[test]
fn each_function_of_a_dual_number_has_its_derivative() {
    fn function<T: Number>(which: isize, x: T) -> T {
        let y = x * x + T::of(0.3);
        let all = [
            y.sqrt(),
            (-y).abs(),
            y.recip(),
            y.exp(),
            y.ln(),
            y.sin(),
            y.cos(),
            y.tanh(),
            y.powi(-3),
            y.powi(0),
            y.powf(x),
            y.max(x),
            y.min(x),
            x / y,
            (y * T::of(3.0)) % x,
        ];
        all[which as usize]
    }
    // With a coefficient for its argument, one step of 1 adds the function's value.
    let f = Simulation::<f64>::on([15]).coefficients(vec![0.7; 15]).differentiable(&[]);
    let f = f.derivative(Reach::<0, 0>, |s| function(s.index()[0], s.coefficients([0])));
    let mut run = Integrator::new(Rk4, f, 0.0, vec![0.0; 15]);
    let found = run
        .adjoint()
        .snapshots(1)
        .loss(|x, slope| (slope.fill(1.0), x.iter().sum()).1)
        .gradient(1.0, pace::fixed(1.0))
        .unwrap();
    let (x, y) = (0.7_f64, 0.79_f64);
    let by_y = [
        0.5 / y.sqrt(),
        1.0,
        -y.powi(-2),
        y.exp(),
        1.0 / y,
        y.cos(),
        -y.sin(),
        y.cosh().powi(-2),
        -3.0 * y.powi(-4),
        0.0,
    ];
    let rest = [
        y.powf(x) * (y.ln() + 2.0 * x * x / y),
        2.0 * x,
        1.0,
        (y - 2.0 * x * x) / (y * y),
        6.0 * x - 3.0,
    ];
    assert!(
        distance(
            &found.parameters.coefficients,
            &[&by_y.map(|slope| 2.0 * x * slope)[..], &rest].concat()
        ) < 1e-13
    );
}

#[cfg_attr(not(debug_assertions), test)]
#[cfg_attr(debug_assertions, expect(dead_code, reason = "a large grid needs an optimised build"))]
#[dsplit::kernel]
fn a_large_grid_holds_what_its_plan_says_and_few_states_besides_its_snapshots() {
    const SIDE: usize = 1400;
    for (scheme, depth, times, most) in [
        (AnyScheme::of(CarpenterKennedy4), 0, &[][..], 3.7),
        (AnyScheme::of(Rk4), 0, &[], 3.7),
        // With a pass for each evaluation, three of the reverse step's registers wait in whole arrays.
        (AnyScheme::of(CarpenterKennedy4), 1, &[], 6.0),
        (AnyScheme::of(CarpenterKennedy4), 1, &[2.0], 6.0),
    ] {
        let f = Simulation::<[f64; 2]>::on([SIDE; 2])
            .coefficients(noise(SIDE * SIDE))
            .differentiable(&[])
            .derivative(Reach::<1, 1>, |s| {
                let u = |offset| s.cell(offset)[0];
                [
                    s.cell([0, 0])[1],
                    s.coefficients([0, 0])
                        * (u([-1, 0]) + u([1, 0]) + u([0, -1]) + u([0, 1]) - 4.0 * u([0, 0])),
                ]
            });
        let mut run = Integrator::new(
            scheme,
            f.caches(32 << 10, 512 << 10).depth(depth),
            0.0,
            vec![[1.0; 2]; SIDE * SIDE],
        );
        let (state, pace) = (16 * SIDE * SIDE, pace::fixed(0.5));
        let loss = |x: &[[f64; 2]], slope: &mut [[f64; 2]]| {
            half_square(x.as_flattened(), slope.as_flattened_mut())
        };
        let timed = |_: f64, x: &[[f64; 2]], slope: &mut [[f64; 2]]| loss(x, slope);
        macro_rules! both {
            ($adjoint:expr) => {
                ($adjoint.plan(5.0, pace).unwrap(), heap::measure(|| $adjoint.gradient(5.0, pace)))
            };
        }
        let (plan, (found, bytes, _)) = match times {
            [] => both!(run.adjoint().bytes(8 * state).loss(loss)),
            _ => both!(run.adjoint().bytes(8 * state).loss(loss).loss_at(times, timed)),
        };
        let states = 1.0 + bytes as f64 / state as f64;
        assert!(
            found.is_ok() && bytes <= plan.bytes + state / 20 && plan.bytes <= 8 * state,
            "{states} {plan}"
        );
        assert!(states.max(1.0 + plan.states) < plan.snapshots as f64 + most, "{states} {plan}");
        let error = run.adjoint().bytes(2 * state).loss(loss).gradient(5.0, pace).unwrap_err();
        assert_eq!(error.into_kind(), ErrorKind::NoGradient(Obstacle::Memory));
    }
}
