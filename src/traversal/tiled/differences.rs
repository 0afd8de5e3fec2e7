//! Whether all ranks describe the same problem. Their messages would not match if they did not.

use crate::error::{Difference, ErrorKind};
use dsplit_tiles::{Edge, Problem, Ranks};

/// FNV-1a, over whole words.
fn digest(words: impl IntoIterator<Item = usize>) -> u64 {
    words.into_iter().fold(0xCBF2_9CE4_8422_2325, |hash, word| {
        (hash ^ word as u64).wrapping_mul(0x100_0000_01B3)
    })
}

/// Compares a problem, its shape and its receivers. The same reduction gives each of the `news` its largest value.
pub fn compare(
    ranks: &mut dyn Ranks,
    news: &mut [u64; 2],
    (problem, shape, receivers): (&Problem, [usize; 3], &[[usize; 3]]),
) -> Result<(), ErrorKind> {
    let Problem { dimensions, number, fields, coefficients, passes, limiter, waves, totals, edges } =
        problem;
    let [low, high] = limiter.unwrap_or([usize::MAX; 2]);
    let kernels = [
        *dimensions,
        *number,
        *fields,
        coefficients.unwrap_or(usize::MAX),
        low,
        high,
        usize::from(*waves),
        *totals,
    ];
    let passes = passes.iter().flat_map(|pass| [pass.fields, pass.reach[0], pass.reach[1]]);
    let periodic = edges.as_flattened().iter().map(|&edge| usize::from(edge == Edge::Periodic));
    let parts = [
        (Difference::Shape, digest(shape)),
        (Difference::Kernels, digest(passes.chain(kernels))),
        (Difference::Edges, digest(periodic.chain(problem.reaches()))),
        (Difference::Receivers, digest(receivers.as_flattened().iter().copied())),
    ];
    // The largest of a word and of its complement agree only if all are equal.
    let mut words = [*news; 5];
    words[1..].copy_from_slice(&parts.map(|(_, word)| [word, !word]));
    ranks.most(words.as_flattened_mut());
    *news = words[0];
    let differing = parts.iter().zip(&words[1..]).find(|(_, [most, least])| *most != !*least);
    differing.map_or(Ok(()), |((what, _), _)| Err(ErrorKind::RanksDiffer(*what)))
}
