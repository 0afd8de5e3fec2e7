//! What a run says of how it will cross memory. `tests/memory.rs` holds its states against the allocator.

use crate::support::{pool, tolerance};
use dsplit::rhs::{self, Window2};
use dsplit::schemes::{BlanesMoan4, CarpenterKennedy4, Rk4, Tsitouras5};
use dsplit::{Detour, Edge, ErrorKind, Integrator, Simd, Traversal, pace};

fn heat(_: f64, _: usize, w: &[f64; 3]) -> f64 {
    w[0] - 2.0 * w[1] + w[2]
}

#[test]
fn the_overlap_is_what_the_kernel_is_really_called_for() {
    let calls = std::cell::Cell::new(0_u32);
    for (tile, depth) in [(40, 0), (100, 0), (100, 2), (1000, 0)] {
        let counted = |t, i, w: &[f64; 3]| {
            calls.update(|calls| calls + 1);
            heat(t, i, w)
        };
        let f = rhs::stencil(Edge::Mirrored, counted).tile(tile).depth(depth).simd(Simd::Baseline);
        let mut run = Integrator::new(CarpenterKennedy4, f, 0.0, vec![1.0; 1000]);
        let plan = run.plan().unwrap();
        assert_eq!(
            (plan.traversal, &plan.tile[..], plan.simd),
            (Traversal::Tiled, &[tile][..], Simd::Baseline)
        );
        // The plan has timed the kernel, and left the run alone.
        assert!(plan.vectorised.is_some() && calls.take() > 0);
        assert!(run.stats().evaluations == 0 && run.state().iter().all(|&x| x == 1.0));
        // The first step goes alone.
        run.step(0.125);
        calls.take();
        run.advance_by(0.125 * plan.steps as f64, 0.125).unwrap();
        assert!(
            (f64::from(calls.take()) - 5000.0 * plan.steps as f64 * (1.0 + plan.recomputed)).abs()
                < 1e-6,
            "{plan}"
        );
        assert_eq!(plan.passes, Some(if depth == 2 { 3 } else { 1 }));
        assert_eq!(plan.detours, Vec::from_iter((depth == 2).then_some(Detour::SeveralPasses)));
        assert_eq!(format!("{plan:#}").matches(" + f(").count(), 5 * plan.steps, "{plan:#}");
    }
}

#[test]
fn each_way_off_the_fast_path_is_named() {
    let (f, x) = (|| rhs::stencil(Edge::Periodic, heat), || vec![1.0; 5000]);
    let hooked = Integrator::new(Rk4, rhs::hooked(f(), |_, _| ()), 0.0, x()).plan().unwrap();
    assert!(
        hooked.detours == [Detour::Hook]
            && hooked.states >= 3.0
            && hooked.to_string().contains("stage hook")
    );

    let (mut run, each) =
        (Integrator::new(BlanesMoan4, f(), 0.0, x()), vec![tolerance(1e-3); 5000]);
    assert_eq!(run.plan_for(&pace::compensated(0.1), &()).unwrap().detours, [Detour::Compensated]);
    assert_eq!(run.plan_for(&pace::in_place(tolerance(1e-3)), &()).unwrap().detours, []);
    let (reversed, kept) = (
        run.plan_for(&pace::in_place(&each[..]), &()).unwrap(),
        run.plan_for(&pace::adaptive(&each[..]), &()).unwrap(),
    );
    assert_eq!(
        (reversed.traversal, &reversed.detours[..]),
        (Traversal::Blocked, &[Detour::Norm][..])
    );
    assert_eq!((kept.traversal, &kept.detours[..]), (Traversal::Tiled, &[Detour::Norm][..]));

    let negated = rhs::returning(|_: f64, x: &ndarray::Array2<f64>| -x);
    let strided = ndarray::Array2::ones((40, 40)).slice_move(ndarray::s![.., ..;2]);
    assert_eq!(
        Integrator::new(Rk4, negated, 0.0, strided).plan().unwrap().detours,
        [Detour::Scattered]
    );
}

#[test]
fn sweeps_count_their_registers() {
    let f = || rhs::pointwise(|_: f64, x: &[f64], i| -x[i]);
    let short = Integrator::new(BlanesMoan4, f(), 0.0, [1.0; 4]).plan().unwrap();
    assert_eq!((short.traversal, short.states, short.detours), (Traversal::Direct, 2.0, vec![]));
    let mut long = Integrator::new(BlanesMoan4, f(), 0.0, vec![1.0; 4000]);
    let checkpointed = long.plan_for(&pace::adaptive(tolerance(1e-3)), &()).unwrap();
    assert_eq!((checkpointed.traversal, checkpointed.states), (Traversal::Blocked, 3.0));
}

#[test]
fn a_plan_has_the_threads_of_the_step_and_its_mistakes() {
    let f = || rhs::grid([600, 500], Edge::Periodic, |_: f64, _, w: Window2<f64, 1>| w[[1, 0]]);
    let mut run = Integrator::new(Tsitouras5, f().parallel_in(pool(3)), 0.0, vec![1.0; 300_000]);
    let plan = run.plan().unwrap();
    run.step(0.1);
    assert!(
        plan.threads == run.effort().unwrap().threads
            && plan.parts >= plan.threads
            && plan.tile.len() == 2
    );
    let mistake = Integrator::new(Rk4, f(), 0.0, vec![1.0; 7]).plan().unwrap_err();
    assert_eq!(mistake.into_kind(), ErrorKind::Mismatch { state: 7, other: 300_000 });
}
