//! Even shares of a grid.

use core::array::from_fn;
use core::ops::Range;
use dsplit_tiles::share_start;
use mpi::traits::Communicator;

/// The layers that this rank holds, if `layers` are shared as evenly as possible.
pub fn share_of(layers: usize, communicator: &impl Communicator) -> Range<usize> {
    let (rank, size) = (communicator.rank() as usize, communicator.size() as usize);
    share_start(layers, size, rank)..share_start(layers, size, rank + 1)
}

/// The cells that this rank holds along each axis, if the ranks form the Cartesian grid that gives
/// its blocks the least surface. It is what [`across_blocks`](crate::rhs::Tiled::across_blocks) takes.
///
/// Ranks are numbered in row-major order. The last axis is cut least, as long rows are faster. Where
/// there are more ranks along an axis than cells, some blocks are empty.
pub fn block_of<const D: usize>(
    shape: [usize; D],
    communicator: &impl Communicator,
) -> [Range<usize>; D] {
    let (rank, ranks) =
        (communicator.rank() as usize, arrange(shape, [1; D], 0, communicator.size() as usize).1);
    from_fn(|axis| {
        let place = rank / ranks[axis + 1..].iter().product::<usize>() % ranks[axis];
        share_start(shape[axis], ranks[axis], place)
            ..share_start(shape[axis], ranks[axis], place + 1)
    })
}

/// The best way to put `left` ranks on the axes from `axis` on, and its cost.
fn arrange<const D: usize>(
    shape: [usize; D],
    ranks: [usize; D],
    axis: usize,
    left: usize,
) -> (u128, [usize; D]) {
    if axis == D {
        // The largest block, with a halo at each cut.
        let cut = |axis: usize| u128::from(ranks[axis] > 1) * if axis + 1 == D { 8 } else { 2 };
        let lengths = (0..D).map(|axis| shape[axis].div_ceil(ranks[axis]) as u128 + cut(axis));
        return (lengths.fold(1, u128::saturating_mul), ranks);
    }
    let counts = (if axis + 1 == D { left } else { 1 }..=left)
        .rev()
        .filter(|&count| left.is_multiple_of(count));
    let with = |count| {
        arrange(
            shape,
            from_fn(|k| if k == axis { count } else { ranks[k] }),
            axis + 1,
            left / count,
        )
    };
    counts.map(with).min_by_key(|&(cost, _)| cost).unwrap_or((0, ranks))
}
