//! The common shapes of an evaluation, for which a traversal has a loop of its own.

use crate::scalar::{Element, Time};

/// How an evaluation `k` changes its destination, given one other register: usually its argument.
#[derive(Clone, Copy, Debug)]
pub enum Update<W> {
    /// `dst = u k`.
    Set(W),
    /// `dst += u k`.
    Add(W),
    /// `dst = other + u k`.
    Start(W),
    /// `dst = w dst + u k`.
    Blend(W, W),
    /// `dst = other + w (dst - other) + u k`: the next stage from the last two.
    Leap(W, W),
}

/// A loop over cells, which an update runs with its formula. The choice thus stays outside the loop.
pub(crate) trait Pass<E> {
    /// `formula(dst, other, k)` is the new value of a cell.
    fn run(self, formula: impl Fn(E, E, E) -> E);
}

impl<W: Time> Update<W> {
    #[inline(always)]
    pub(crate) fn apply<E: Element<W>>(self, pass: impl Pass<E>) {
        match self {
            Self::Set(u) => pass.run(
                #[inline(always)]
                move |_, _, k| k.times(u),
            ),
            Self::Add(u) => pass.run(
                #[inline(always)]
                move |dst, _, k| dst.plus(k.times(u)),
            ),
            Self::Start(u) => pass.run(
                #[inline(always)]
                move |_, other, k| other.plus(k.times(u)),
            ),
            Self::Blend(w, u) => pass.run(
                #[inline(always)]
                move |dst, _, k| dst.times(w).plus(k.times(u)),
            ),
            Self::Leap(w, u) => pass.run(
                #[inline(always)]
                move |dst, other, k| dst.minus(other).times(w).plus(other).plus(k.times(u)),
            ),
        }
    }

    /// The weight of the slope.
    #[inline(always)]
    pub(crate) fn gain(self) -> W {
        let (Self::Set(u) | Self::Add(u) | Self::Start(u) | Self::Blend(_, u) | Self::Leap(_, u)) =
            self;
        u
    }
}

/// A pass over slices, with `k(i)` the evaluation at cell `i`.
pub(crate) struct Cells<'a, E, K> {
    pub dst: &'a mut [E],
    pub other: &'a [E],
    pub k: K,
}

impl<E: Copy, K: FnMut(usize) -> E> Pass<E> for Cells<'_, E, K> {
    #[inline(always)]
    fn run(self, formula: impl Fn(E, E, E) -> E) {
        cells(self.dst, self.other, self.k, formula);
    }
}

/// Slices as arguments tell the compiler that they do not overlap.
#[inline(always)]
fn cells<E: Copy>(
    dst: &mut [E],
    other: &[E],
    mut k: impl FnMut(usize) -> E,
    formula: impl Fn(E, E, E) -> E,
) {
    // A range would be three calls for each cell in a build without optimisation.
    let (length, mut i) = (if dst.len() < other.len() { dst.len() } else { other.len() }, 0);
    while i < length {
        dst[i] = formula(dst[i], other[i], k(i));
        i = i.wrapping_add(1);
    }
}
