//! ndarray's arrays. A right-hand side that takes `&ArrayRef` serves owned arrays and views alike.

use super::{Replicate, State, Vector};
use ndarray::{Array, ArrayBase, ArrayRef, DataMut, Dimension};

macro_rules! vector {
    ($([$($generics:tt)*] $vector:ty;)*) => {$(
        impl<E: Copy + 'static, D: Dimension, $($generics)*> Vector for $vector {
            type Element = E;
            fn components(&self) -> impl Iterator<Item = &E> {
                self.iter()
            }
            fn components_mut(&mut self) -> impl Iterator<Item = &mut E> {
                self.iter_mut()
            }
            fn contiguous(&self) -> Option<&[E]> {
                self.as_slice()
            }
            fn contiguous_mut(&mut self) -> Option<&mut [E]> {
                self.as_slice_mut()
            }
            fn dense(&self) -> Option<&[E]> {
                self.as_slice_memory_order()
            }
            fn dense_mut(&mut self) -> Option<&mut [E]> {
                self.as_slice_memory_order_mut()
            }
            fn same_order(&self, other: &Self) -> bool {
                let strides = self.strides().iter().zip(other.strides());
                strides.zip(self.shape()).all(|((x, y), &length)| x == y || length <= 1)
            }
            fn each_length(&self, each: &mut dyn FnMut(usize)) {
                self.shape().iter().copied().for_each(each);
            }
            fn same_shape(&self, other: &Self) -> bool {
                self.shape() == other.shape()
            }
            const COPIES: bool = true;
            fn with_copy<O>(&mut self, body: impl FnOnce(&mut Self, &mut Self) -> O) -> Option<O> {
                let mut copy: Array<E, D> = self.to_owned();
                Some(body(self, &mut copy))
            }
        }
    )*};
}

vector! {
    [] ArrayRef<E, D>;
    [] Array<E, D>;
}

impl<E, S: DataMut<Elem = E>, D: Dimension> State<ArrayRef<E, D>> for ArrayBase<S, D> {
    fn vector(&self) -> &ArrayRef<E, D> {
        self
    }
    fn vector_mut(&mut self) -> &mut ArrayRef<E, D> {
        self
    }
}

impl<E: Clone, S: DataMut<Elem = E>, D: Dimension> Replicate<ArrayRef<E, D>> for ArrayBase<S, D> {
    type Register = Array<E, D>;
    fn register(&self) -> Array<E, D> {
        self.to_owned()
    }
}
