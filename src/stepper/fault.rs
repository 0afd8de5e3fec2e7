//! Where a state has stopped being finite.

use crate::scalar::Element;
use crate::spot::Spot;
use crate::state::{Vector, cells};
use crate::traversal::{System, place};

/// The place among all the state's real numbers of each in this process that is not finite.
fn faults<F: System>(f: &mut F, x: &F::Vector) -> impl Iterator<Item = u64> {
    let (place, numbers) = (place(f), cells::numbers::<F::Weight, _>(x).enumerate());
    numbers.filter(|(_, x)| !x.is_finite()).map(move |(k, _)| place(k) as u64)
}

/// One number that is not finite, if any is. It is collective.
///
/// A fault spreads alike in all directions during a step, so this takes the one that is nearest to the middle of them.
#[cold]
pub(crate) fn locate<F: System>(f: &mut F, x: &F::Vector) -> Option<Spot> {
    let (count, sum) =
        faults(f, x).fold((0, 0_u128), |(count, sum), place| (count + 1, sum + u128::from(place)));
    let mut terms = [count, (sum >> 40) as i64, (sum & ((1 << 40) - 1)) as i64];
    f.partition().map(|ranks| ranks.sum(&mut terms));
    let [count, high, low] = terms.map(|term| term as u128);
    let middle = ((high << 40) + low).checked_div(count)? as u64;
    // Twice the distance, and one more for a place above the middle. Its complement is largest where that is least.
    let keys = faults(f, x).map(|place| !(2 * place.abs_diff(middle) + u64::from(place > middle)));
    let mut key = [keys.fold(0, u64::max)];
    f.most(&mut key);
    let (distance, is_above) = (!key[0] / 2, !key[0] % 2 == 1);
    let place = if is_above { middle + distance } else { middle - distance } as usize;
    match f.partition() {
        Some(grid) => grid.spot(place),
        None => {
            type Cell<F> = <<F as System>::Vector as Vector>::Element;
            let [parts, fields] =
                [<Cell<F> as Element<F::Weight>>::PARTS, <Cell<F> as Element<F::Weight>>::FIELDS];
            Some(Spot::new(&[place / parts], place % parts / (parts / fields)))
        }
    }
}
