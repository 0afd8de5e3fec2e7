//! The form for many small systems.

use crate::ErrorKind;
use crate::scalar::Real;
use crate::traversal::tiled::{Domain, Tiled};
use core::marker::PhantomData;

/// The right-hand side that [`ensemble`] makes.
pub type Ensemble<'a, F, T, P, const N: usize> = Tiled<Members<'a, F, T, P, N>>;

pub struct Members<'a, F, T, P, const N: usize> {
    pub(crate) f: F,
    pub(crate) parameters: &'a [P],
    time: PhantomData<T>,
}

/// `f(t, parameter, x)` returns the derivative of one member of an ensemble.
///
/// The state is a slice of `[T; N]`, with a member for each entry of `parameters` (use `()` if there
/// is nothing to vary). Members run side by side in the vector lanes, and each gets the same bits as
/// it would alone. They share their steps, so under error control the hardest sets the pace.
///
/// ```
/// use dsplit::{Integrator, rhs, schemes::BlanesMoan4};
///
/// let stiffness: Vec<f64> = (1..=1000).map(f64::from).collect();
/// let f = rhs::ensemble(&stiffness, |_t: f64, k: &f64, x: &[f64; 2]| [x[1], -k * x[0]]);
/// Integrator::new(BlanesMoan4, f, 0.0, vec![[1.0, 0.0]; 1000]).advance(1.0, 0.01)?;
/// # Ok::<(), dsplit::Error>(())
/// ```
pub fn ensemble<F, T: Real, P, const N: usize>(parameters: &[P], f: F) -> Ensemble<'_, F, T, P, N>
where
    F: Fn(T, &P, &[T; N]) -> [T; N],
{
    Tiled::new(Members { f, parameters, time: PhantomData })
}

impl<F, T: Real, P, const N: usize> Domain for Members<'_, F, T, P, N> {
    type Time = T;
    type Cell = [T; N];
    const RADIUS: usize = 0;

    fn is_periodic(&self) -> bool {
        false
    }

    fn check(&self, cells: usize) -> Result<(), ErrorKind> {
        if cells == self.parameters.len() {
            Ok(())
        } else {
            Err(ErrorKind::Mismatch { state: cells, other: self.parameters.len() })
        }
    }
}
