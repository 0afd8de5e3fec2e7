//! Simulations against exact solutions, and against themselves on every path through the engine.

use crate::support::{bits, distance, pool};
use crate::threading::{Sharing, shared};
use dsplit::rhs::{self, Reach, Simulation};
use dsplit::schemes::{BlanesMoan4, CarpenterKennedy4, Ketcheson4S10, Rk4, ShuOsher3};
use dsplit::{Boundary, Element, ErrorKind, Fields, Integrator, Rule, Scheme, Simd};
use fastrand::Rng;

#[path = "../support/scenario.rs"]
mod scenario;
use scenario::{Cell, Scenario, build};

fn check<S: Scheme + Copy + Sync, const D: usize>(scheme: S, seed: u64) {
    let rng = &mut Rng::with_seed(seed);
    let case = Scenario::<D>::random(rng);
    macro_rules! solve {
        ($f:expr, $x:expr) => {{
            let mut run = Integrator::new(scheme, $f, 0.0, $x);
            run.advance(0.15, 0.1).unwrap();
            (run.take_trace(), run.into_state())
        }};
    }
    let (trace, whole) = solve!(build!(&case), case.x.clone());

    assert_eq!(
        (trace.times(), trace.receiver(0).last()),
        (&[0.0, 0.1, 0.15][..], Some(whole[case.receiver]))
    );
    let mass: f64 = whole.iter().map(|cell| cell[0]).sum();
    assert!((trace.total(0).last().unwrap() - mass).abs() < 1e-12 * whole.len() as f64);

    let (tile, simd) =
        (rng.usize(1..40), [Simd::Baseline, Simd::Avx2, Simd::Widest][rng.usize(..3)]);
    let (pool, sharing) = (pool(rng.usize(1..5)), Sharing::random(rng));
    let f = || shared!(build!(&case), sharing).tile(tile).simd(simd).parallel();
    let (other_trace, Fields([u, v])) = pool.install(|| {
        solve!(
            f().by_field(),
            Fields([0, 1].map(|k| case.x.iter().map(|cell| cell[k]).collect::<Vec<_>>()))
        )
    });
    let apart: Vec<f64> = u.into_iter().zip(v).flat_map(<[f64; 2]>::from).collect();
    assert!(
        bits(&apart) == bits(whole.as_flattened()) && other_trace == trace,
        "tile {tile}, {sharing:?}: {case:?}"
    );
}

#[test]
fn every_feature_agrees_across_tiles_threads_and_layouts() {
    for seed in 0..25 {
        check::<_, 1>(ShuOsher3, seed);
        check::<_, 1>(Ketcheson4S10, 100 + seed);
        check::<_, 2>(ShuOsher3, 200 + seed);
        check::<_, 2>(CarpenterKennedy4, 300 + seed);
    }
    (400..412).for_each(|seed| check::<_, 3>(ShuOsher3, seed));
}

#[test]
fn long_rows_and_chunks_agree_with_short_ones() {
    fn check<const D: usize>(shape: [usize; D], tile: usize, rng: &mut Rng) {
        let case = Scenario::with_shape(shape, rng);
        let [wide, narrow] = [0, tile].map(|tile| {
            let mut run = Integrator::new(ShuOsher3, build!(&case).tile(tile), 0.0, case.x.clone());
            run.try_step(0.1).unwrap();
            bits(run.state().as_flattened())
        });
        assert!(wide == narrow, "{case:?}");
    }
    for rng in &mut (0..4).map(Rng::with_seed).collect::<Vec<_>>() {
        check([2500], 333, rng);
        check([19, 1030], 300, rng);
        check([17, 40, 260], 20, rng);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Element)]
#[repr(C)]
struct Gas {
    density: f32,
    momentum: [f32; 2],
}

#[test]
fn named_f32_fields_run_on_an_f64_clock_with_an_input() {
    // An `f32` cannot tell these times apart.
    let start = 1e9;
    let f = Simulation::<Gas>::on([3, 5])
        .each_stage(2.0, move |t, push: &f64| (push * (t - start)) as f32)
        .derivative(Reach::<0, 0>, |s| Gas {
            density: 0.0,
            momentum: [*s.stage(), s.cell([0, 0]).density],
        });
    let mut run =
        Integrator::new(Rk4, f, start, vec![Gas { density: 3.0, momentum: [0.0; 2] }; 15]);
    run.advance(start + 1.0, 0.125).unwrap();
    *run.input_mut() = 0.0;
    run.advance(start + 2.0, 0.125).unwrap();
    assert!(run.state().iter().all(|gas| (gas.momentum[0] - 1.0).abs() < 1e-6 && (gas.momentum[1] - 6.0).abs() < 1e-5));
}

#[test]
fn nested_cells_of_many_fields_keep_their_places() {
    let rates = |node: usize, field: usize| (4 * node + field) as f64;
    let f = rhs::stencil(dsplit::Edge::Periodic, |_: f64, _, w: &[[[f64; 4]; 3]; 3]| {
        std::array::from_fn(|node| {
            std::array::from_fn(|field| rates(node, field) + w[0][node][field] - w[2][node][field])
        })
    });
    let mut run = Integrator::new(CarpenterKennedy4, f, 0.0, vec![[[1.0; 4]; 3]; 77]);
    run.advance(1.0, 0.5).unwrap();
    let expected: Vec<f64> = (1..=12).map(f64::from).collect();
    assert!(run.state().iter().all(|cell| distance(cell.as_flattened(), &expected) < 1e-13));
}

#[test]
fn totals_are_exact() {
    let total = |x: Vec<f64>| {
        let f = Simulation::<f64>::on([x.len()])
            .derivative(Reach::<0, 0>, |_| 0.0)
            .totals(|s| [s.cell([0])]);
        let mut run = Integrator::new(BlanesMoan4, f.tile(3).parallel(), 0.0, x);
        run.advance(0.0, 1.0).unwrap();
        run.trace().total(0).next().unwrap()
    };
    assert_eq!(total(vec![1e300, 5e-324, -1e300, 1.0, 5e-324, -1.0]), 1e-323);
    assert_eq!(total(vec![-1.0, -f64::EPSILON / 2.0, -1e-200]), -1.0 - f64::EPSILON);
    assert_eq!(
        (total(vec![f64::MAX; 3]), total(vec![1.0, f64::NEG_INFINITY])),
        (f64::INFINITY, f64::NEG_INFINITY)
    );
    let mut rng = Rng::with_seed(1);
    for _ in 0..50 {
        let terms: Vec<i128> = (0..100).map(|_| i128::from(rng.i32(..)) << rng.u8(..80)).collect();
        assert_eq!(
            total(terms.iter().map(|&term| term as f64).collect()),
            terms.iter().sum::<i128>() as f64
        );
    }
}

#[test]
fn mistakes_in_the_set_up_are_named_and_change_nothing() {
    let f = |coefficients: usize| {
        Simulation::<Cell>::on([2, 3])
            .coefficients(vec![1.0; coefficients])
            .derivative(Reach::<1, 1>, |s| s.cell([1, 0]))
    };
    let even = || Boundary::all(Rule::Even);
    let cases = [
        (f(5), ErrorKind::Mismatch { state: 6, other: 5 }),
        (f(6).source([2, 0], |_, _| [1.0; 2]), ErrorKind::OutsideGrid),
        (f(6).receivers([[0, 3]]), ErrorKind::OutsideGrid),
        (f(6).boundary(0, even(), Boundary::periodic()), ErrorKind::HalfPeriodic),
        (f(6).boundary(2, even(), even()), ErrorKind::InvalidBoundary { axis: 2 }),
        (f(6).boundary(1, even(), Boundary::wall(2)), ErrorKind::InvalidBoundary { axis: 1 }),
        (
            f(6).boundary(0, Boundary::all(Rule::Extrapolate(2)), even()),
            ErrorKind::InvalidBoundary { axis: 0 },
        ),
        (
            f(6).boundary(0, Boundary::all(Rule::Robin(2.0, -1.0, 0.0)), even()),
            ErrorKind::InvalidBoundary { axis: 0 },
        ),
    ];
    for (f, expected) in cases {
        let mut run = Integrator::new(Rk4, f, 0.0, vec![[1.0; 2]; 6]);
        assert_eq!(
            (run.try_step(0.1).unwrap_err().into_kind(), run.into_state()),
            (expected, vec![[1.0; 2]; 6])
        );
    }
    let mut ragged =
        Integrator::new(Rk4, f(6).by_field(), 0.0, Fields([vec![0.0; 6], vec![0.0; 7]]));
    assert_eq!(
        ragged.try_step(0.1).unwrap_err().into_kind(),
        ErrorKind::Mismatch { state: 6, other: 7 }
    );
}

#[test]
#[should_panic(expected = "the kernel reads -1 cells away, outside its reach of -0 to 1")]
fn a_pass_cannot_read_beyond_its_reach() {
    let f = Simulation::<f64>::on([9])
        .pass(Reach::<3, 3>, |s| s.cell([0]))
        .derivative(Reach::<0, 1>, |s| s.cell([-3]) + s.passed([-1]));
    Integrator::new(Rk4, f, 0.0, vec![0.0; 9]).step(0.1);
}
