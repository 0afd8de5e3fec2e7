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

/// The formula of each [`Update`]. It is a macro, so that a loop reads only the operands that its formula names.
macro_rules! updated {
    (Set, $dst:expr, $other:expr, $k:expr, $w:expr, $u:expr) => {
        $k.times($u)
    };
    (Add, $dst:expr, $other:expr, $k:expr, $w:expr, $u:expr) => {
        $dst.plus($k.times($u))
    };
    (Start, $dst:expr, $other:expr, $k:expr, $w:expr, $u:expr) => {
        $other.plus($k.times($u))
    };
    (Blend, $dst:expr, $other:expr, $k:expr, $w:expr, $u:expr) => {
        $dst.times($w).plus($k.times($u))
    };
    (Leap, $dst:expr, $other:expr, $k:expr, $w:expr, $u:expr) => {
        $dst.minus($other).times($w).plus($other).plus($k.times($u))
    };
}
#[cfg(feature = "alloc")]
pub(crate) use updated;

impl<W: Time> Update<W> {
    /// Runs over the cells, with `k(i)` the evaluation at cell `i`. The choice of formula stays outside the loop.
    #[inline(always)]
    pub(crate) fn apply<E: Element<W>>(
        self,
        dst: &mut [E],
        other: &[E],
        k: impl FnMut(usize) -> E,
    ) {
        macro_rules! run {
            ($update:ident, $w:expr, $u:expr) => {
                cells(
                    dst,
                    other,
                    k,
                    #[inline(always)]
                    move |_dst: E, _other: E, k: E| updated!($update, _dst, _other, k, $w, $u),
                )
            };
        }
        match self {
            Self::Set(u) => run!(Set, (), u),
            Self::Add(u) => run!(Add, (), u),
            Self::Start(u) => run!(Start, (), u),
            Self::Blend(w, u) => run!(Blend, w, u),
            Self::Leap(w, u) => run!(Leap, w, u),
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
