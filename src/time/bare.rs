//! One step, for callers who own their memory and their time loop.

use super::fixed::check_step;
use crate::program::Step;
use crate::rhs::{RealOf, Rhs, anywhere};
use crate::state::{Needs, Scratch};
use crate::traversal::cells::all_finite;
use crate::traversal::sweep::Frame;
use crate::{Error, ErrorKind, Scheme, coefficient};

/// Steps `x` from `t` to `t + h`, on borrowed registers.
///
/// `scratch` is `S::REGISTERS - 1` vectors of the shape of `x`, and one more for
/// [`filling`](crate::rhs::filling). What they hold does not matter. A tiled form needs none.
///
/// # Errors
///
/// If `h` is zero or not finite, or the registers do not match, nothing is changed. A result that
/// is not finite, and a failure of `f`, are errors too.
///
/// ```
/// use dsplit::{rhs, schemes::BlanesMoan4};
///
/// let mut f = rhs::pointwise(|_t: f64, x: &[f64], i: usize| -x[i]);
/// let (mut x, mut v) = ([1.0; 4], [0.0; 4]);
/// dsplit::step(BlanesMoan4, &mut f, 0.0, 0.1, &mut x[..], [&mut v[..]])?;
/// assert!((x[0] - (-0.1_f64).exp()).abs() < 1e-9);
/// # Ok::<(), dsplit::Error>(())
/// ```
#[inline(always)]
pub fn step<S: Scheme, F: Rhs, const N: usize>(
    _scheme: S,
    f: &mut F,
    t: RealOf<F>,
    h: RealOf<F>,
    mut x: &mut F::Vector,
    mut scratch: [&mut F::Vector; N],
) -> Result<(), Error<F::Error>> {
    const { coefficient::check::<S::Coefficient, F::Time>() };
    let outcome = Scratch::<_, F::Vector>::lend::<S, _, _>(
        &mut scratch,
        &mut x,
        const { Needs::step::<F>() },
        #[inline(always)]
        |x, spares| {
            let mut spares = super::integrator::checked(f, x, spares)?;
            check_step(h)?;
            let finite = f.run::<Step<S>, _>(t, h, Frame::new(x, &mut spares))?;
            if anywhere(f, !finite.unwrap_or_else(|| all_finite::<F::Time, _>(x))) {
                Err(ErrorKind::NotFinite)
            } else {
                Ok(())
            }
        },
    );
    outcome.map_err(|kind| kind.at(t))
}
