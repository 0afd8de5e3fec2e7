//! A polynomial through the states and slopes at up to five times in a step, in Newton's form.
//!
//! The states inside come from shorter steps, so it serves any scheme and has that scheme's order.

use crate::program::Flag;
use crate::scalar::{Element, Time, from_f32};
use crate::scheme::Scheme;
use crate::state::{State, Vector, cells};
use crate::traversal::scratch::NODES;
use crate::traversal::{Kind, Traverse};

/// The highest order that it keeps.
pub(crate) const ORDER: u32 = NODES as u32 + 1;

/// Whether a run may have one without asking. It would undo a tiled form's saving, break a limiter's bounds, and
/// magnify what a stabilised method damps.
pub(crate) const fn suits<S: Scheme, F: Traverse>() -> bool {
    matches!(F::TRAITS.kind, Kind::Swept)
        && !F::Limited::ON
        && S::FAMILY.is_none()
        && S::ORDER <= ORDER
}

/// The times of the nodes, in steps, for a scheme of so many evaluations: as many as keep a step and its
/// interpolant within five steps' cost. Each is far from those before it, which keeps rounding small.
pub(super) const fn nodes(evaluations: usize) -> &'static [f32] {
    match evaluations {
        0..=2 => &[0.0, 1.0, 0.5],
        3..=5 => &[0.0, 1.0, 0.25, 0.75],
        _ => &[0.0, 1.0, 0.25, 0.75, 0.5],
    }
}

/// Replaces register `i` with its difference from the one `back` places before it, over `width`.
fn divide<W: Time, V: Vector<Element: Element<W>> + ?Sized>(
    registers: &mut [impl State<V>],
    [i, back]: [usize; 2],
    width: f32,
) {
    let Some((before, [own, ..])) = registers.split_at_mut_checked(i) else { return };
    let Some(other) = before.get(i - back) else { return };
    let scale = W::from_real(num_traits::one::<W::Real>() / from_f32(width));
    cells::zip(own.vector_mut(), other.vector(), |own, other| own.minus(other).times(scale));
}

/// Turns the data into coefficients. Register `2j` holds `h f` at node `j`, and the one before it the
/// state there less that at the start.
pub(super) fn fit<W: Time, V: Vector<Element: Element<W>> + ?Sized>(
    registers: &mut [impl State<V>],
    nodes: &[f32],
) {
    // Each node counts twice, and the first coefficient is the state at the start, which has no register here.
    let time = |i: usize| nodes.get(i / 2).copied().unwrap_or(0.0);
    for j in (2..nodes.len()).rev() {
        divide(registers, [2 * j - 1, 2], time(2 * j) - time(2 * j - 1));
    }
    for level in 2..2 * nodes.len() {
        for i in (level..2 * nodes.len()).rev() {
            divide(registers, [i - 1, 1], time(i) - time(i - level));
        }
    }
}

/// Writes the state at `share` of the step that began at `start`.
pub(super) fn evaluate<W: Time, V: Vector<Element: Element<W>> + ?Sized>(
    out: &mut V,
    start: &V,
    registers: &[impl State<V>],
    nodes: &[f32],
    share: W::Real,
) {
    cells::clear::<W, V>(out);
    for (i, register) in registers.iter().enumerate().take(2 * nodes.len() - 1).rev() {
        let factor = W::from_real(share - from_f32(nodes.get(i / 2).copied().unwrap_or(0.0)));
        cells::zip(out, register.vector(), |sum, coefficient| sum.plus(coefficient).times(factor));
    }
    cells::zip(out, start, Element::plus);
}
