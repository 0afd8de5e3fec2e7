//! Whether all ranks describe the same problem. Their messages would not match if they did not.

use crate::error::{Difference, ErrorKind};
use dsplit_tiles::{Edge, Problem, Ranks};

/// FNV-1a, over whole words.
fn digest(words: impl IntoIterator<Item = usize>) -> u64 {
    words.into_iter().fold(0xCBF2_9CE4_8422_2325, |hash, word| {
        (hash ^ word as u64).wrapping_mul(0x100_0000_01B3)
    })
}

/// Compares a problem, its shape and its receivers. The same reduction gives each of the `changes` its largest value.
pub fn compare(
    ranks: &mut dyn Ranks,
    changes: &mut [u64; 3],
    (problem, shape, receivers): (&Problem, [usize; 3], &[[usize; 3]]),
) -> Result<(), ErrorKind> {
    let Problem { passes, operation, region, boxes, edges, .. } = problem;
    let [low, high] = problem.limiter.unwrap_or([usize::MAX; 2]);
    let cells = [problem.dimensions, problem.number, problem.fields];
    let kernels = [low, high, problem.waves.into(), problem.totals, problem.reductions];
    let kernels = cells.into_iter().chain(problem.coefficients).chain(kernels);
    let sets = problem.sets.iter().flatten().flat_map(|set| [&set.own, &set.layer]);
    let passes = passes.iter().chain(operation.iter().flatten()).chain(region).chain(sets);
    let passes = passes.flat_map(|pass| [pass.fields, pass.reach[0], pass.reach[1]]);
    let periodic = edges.as_flattened().iter().map(|&edge| usize::from(edge == Edge::Periodic));
    let parts = [
        (Difference::Shape, digest(shape)),
        (Difference::Kernels, digest(passes.chain(kernels))),
        (Difference::Edges, digest(periodic.chain(problem.reaches()))),
        (Difference::Receivers, digest(receivers.as_flattened().iter().copied())),
        (
            Difference::Region,
            digest(boxes.as_flattened().iter().flat_map(|range| [range.start, range.end])),
        ),
    ];
    // The largest of a word and of its complement agree only if all are equal.
    let mut words = [0; 13];
    words[..3].copy_from_slice(changes);
    words[3..].copy_from_slice(parts.map(|(_, word)| [word, !word]).as_flattened());
    ranks.most(&mut words);
    changes.copy_from_slice(&words[..3]);
    let differing =
        parts.iter().zip(words[3..].as_chunks().0).find(|(_, [most, least])| *most != !*least);
    differing.map_or(Ok(()), |((what, _), _)| Err(ErrorKind::RanksDiffer(*what)))
}
