//! A step that may have to be taken back, and the norm of its error.

use super::{Method, Proposal, Report, Stepper, shadow};
use crate::control::Norm;
use crate::control::controller::{Controller, stands};
use crate::form::Fallible;
use crate::program::{Chosen, Derivative, Interval};
use crate::scalar::{Element, convert, from_f32, is_finite, max};
use crate::scheme::Scheme;
use crate::state::{State, Vector};
use crate::traversal::exact::Exact;
use crate::traversal::largest::{Allowances, largest, narrowed, quiet};
use crate::traversal::{RealOf, System};

pub(super) type Cell<F> = <<F as System>::Vector as Vector>::Element;
pub(super) type Pair<F> = (RealOf<F>, RealOf<F>);

/// Whether a norm has a tolerance for each real part of a cell.
pub(crate) const fn is_per_field<F: System, N: Norm<RealOf<F>>>() -> bool {
    let parts = match F::PARTS {
        Some(parts) => parts,
        None => <Cell<F> as Element<F::Weight>>::PARTS,
    };
    parts > 1 && N::COUNT == parts
}

/// Whether a tile can take it.
pub(super) const fn fits_a_tile<F: System, N: Norm<RealOf<F>>>() -> bool {
    !F::SPLIT && (N::UNIFORM || is_per_field::<F, N>())
}

/// Calls `body` with what a tile needs for that.
#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn with_allowances<F: System, N: Norm<RealOf<F>>, O>(
    norm: &N,
    body: impl FnOnce(Allowances<'_, RealOf<F>>) -> O,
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
    let read = move |pair| quiet::<F::Clock, F::Weight>(read(pair));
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
        let shares = pairs.enumerate().filter_map(|(k, pair)| {
            finite &= is_finite(pair.0) & is_finite(pair.1);
            Some(norm.allowance_of(f.place(k) % N::COUNT.max(1))?.share(read(pair)))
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

/// A way to try steps under the norm `N`.
pub trait Trials<S: Scheme, F: System, N: Norm<RealOf<F>>>: Method<S, F, N> + Sized {
    fn controller(chosen: Chosen) -> Controller;

    /// The norms of the state and of f there.
    fn slope<R: State<F::Vector>>(
        stepper: &mut Stepper<'_, S, F, R>,
        norm: &N,
    ) -> Fallible<F, [f32; 2]>;

    /// The longest step up to `size` that is safe to try. `unsure` says that f may have changed.
    #[cfg_attr(not(unoptimised), inline(always))]
    fn vet<R: State<F::Vector>>(
        _run: &mut Stepper<'_, S, F, R>,
        _norm: &N,
        size: RealOf<F>,
        _unsure: bool,
    ) -> Fallible<F, RealOf<F>> {
        Ok(size)
    }

    /// Tries a step, and returns the `verdict` on the norm of its error. The step is kept if that is
    /// at most 1, and otherwise undone. `on_time` says that the clock will show the time of its end.
    fn attempt<R: State<F::Vector>>(
        stepper: &mut Stepper<'_, S, F, R>,
        norm: &N,
        step: Interval<RealOf<F>>,
        on_time: bool,
        verdict: impl FnOnce(f32) -> f32,
    ) -> Fallible<F, f32>;

    /// Its [`Method::step`].
    #[cfg_attr(not(unoptimised), inline(always))]
    fn trial<R: State<F::Vector>>(
        stepper: &mut Stepper<'_, S, F, R>,
        &Proposal { step, after, terms: norm }: &Proposal<RealOf<F>, N>,
    ) -> Fallible<F, Report> {
        let shadow = shadow::cast::<S, F, N, Self, R>(stepper, norm, step)?;
        let verdict = |seen| shadow.map_or(seen, |shadow| shadow.verdict(seen));
        let error = Self::attempt(stepper, norm, step, step.end() == after.time(), verdict)?;
        Ok(Report { error, kept: stands(error), speeds: None })
    }
}

/// `(U + V)/2` and `U - V`, without writing either.
#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn mean_and_difference<F: System>((u, v): Pair<F>) -> Pair<F> {
    ((u + v) * from_f32(0.5), u - v)
}

/// The norms of the state, and of a slope in one of the scheme's registers.
#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn norms<S: Scheme, F: System, R: State<F::Vector>>(
    stepper: &mut Stepper<'_, S, F, R>,
    norm: &impl Norm<RealOf<F>>,
    register: usize,
) -> [f32; 2] {
    let slope = if F::TILED { stepper.twin.as_deref() } else { None };
    let slope = stepper.vectors.work.get(register.wrapping_sub(1)).map(R::vector).or(slope);
    [Some(&*stepper.x), slope].map(|y| {
        y.map_or(f32::INFINITY, |y| error_norm(stepper.f, norm, [stepper.x, y], |pair| pair))
    })
}

/// [`Trials::slope`], by way of register 1.
#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn plain_slope<S: Scheme, F: System, R: State<F::Vector>>(
    stepper: &mut Stepper<'_, S, F, R>,
    norm: &impl Norm<RealOf<F>>,
) -> Fallible<F, [f32; 2]> {
    stepper.sweep::<Derivative>(stepper.instant()).map(|()| norms(stepper, norm, 1))
}
