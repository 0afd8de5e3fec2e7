//! Where snapshots go.
//!
//! If the number of steps is known, binomial checkpoints repeat the fewest (A. Griewank and A. Walther, ACM TOMS 26, 2000). Otherwise snapshots
//! are placed as the run goes, by their levels (Q. Wang, P. Moin and G. Iaccarino, SIAM J. Sci. Comput. 31, 2009).

/// The most steps that so many snapshots can reverse, if none is taken more than `repeats` times.
fn reach(snapshots: usize, repeats: usize) -> u128 {
    let (small, large) = (snapshots.min(repeats) as u128, snapshots.max(repeats) as u128);
    (1..=small).fold(1, |product: u128, k| product.saturating_mul(large + k) / k)
}

/// The most times that any of so many steps has to be taken.
fn repeats(steps: usize, snapshots: usize) -> usize {
    if snapshots == 1 {
        return steps - 1;
    }
    (0..steps).find(|&repeats| reach(snapshots, repeats) >= steps as u128).unwrap_or(0)
}

/// How far to go before the next snapshot, to reverse two or more steps. The start's own snapshot is one of the `snapshots`.
pub fn stride(steps: usize, snapshots: usize) -> usize {
    if snapshots == 1 {
        return steps - 1;
    }
    // The steps before it must need one repeat less, and those after it no fewer, with one snapshot less.
    let fewer = repeats(steps, snapshots) - 1;
    let after = reach(snapshots - 1, fewer);
    reach(snapshots, fewer).min((steps as u128).saturating_sub(after)).max(1) as usize
}

/// The steps that are taken forwards in all. The last is taken once, for the loss.
pub fn forward_steps(steps: usize, snapshots: usize) -> u64 {
    let repeats = if steps < 2 { 0 } else { repeats(steps, snapshots) };
    let saved = repeats.checked_sub(1).map_or(0, |fewer| reach(snapshots + 1, fewer));
    u64::try_from(repeats as u128 * steps as u128 - saved + u128::from(steps > 0))
        .unwrap_or(u64::MAX)
}

/// The snapshot that makes way for a new one when all are in use, and the new one's level. `level(k)` is that of each of `count`, of which the first stays.
pub fn dispensable(count: usize, level: impl Fn(usize) -> u32) -> (usize, u32) {
    let mut highest = 0;
    for k in (1..count).rev() {
        if level(k) < highest {
            return (k, 0);
        }
        highest = level(k);
    }
    (count - 1, level(count - 1).saturating_add(1))
}
