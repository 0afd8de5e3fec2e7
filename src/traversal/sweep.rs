//! The plain traversal: each operation crosses whole registers.

use crate::coefficient::Coefficient;
use crate::program::{Mix, Program, Register, Registers, Update};
use crate::rhs::{Fallible, RealOf, Rhs};
use crate::scalar::Time;
use crate::state::{Spares, State};

/// The registers that one program runs on.
pub struct Frame<'a, V: ?Sized, R> {
    pub x: &'a mut V,
    pub scheme: &'a mut [R],
    /// Stands for any register past those of `scheme`.
    pub error: Option<&'a mut R>,
    pub buffer: Option<&'a mut R>,
}

impl<'a, V: ?Sized, R: State<V>> Frame<'a, V, R> {
    #[inline(always)]
    pub(crate) fn new(x: &'a mut V, spares: &'a mut Spares<'_, R>) -> Self {
        Self {
            x,
            scheme: spares.scheme,
            error: spares.error.as_deref_mut(),
            buffer: spares.buffer.as_deref_mut(),
        }
    }

    /// Two different registers, and the buffer. `None` cannot happen for registers that were asked for.
    #[inline(always)]
    pub(crate) fn pair(&mut self, a: usize, b: usize) -> Option<(&mut V, &mut V, Option<&mut V>)> {
        let (low, high) = if a < b { (a, b) } else { (b, a) };
        let count = self.scheme.len();
        let (below, above) =
            self.scheme.split_at_mut_checked(if high <= count { high - 1 } else { count })?;
        let second = match above {
            [register, ..] => register,
            [] => self.error.as_deref_mut()?,
        };
        let first = if low == 0 { &mut *self.x } else { below.get_mut(low - 1)?.vector_mut() };
        let buffer = self.buffer.as_deref_mut().map(R::vector_mut);
        Some(if a < b {
            (first, second.vector_mut(), buffer)
        } else {
            (second.vector_mut(), first, buffer)
        })
    }
}

struct Sweep<'a, F: Rhs, R> {
    f: &'a mut F,
    frame: Frame<'a, F::Vector, R>,
    t: F::Time,
    h: F::Time,
    /// After a failure, the remaining operations do nothing.
    status: Fallible<F>,
}

impl<C: Coefficient, F: Rhs, R: State<F::Vector>> Registers<C> for Sweep<'_, F, R> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn evaluate(&mut self, dst: Register, update: Update<C>, src: Register, clock: C) {
        if let (Ok(()), Some((dst, src, buffer))) = (&self.status, self.frame.pair(dst.0, src.0)) {
            self.status = self.f.evaluate(
                self.t + self.h * clock.value(),
                dst,
                update.sized(self.h),
                src,
                buffer,
            );
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mix(&mut self, dst: Register, mix: Mix<C>, src: Register) {
        if let (Ok(()), Some((dst, src, _))) = (&self.status, self.frame.pair(dst.0, src.0)) {
            self.f.mix(dst, mix.rounded(), src);
        }
    }
}

/// Runs a program for the step from `t` to `t + h`.
#[inline(always)]
pub(crate) fn sweep<P: Program, F: Rhs, R: State<F::Vector>>(
    f: &mut F,
    t: RealOf<F>,
    h: RealOf<F>,
    frame: Frame<'_, F::Vector, R>,
) -> Fallible<F> {
    let mut sweep =
        Sweep { f, frame, t: Time::from_real(t), h: Time::from_real(h), status: Ok(()) };
    P::run(&mut sweep);
    sweep.status
}
