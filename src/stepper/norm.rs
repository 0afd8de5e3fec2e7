//! The norm of a trial's error.

use crate::control::Norm;
use crate::scalar::{Element, convert, from_f32, is_finite, max};
use crate::state::Vector;
use crate::traversal::exact::Exact;
use crate::traversal::largest::{Allowances, largest, narrowed, without_rounding};
use crate::traversal::{Kind, RealOf, System, place};

pub(super) type Cell<F> = <<F as System>::Vector as Vector>::Element;
pub(super) type Pair<F> = (RealOf<F>, RealOf<F>);

/// Whether a norm has a tolerance for each real part of a cell.
pub(crate) const fn is_per_field<F: System, N: Norm<RealOf<F>>>() -> bool {
    let parts = match F::TRAITS.parts {
        Some(parts) => parts,
        None => <Cell<F> as Element<F::Weight>>::PARTS,
    };
    parts > 1 && N::COUNT == parts
}

/// Whether a tile can take it.
pub(super) const fn fits_a_tile<F: System, N: Norm<RealOf<F>>>() -> bool {
    matches!(F::TRAITS.kind, Kind::Tiled) && (N::UNIFORM || is_per_field::<F, N>())
}

/// Calls `body` with what a tile needs to take the norm.
#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn with_allowances<F: System, N: Norm<RealOf<F>>, O>(
    norm: &N,
    mut body: impl FnMut(Allowances<'_, RealOf<F>>) -> O,
) -> O {
    let each = |part| norm.allowance_of(part);
    body(fits_a_tile::<F, N>().then_some((N::COUNT.max(1), &each)))
}

/// The norm over all processes, or infinity if anything in it is not finite. `read` turns a
/// component of `x` and one of `y` into a value and its error.
#[cfg_attr(not(unoptimised), inline(always))]
pub(crate) fn error_norm<F: System, N: Norm<RealOf<F>>>(
    f: &mut F,
    norm: &N,
    [x, y]: [&F::Vector; 2],
    read: impl Fn(Pair<F>) -> Pair<F> + Copy,
) -> f32 {
    let read = move |pair| without_rounding::<F::Clock, F::Weight>(read(pair));
    if let Some(allowance) = norm.allowance().filter(|_| !N::MEAN) {
        return f.agree(largest::<F::Weight, _, _>(x, y, move |pair| allowance.share(read(pair))));
    }
    let (parts, mut finite) = (<Cell<F> as Element<F::Weight>>::PARTS, true);
    let cells = x.components().zip(y.components());
    let pairs =
        cells.flat_map(|(x, y)| (0..parts).map(move |k| (convert(x.part(k)), convert(y.part(k)))));
    if let Some(allowance) = norm.allowance().filter(|_| N::MEAN) {
        let mut squares = Exact::ZERO;
        let count = pairs.inspect(|&pair| squares.add(allowance.square(read(pair)))).count();
        return f.root_mean(&mut squares, count);
    }
    if const { is_per_field::<F, N>() } {
        let (place, all) = (place(f), &mut finite);
        let shares = pairs.enumerate().filter_map(move |(k, pair)| {
            *all &= is_finite(pair.0) & is_finite(pair.1);
            Some(norm.allowance_of(place(k) % N::COUNT.max(1))?.share(read(pair)))
        });
        let size = shares.fold(num_traits::zero(), max);
        return f.agree(narrowed(size, finite));
    }
    let size = norm.measure(pairs.map(|pair| {
        finite &= is_finite(pair.0) & is_finite(pair.1);
        read(pair)
    }));
    f.agree(narrowed(size, finite))
}

/// `(U + V)/2` and `U - V`, without writing either.
#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn mean_and_difference<F: System>((u, v): Pair<F>) -> Pair<F> {
    ((u + v) * from_f32(0.5), u - v)
}

/// The norms of a state, and of its slope.
#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn norms<F: System>(
    f: &mut F,
    norm: &impl Norm<RealOf<F>>,
    [x, slope]: [&F::Vector; 2],
) -> [f32; 2] {
    [x, slope].map(|y| error_norm(f, norm, [x, y], |pair| pair))
}
