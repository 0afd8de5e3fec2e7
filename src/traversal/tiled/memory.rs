//! The user's arrays and the engine's own buffers, as the engine is given them.

use super::Cells;
use crate::scalar::{Element, Real, Time};
use crate::state::extended::Extended;
use crate::state::{Fields, Vector, room};
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::DerefMut;
use dsplit_tiles::{Array, Buffer, Span, Storage};

/// Marks a [`Tiled`](crate::rhs::Tiled) form whose state is [`Fields<A, N>`].
pub struct ByField<A, const N: usize>(PhantomData<A>);

/// Marks one whose state is [`Extended`] with the fields `X`.
pub struct WithExtra<X>(PhantomData<X>);

/// How a state of cells `E` lies in memory.
pub trait Layout<W: Time, E: Element<W>> {
    type Vector: Vector<Element: Element<W>> + ?Sized;
    /// Whether each field is an array of its own.
    const APART: bool = false;
    /// Whether it has cells besides the grid's, so that a component's place does not give its cell.
    const PADDED: bool = false;
    /// The values that hold the extra fields.
    fn extended(_x: &Self::Vector) -> usize {
        0
    }
    /// The values of `E` in its shortest and its longest array.
    fn lengths(x: &Self::Vector) -> [usize; 2];
    fn cell(x: &Self::Vector, i: usize) -> E;
    fn set(x: &mut Self::Vector, i: usize, field: usize, value: E::Number);
    /// The cell that the `k`th real number of so many `cells` is in, and which of its `parts` that is.
    fn locate(k: usize, _cells: usize, parts: usize) -> [usize; 2] {
        [k / parts, k % parts]
    }
    /// Each start comes with its length, from one call, since a `Deref` may answer differently each time.
    fn spans(x: &mut Self::Vector) -> impl AsRef<[Span<'_>]>;
    /// The engine's array for cells that have `fields` fields.
    fn array<'a>(spans: &'a [Span<'a>], fields: usize) -> Array<'a>;
    /// The engine's array for the extra fields of a region.
    fn extras<'a>(spans: &'a [Span<'a>], _fields: usize) -> Array<'a> {
        Self::array(spans, 0)
    }
}

impl<W: Time, E: Element<W>> Layout<W, E> for Cells {
    type Vector = [E];

    fn lengths(x: &[E]) -> [usize; 2] {
        [x.len(); 2]
    }

    fn cell(x: &[E], i: usize) -> E {
        x[i]
    }

    fn set(x: &mut [E], i: usize, field: usize, value: E::Number) {
        x[i] = E::from_fields(|k| if k == field { value } else { x[i].field(k) });
    }

    fn spans(x: &mut [E]) -> impl AsRef<[Span<'_>]> {
        [Span::new(x)]
    }

    fn array<'a>(spans: &'a [Span<'a>], fields: usize) -> Array<'a> {
        Array::new(spans[0], fields, size_of::<E::Number>())
    }
}

impl<W: Time, E: Element<W>, A: DerefMut<Target = [E::Number]>, const N: usize> Layout<W, E>
    for ByField<A, N>
{
    type Vector = Fields<A, N>;
    const APART: bool = true;

    fn lengths(x: &Fields<A, N>) -> [usize; 2] {
        let lengths = || x.0.iter().map(|field| field.len());
        [lengths().min(), lengths().max()].map(|length| length.unwrap_or(0))
    }

    fn cell(x: &Fields<A, N>, i: usize) -> E {
        E::from_fields(|field| x.0[field][i])
    }

    fn set(x: &mut Fields<A, N>, i: usize, field: usize, value: E::Number) {
        x.0[field][i] = value;
    }

    fn locate(k: usize, cells: usize, parts: usize) -> [usize; 2] {
        let parts = parts / N;
        [k / parts % cells, k / parts / cells * parts + k % parts]
    }

    fn spans(x: &mut Fields<A, N>) -> impl AsRef<[Span<'_>]> {
        x.0.each_mut().map(|field| Span::new(field))
    }

    fn array<'a>(spans: &'a [Span<'a>], fields: usize) -> Array<'a> {
        Array::of(spans, fields, size_of::<E::Number>())
    }
}

impl<W: Real, E: Element<W, Number = W>, X: Element<W, Number = W>> Layout<W, E> for WithExtra<X> {
    type Vector = Extended<E, X, W>;

    fn extended(x: &Self::Vector) -> usize {
        x.extra.len()
    }

    fn lengths(x: &Self::Vector) -> [usize; 2] {
        [x.cells.len(); 2]
    }

    fn cell(x: &Self::Vector, i: usize) -> E {
        x.cells[i]
    }

    fn set(x: &mut Self::Vector, i: usize, field: usize, value: W) {
        <Cells as Layout<W, E>>::set(&mut x.cells, i, field, value);
    }

    fn spans(x: &mut Self::Vector) -> impl AsRef<[Span<'_>]> {
        [Span::new(&mut x.cells), Span::new(&mut x.extra)]
    }

    fn array<'a>(spans: &'a [Span<'a>], fields: usize) -> Array<'a> {
        Array::new(spans[0], fields, size_of::<W>())
    }

    fn extras<'a>(spans: &'a [Span<'a>], fields: usize) -> Array<'a> {
        Array::new(spans[1], fields, size_of::<W>())
    }
}

/// The engine's buffers, of numbers `N` that go with weights `W`.
pub struct Buffers<W, N>([Vec<N>; Buffer::COUNT], PhantomData<fn() -> W>);

impl<W, N> Buffers<W, N> {
    pub fn new() -> Self {
        Self(Default::default(), PhantomData)
    }

    /// The source and the solution of a global operation.
    pub fn operands(&mut self) -> [&mut [N]; 2] {
        let (before, after) = self.0.split_at_mut(Buffer::Solution as usize);
        [&mut before[Buffer::Source as usize], &mut after[0]]
    }

    /// The bytes in which whole registers wait between passes.
    #[cfg(all(feature = "gradient", feature = "std"))]
    pub fn spilled(&self) -> usize {
        size_of_val(&self.0[Buffer::Spills as usize][..])
    }

    pub fn bytes(&self) -> usize {
        self.0.iter().map(|numbers| size_of_val(&numbers[..])).sum()
    }
}

impl<W: Time, N: Element<W>> Storage for Buffers<W, N> {
    fn resize(&mut self, buffer: Buffer, count: usize) -> bool {
        let numbers = &mut self.0[buffer as usize];
        if matches!(buffer, Buffer::Spills | Buffer::SpilledExtras)
            && (1..count).contains(&numbers.len())
        {
            if numbers.try_reserve_exact(count - numbers.len()).is_err() {
                return false;
            }
            numbers.resize(count, N::nought());
        } else if count == 0 || numbers.len() < count {
            // The old ones go first, so that both are never held. Zeros from `vec!` are left for the threads to touch first.
            let had = core::mem::take(numbers).len();
            let granted = room::check::<()>(count.saturating_mul(size_of::<N>())).is_ok();
            *numbers = alloc::vec![N::nought(); if granted { count } else { had }];
            return granted;
        }
        true
    }

    fn spans(&mut self) -> [Span<'_>; Buffer::COUNT] {
        self.0.each_mut().map(|numbers| Span::new(numbers))
    }
}
