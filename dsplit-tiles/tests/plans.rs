//! Plans, made with no kernel and no memory.

use dsplit_tiles::{Addend, Alone, Edge, Options, Pass, Plan, Problem, Summary};

/// The summary of a program on two registers, each of whose stages adds a slope of one to the other.
fn summary(
    shape: &[usize],
    (reach, edge): (usize, Edge),
    stages: usize,
    options: Options,
    threads: usize,
) -> Summary {
    let mut plan = Plan::default();
    let passes = vec![Pass { fields: 1, reach: [reach; 2] }];
    plan.problem =
        Problem { dimensions: shape.len(), number: 8, fields: 1, passes, ..Problem::default() };
    let mut all = [1; 3];
    for (&axis, &length) in plan.problem.axes().iter().zip(shape) {
        (all[axis], plan.problem.edges[axis]) = (length, [edge; 2]);
    }
    plan.options = options;
    plan.decompose(&mut Alone, shape.iter().product(), &|_| all);
    plan.program.start(&plan.problem, 2, 0..1);
    plan.program.copy(1, 0);
    for stage in 0..stages {
        let dst = (stages - 1 - stage) % 2;
        plan.program.stage(dst, (1 - dst, None), Addend::Register(dst), &[dst]);
    }
    plan.program.store(0, 0);
    plan.summary(threads, &mut Alone)
}

const OPTIONS: Options =
    Options { caches: [32 << 10, 512 << 10], small: 0, tile: None, depth: None, division: None };

#[test]
fn tiles_of_a_line_overlap_by_what_later_stages_read() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..100 {
        let (reach, stages, tile, tiles) =
            (rng.usize(1..4), rng.usize(1..7), 8 * rng.usize(5..30), rng.usize(2..9));
        let options = Options { tile: Some(tile), depth: Some(stages), ..OPTIONS };
        let summary = summary(&[tile * tiles], (reach, Edge::Mirrored), stages, options, 1);
        // At each cut, stage `k` from the end goes `k * reach` cells beyond, on both sides.
        let again = (tiles - 1) * reach * stages * (stages - 1);
        let work = 1.0 + again as f64 / (stages * tile * tiles) as f64;
        assert!((summary.work - work).abs() < 1e-12, "{work}, and {summary:?}");
        assert_eq!((summary.passes, summary.tile), (1, [1, 1, tile]));
    }
}

#[test]
fn a_wavefront_computes_nothing_twice() {
    let summary = summary(&[2000, 100], (2, Edge::Mirrored), 6, OPTIONS, 1);
    assert_eq!((summary.work, summary.passes, summary.parts), (1.0, 1, 1));
}

#[test]
fn a_depth_cuts_a_step_into_passes() {
    for depth in 1..8 {
        let summary = summary(
            &[300, 200],
            (1, Edge::Periodic),
            7,
            Options { depth: Some(depth), ..OPTIONS },
            1,
        );
        // A result that ends in a spare array takes one more pass to come home.
        let least = 7_usize.div_ceil(depth);
        assert!(
            summary.depth <= depth && (least..=least + 1).contains(&summary.passes),
            "{}",
            summary.listing
        );
        assert_eq!(summary.listing.matches(" + f(").count(), 7);
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn a_grid_of_64_gigabytes_needs_a_sliver_besides() {
    let summary = summary(&[2048; 3], (1, Edge::Periodic), 5, OPTIONS, 1);
    assert!(summary.bytes < (64 << 30) / 20, "{summary:?}");
}
