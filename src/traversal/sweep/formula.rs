//! One sum as one loop over the cells.
//!
//! This is written with macros and `match`, and calls nothing of the standard library's. A build for the least
//! size would leave such a call in place, and one without optimisation would spend most of its time there.

use crate::inlining::late;
use crate::program::{Sum, TERMS, Term};
use crate::scalar::{Element, Time};
use crate::state::{State, Vector};
use crate::traversal::Frame;

/// A sum reads at most two registers for each correction, its base, and a slope.
const OPERANDS: usize = 2 * TERMS + 2;
const BASE: usize = 2 * TERMS;
const SLOPE: usize = BASE + 1;

/// Repeats a block for each of so many corrections, with constants for it and its two operands. No optimiser is
/// trusted to unroll a loop for small code.
macro_rules! each_term {
    (@ [$($value:literal)*] $count:expr, |$term:ident, $first:ident, $second:ident| $body:block) => {
        'terms: {$({
            if $count == $value {
                break 'terms;
            }
            const $term: usize = $value;
            const $first: usize = 2 * $term;
            const $second: usize = $first + 1;
            $body
        })*}
    };
    ($count:expr, |$term:ident, $first:ident, $second:ident| $body:block) => {
        each_term!(@ [0 1 2 3 4 5 6 7] $count, |$term, $first, $second| $body)
    };
}

/// A sum with its weights as numbers.
struct Formula<W> {
    terms: usize,
    weights: [W; TERMS],
    gain: W,
    /// A bit for each operand that the sum has, and for each operand that is the register written.
    present: u32,
    own: u32,
}

macro_rules! has {
    ($bits:expr, $operand:expr) => {
        $bits & const { 1 << $operand } != 0
    };
}

/// The new value of a cell, from its `old` one and `read!(operand)`.
macro_rules! value {
    ($formula:ident, $old:ident, $read:ident) => {{
        let mut sum = $old;
        each_term!($formula.terms, |TERM, FIRST, SECOND| {
            let mut term = value!(@operand $formula, $old, $read, FIRST);
            if has!($formula.present, SECOND) {
                term = term.minus(value!(@operand $formula, $old, $read, SECOND));
            }
            term = term.times($formula.weights[TERM]);
            sum = if TERM == 0 { term } else { sum.plus(term) };
        });
        if has!($formula.present, BASE) {
            let base = value!(@operand $formula, $old, $read, BASE);
            sum = if $formula.terms == 0 { base } else { sum.plus(base) };
        }
        if has!($formula.present, SLOPE) {
            let slope = value!(@operand $formula, $old, $read, SLOPE).times($formula.gain);
            if $formula.present == const { 1 << SLOPE } { slope } else { sum.plus(slope) }
        } else if $formula.present == 0 {
            Element::<W>::nought()
        } else {
            sum
        }
    }};
    (@operand $formula:ident, $old:ident, $read:ident, $operand:expr) => {
        if has!($formula.own, $operand) { $old } else { $read!($operand) }
    };
}

/// Declares the formula of a sum. It calls `open!(operand, vector)` for all that is read but not written.
macro_rules! formula {
    ($formula:ident = $sum:ident, $h:ident, $slope:ident, $others:ident, $open:ident) => {
        let mut $formula = Formula {
            terms: 0,
            weights: [$h, $h, $h, $h, $h, $h, $h, $h],
            gain: $h,
            present: 0,
            own: 0,
        };
        macro_rules! operand {
            ($operand:expr, $register:expr) => {{
                $formula.present |= const { 1 << $operand };
                if $register == $sum.0 {
                    $formula.own |= const { 1 << $operand };
                } else if let Some(vector) = $others.get($register) {
                    $open!($operand, vector);
                } else {
                    return false;
                }
            }};
        }
        let mut terms = $sum.2;
        if let [before @ .., Term::Kept(weight, register)] = terms {
            (terms, $formula.gain) = (before, $h * weight.value());
            operand!(SLOPE, *register);
        }
        each_term!(terms.len(), |TERM, FIRST, SECOND| {
            let (Term::Scaled(weight, register)
            | Term::Difference(weight, register, _)
            | Term::Kept(weight, register)) = &terms[TERM];
            ($formula.terms, $formula.weights[TERM]) = (const { TERM + 1 }, weight.value());
            operand!(FIRST, *register);
            if let Term::Difference(_, _, less) = terms[TERM] {
                operand!(SECOND, less);
            }
        });
        if let Some(base) = $sum.1 {
            operand!(BASE, base);
        }
        if let Some((gain, k)) = $slope {
            ($formula.gain, $formula.present) = (gain, $formula.present | const { 1 << SLOPE });
            $open!(SLOPE, k);
        }
    };
}

/// Carries out a sum in a step of `h`, and adds `gain * k` if there is such a `slope`.
#[inline(always)]
pub(super) fn write<W: Time, V: Vector<Element: Element<W>> + ?Sized, R: State<V>>(
    frame: &mut Frame<'_, V, R>,
    sum: &Sum<'_>,
    h: W,
    slope: Option<(W, &V)>,
) {
    // A crate that is built without optimisation, though this one is not, would get a copy for each call.
    type Way<W, V, R> = fn(&mut Frame<'_, V, R>, &Sum<'_>, W, Option<(W, &V)>) -> bool;
    if !late::<Way<W, V, R>>(on_slices)(frame, sum, h, slope) {
        late::<Way<W, V, R>>(on_components)(frame, sum, h, slope);
    }
}

/// Returns whether the registers are slices in one order. If not, it has changed nothing.
#[inline(always)]
fn on_slices<W: Time, V: Vector<Element: Element<W>> + ?Sized, R: State<V>>(
    frame: &mut Frame<'_, V, R>,
    sum: &Sum<'_>,
    h: W,
    slope: Option<(W, &V)>,
) -> bool {
    let Some((dst, others)) = frame.split(sum.0) else { return false };
    let Some(cells) = dst.dense() else { return false };
    let length = cells.len();
    let mut slices = const { [&[] as &[V::Element]; OPERANDS] };
    macro_rules! open {
        ($operand:expr, $vector:expr) => {
            match $vector.dense() {
                Some(cells) if cells.len() == length && $vector.same_order(dst) => {
                    slices[$operand] = cells
                }
                _ => return false,
            }
        };
    }
    formula!(formula = sum, h, slope, others, open);
    let cells = match dst.dense_mut() {
        Some(cells) if cells.len() == length => cells,
        _ => return false,
    };
    let mut i = 0;
    macro_rules! read {
        ($operand:expr) => {
            slices[$operand][i]
        };
    }
    while i < length {
        let old = cells[i];
        cells[i] = value!(formula, old, read);
        i = i.wrapping_add(1);
    }
    true
}

/// Returns whether the registers are there.
#[inline(always)]
fn on_components<W: Time, V: Vector<Element: Element<W>> + ?Sized, R: State<V>>(
    frame: &mut Frame<'_, V, R>,
    sum: &Sum<'_>,
    h: W,
    slope: Option<(W, &V)>,
) -> bool {
    let Some((dst, others)) = frame.split(sum.0) else { return false };
    let mut iterators = [const { None }; OPERANDS];
    macro_rules! open {
        ($operand:expr, $vector:expr) => {
            iterators[$operand] = Some($vector.components())
        };
    }
    formula!(formula = sum, h, slope, others, open);
    for cell in dst.components_mut() {
        let old = *cell;
        macro_rules! read {
            ($operand:expr) => {
                if let Some(cells) = &mut iterators[$operand]
                    && let Some(cell) = cells.next()
                {
                    *cell
                } else {
                    old
                }
            };
        }
        *cell = value!(formula, old, read);
    }
    true
}
