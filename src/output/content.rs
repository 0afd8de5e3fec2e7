//! What a writer shows of each cell.

use crate::math::Float;
use crate::sealed::Sealed;
use alloc::boxed::Box;

/// The bits of some numbers, in the order of the file.
pub(super) type Numbers<'a> = Box<dyn Iterator<Item = u64> + 'a>;

/// What a [`Writer`](super::Writer) shows of a state `V`: it is [`Stored`] or [`Derived`].
pub trait Content<V: ?Sized>: Sealed {
    /// Its numbers for so many `cells`, given what gives the state's own.
    #[doc(hidden)]
    fn numbers<'a>(&'a self, x: &'a V, cells: usize, stored: fn(&V) -> Numbers<'_>) -> Numbers<'a>;
}

/// The state's own numbers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stored;

impl Sealed for Stored {}

impl<V: ?Sized> Content<V> for Stored {
    fn numbers<'a>(&'a self, x: &'a V, _: usize, stored: fn(&V) -> Numbers<'_>) -> Numbers<'a> {
        stored(x)
    }
}

/// The numbers that the closure of [`Writer::derived`](super::Writer::derived) gives.
#[derive(Clone, Copy, Debug)]
pub struct Derived<G>(pub(super) G);

impl<G> Sealed for Derived<G> {}

impl<V: ?Sized, G: Fn(&V, usize) -> [N; K], N: Float + 'static, const K: usize> Content<V>
    for Derived<G>
{
    fn numbers<'a>(&'a self, x: &'a V, cells: usize, _: fn(&V) -> Numbers<'_>) -> Numbers<'a> {
        let bits = |number: N| match size_of::<N>() {
            4 => (number.into() as f32).to_bits().into(),
            _ => number.into().to_bits(),
        };
        Box::new((0..cells).flat_map(move |cell| self.0(x, cell).map(bits)))
    }
}
