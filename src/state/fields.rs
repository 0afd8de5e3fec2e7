//! A state that keeps one array for each field.

use super::Vector;
use core::ops::DerefMut;

/// One array for each of `N` fields, as the state of a tiled form that has been told
/// [`by_field`](crate::rhs::Tiled::by_field). The kernel still sees whole cells.
///
/// ```
/// use dsplit::{Edge, Fields, Integrator, rhs, schemes::CarpenterKennedy4};
///
/// let wave = |_t: f64, _i: usize, w: &[[f64; 2]; 3]| [w[1][1], w[0][0] - 2.0 * w[1][0] + w[2][0]];
/// let f = rhs::stencil(Edge::Fixed([0.0; 2]), wave).by_field();
/// let mut run = Integrator::new(CarpenterKennedy4, f, 0.0, Fields([vec![1.0; 100], vec![0.0; 100]]));
/// run.advance(1.0, 0.5)?;
/// let Fields([u, _v]) = run.into_state();
/// assert!(u[0] < 0.7 && u[50] == 1.0);
/// # Ok::<(), dsplit::Error>(())
/// ```
///
/// Borrowed slices cannot be cloned, so give those to
/// [`Integrator::with_scratch`](crate::Integrator::with_scratch). Fixed steps need no scratch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fields<A, const N: usize>(pub [A; N]);

impl<T: Copy + 'static, A: DerefMut<Target = [T]>, const N: usize> Vector for Fields<A, N> {
    type Element = T;

    fn components(&self) -> impl Iterator<Item = &T> {
        self.0.iter().flat_map(|field| field.iter())
    }

    fn components_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut().flat_map(|field| field.iter_mut())
    }

    fn each_length(&self, each: &mut dyn FnMut(usize)) {
        self.0.iter().for_each(|field| each(field.len()));
    }

    fn same_shape(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(x, y)| x.len() == y.len())
    }
}
