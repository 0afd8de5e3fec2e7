//! The paths that optimisation changes most: inlined sweeps and vector loops, also against the independent reference. It runs only by name, and
//! `.ci/memcheck` does so with `--release`, natively and under valgrind.

mod engine;
mod hostile;
#[path = "../engine/reference/mod.rs"]
mod reference;
#[path = "../support/scenario.rs"]
mod scenario;
#[allow(unused, reason = "the tests in `runtime` use the rest")]
#[path = "../support/common.rs"]
mod support;
#[path = "../support/sharing.rs"]
mod threading;

use dsplit::rhs::{self, Reach, Rhs, Simulation, Window3};
use dsplit::schemes::{BlanesMoan4, CarpenterKennedy4, DormandPrince5, Rk4, ShuOsher3};
use dsplit::{Edge, Integrator, Simd, Tolerance, Vector};
use std::convert::Infallible;

const SIMD: [Simd; 3] = [Simd::Baseline, Simd::Avx2, Simd::Widest];

fn noise<const N: usize>(cells: usize) -> Vec<[f64; N]> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..cells).map(|_| [(); N].map(|()| rng.f64())).collect()
}

/// A step of each shape of update.
fn steps<E: Copy, F: Rhs<Time = f64, Vector = [E], Error = Infallible>>(
    mut f: F,
    x: &[E],
) -> Vec<E> {
    let [mut x, mut a, mut b, mut c] = [(); 4].map(|()| x.to_vec());
    dsplit::step(BlanesMoan4, &mut f, 0.0, 0.1, &mut x, [&mut a]).unwrap();
    dsplit::step(CarpenterKennedy4, &mut f, 0.1, 0.1, &mut x, [&mut a]).unwrap();
    dsplit::step(DormandPrince5, &mut f, 0.2, 0.1, &mut x, [&mut a, &mut b, &mut c]).unwrap();
    x
}

#[test]
fn a_line_has_the_same_bits_in_every_loop() {
    let cell = |t: f64, [left, here, right]: [[f64; 2]; 3]| {
        [here[1] * (left[0] - right[0]), t - here[0] / (2.0 + right[1].abs().sqrt())]
    };
    // The first is swept call by call, and the second swept in blocks.
    for cells in [13, 2077] {
        let x = noise::<2>(cells);
        let swept = steps(
            rhs::pointwise(|t, x: &[[f64; 2]], i| {
                cell(t, [i + cells - 1, i, i + 1].map(|i| x[i % cells]))
            }),
            &x,
        );
        for simd in SIMD {
            assert!(
                steps(
                    rhs::stencil(Edge::Periodic, |t, _, w: &[[f64; 2]; 3]| cell(t, *w)).simd(simd),
                    &x
                ) == swept
            );
        }
    }
}

#[test]
fn a_window_and_passes_have_the_same_bits_as_a_sweep() {
    const SHAPE: [usize; 3] = [5, 6, 43];
    // Twenty-one fields go through the stack, and three do not.
    fn cell<const N: usize>(low: [f64; N], high: [f64; N]) -> [f64; N] {
        std::array::from_fn(|k| low[k] * high[(k + 1) % N] - high[k])
    }
    fn check<const N: usize>() {
        let x = noise::<N>(SHAPE.iter().product());
        let at = |i: usize, [z, j, k]: [usize; 3]| {
            ((i / 258 + z) % 5 * 6 + (i / 43 + j) % 6) * 43 + (i + k) % 43
        };
        let swept = steps(
            rhs::pointwise(|_: f64, x: &[[f64; N]], i| {
                cell(x[at(i, [4, 0, 42])], x[at(i, [1, 1, 0])])
            }),
            &x,
        );
        for simd in SIMD {
            let window = rhs::grid(SHAPE, Edge::Periodic, |_: f64, _, w: Window3<[f64; N], 1>| {
                cell(w[[-1, 0, -1]], w[[1, 1, 0]])
            });
            let passes =
                Simulation::<[f64; N]>::on(SHAPE).pass(Reach::<0, 1>, |s| s.cell([1, 1, 1]));
            let passes = passes
                .derivative(Reach::<1, 0>, |s| cell(s.cell([-1, 0, -1]), s.passed([0, 0, -1])));
            assert!(steps(window.simd(simd), &x) == swept && steps(passes.simd(simd), &x) == swept);
        }
    }
    check::<3>();
    check::<21>();
}

#[test]
fn turned_tiles_and_steps_that_share_a_pass_have_the_same_bits() {
    let cell = |t: f64, [i, j]: [usize; 2], [up, left]: [[f64; 2]; 2]| {
        [up[1] - t * left[0], left[1] * (i + 2 * j) as f64 / 999.0]
    };
    for shape @ [rows, columns] in [[203, 3], [4, 301], [37, 29]] {
        let x = noise::<2>(rows * columns);
        let swept = rhs::pointwise(|t, x: &[[f64; 2]], k| {
            let [i, j] = [k / columns, k % columns];
            cell(
                t,
                [i, j],
                [
                    x[(i + rows - 1) % rows * columns + j],
                    x[i * columns + (j + columns - 1) % columns],
                ],
            )
        });
        let mut swept = Integrator::new(Rk4, swept, 0.0, x.clone());
        swept.advance(0.7, 0.1).unwrap();
        for simd in SIMD {
            let f = || {
                rhs::grid(shape, Edge::Periodic, |t, at, w: rhs::Window2<[f64; 2], 1>| {
                    cell(t, at, [w[[-1, 0]], w[[0, -1]]])
                })
            };
            let mut tiled = Integrator::new(Rk4, f().simd(simd), 0.0, x.clone());
            assert!(tiled.plan().is_ok() && tiled.advance(0.7, 0.1).is_ok());
            assert!(tiled.state() == swept.state(), "{shape:?}, {simd:?}");
        }
    }
    let (x, member) = (noise::<2>(77), |t: f64, x: &[f64; 2]| [x[1] - t, -x[0] * x[1].abs()]);
    let mut swept = Integrator::new(
        Rk4,
        rhs::pointwise(|t, x: &[[f64; 2]], i| member(t, &x[i])),
        0.0,
        x.clone(),
    );
    swept.advance(0.7, 0.1).unwrap();
    for simd in SIMD {
        let f = rhs::ensemble(&[(); 77], |t, _, x| member(t, x)).simd(simd);
        let mut members = Integrator::new(Rk4, f, 0.0, x.clone());
        assert!(members.advance(0.7, 0.1).is_ok() && members.state() == swept.state());
    }
}

/// A state that is no slice.
#[derive(Clone)]
struct Apart([f64; 1], [f64; 1]);

impl Vector for Apart {
    type Element = f64;
    fn components(&self) -> impl Iterator<Item = &f64> {
        self.0.iter().chain(&self.1)
    }
    fn components_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        self.0.iter_mut().chain(&mut self.1)
    }
}

#[test]
fn small_states_have_the_same_bits_as_a_tile_under_error_control_and_a_hook() {
    let (turn, tolerance) =
        (|x: [f64; 2]| [x[1], -x[0]], Tolerance { relative: 1e-9, absolute: 1e-9 });
    let mut array = Integrator::new(
        DormandPrince5,
        rhs::returning(|_: f64, x: &[f64; 2]| turn(*x)),
        0.0,
        [0.0, 1.0],
    );
    let mut apart = Integrator::new(
        DormandPrince5,
        rhs::returning(|_: f64, x: &Apart| Apart(x.1, [-x.0[0]])),
        0.0,
        Apart([0.0], [1.0]),
    );
    let mut tiled = Integrator::new(
        DormandPrince5,
        rhs::ensemble(&[()], |_: f64, _, x: &[f64; 2]| turn(*x)),
        0.0,
        vec![[0.0, 1.0]],
    );
    assert_eq!(
        [array.adapt(2.0, tolerance), apart.adapt(2.0, tolerance), tiled.adapt(2.0, tolerance)],
        [Ok(()); 3]
    );
    assert_eq!([*array.state(), [apart.state().0[0], apart.state().1[0]]], [tiled.state()[0]; 2]);
    assert!((array.state()[0] - 2.0_f64.sin()).abs() < 1e-8);

    let cap = |x: [f64; 2]| [x[0].min(0.5), x[1]];
    let limited = Simulation::<[f64; 2]>::on([1])
        .derivative(Reach::<0, 0>, |s| turn(s.cell([0])))
        .limiter(Reach::<0, 0>, |s| cap(s.cell([0])));
    let mut tiled = Integrator::new(ShuOsher3, limited, 0.0, vec![[0.0, 1.0]]);
    let mut array = Integrator::new(
        ShuOsher3,
        rhs::hooked(rhs::returning(|_: f64, x: &[f64; 2]| turn(*x)), |_, x| *x = cap(*x)),
        0.0,
        [0.0, 1.0],
    );
    assert_eq!(
        (array.advance(1.0, 0.1), *array.state()),
        (tiled.advance(1.0, 0.1), tiled.state()[0])
    );
}

/// Cells off the axes of a wide window, and far along them, are gathered only when they are read.
#[test]
fn a_wide_window_gives_every_cell_of_several_fields() {
    fn check<const D: usize, const R: usize>(shape: [usize; D]) {
        let width = 2 * R + 1;
        let cell = move |at: &dyn Fn([isize; D]) -> [f64; 2]| {
            // Each cell is read twice, in two orders.
            let count = width.pow(D as u32);
            let read = |n: usize| {
                at(std::array::from_fn(|a| (n / width.pow(a as u32) % width) as isize - R as isize))
            };
            (0..count).fold([0.0; 2], |[p, q], n| {
                [0.9 * p + read(n)[1], 0.8 * q - read(count - 1 - n)[0]]
            })
        };
        let x = noise::<2>(shape.iter().product());
        let swept = rhs::pointwise(|_, x: &[[f64; 2]], i| {
            let place = |offset: [isize; D]| {
                (0..D).fold(0, |flat, a| {
                    let here = i / shape[a + 1..].iter().product::<usize>() % shape[a];
                    flat * shape[a]
                        + (here as isize + offset[a]).rem_euclid(shape[a] as isize) as usize
                })
            };
            cell(&|offset| x[place(offset)])
        });
        let tiled = rhs::grid(shape, Edge::Periodic, |_, _, w: rhs::Window<[f64; 2], D, R>| {
            cell(&|offset| w[offset])
        });
        assert_eq!(steps(tiled, &x), steps(swept, &x), "{D} axes, radius {R}");
    }
    check::<2, 3>([5, 9]);
    check::<2, 9>([3, 4]);
    check::<3, 2>([3, 2, 5]);
}
