//! nalgebra's vectors and matrices. A view cannot be cloned, so its registers are views too.

#![allow(unsafe_code)]

use super::{Vector, flat::Flat};
use nalgebra::{Dim, Matrix, RawStorageMut, SMatrix};

impl<E: Copy + 'static, R: Dim, C: Dim, S: RawStorageMut<E, R, C>> Vector for Matrix<E, R, C, S> {
    type Element = E;

    fn components(&self) -> impl Iterator<Item = &E> {
        self.iter()
    }

    fn components_mut(&mut self) -> impl Iterator<Item = &mut E> {
        self.iter_mut()
    }

    fn contiguous(&self) -> Option<&[E]> {
        // SAFETY: the storage has no gaps, so the slice covers this matrix's own elements and no others.
        is_dense(self).then(|| unsafe { self.data.as_slice_unchecked() })
    }

    fn contiguous_mut(&mut self) -> Option<&mut [E]> {
        // SAFETY: `is_dense` has checked that the matrix has no gaps, and it is borrowed exclusively for as long as the slice.
        is_dense(self).then(|| unsafe { self.data.as_mut_slice_unchecked() })
    }

    fn same_shape(&self, other: &Self) -> bool {
        self.shape() == other.shape()
    }
}

// SAFETY: a matrix is `repr(C)` around its storage, which is transparent around `[[E; R]; C]`.
#[diagnostic::do_not_recommend]
unsafe impl<E: Copy + 'static, const R: usize, const C: usize> Flat for SMatrix<E, R, C> {
    type Number = E;
}

/// Whether the elements lie column after column, without gaps.
fn is_dense<E, R: Dim, C: Dim, S: RawStorageMut<E, R, C>>(matrix: &Matrix<E, R, C, S>) -> bool {
    let ((rows, columns), (down, across)) = (matrix.shape(), matrix.strides());
    down == 1 && (across == rows || columns == 1)
}
