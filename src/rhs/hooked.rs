//! A hook after each stage.

use super::{Fallible, Input, RealOf, Rhs};
use crate::program::{Mix, Program, Update};
use crate::scalar::Time;
use crate::sealed::Sealed;
use crate::state::State;
use crate::traversal::sweep::{Frame, sweep};

/// The right-hand side that [`hooked`] makes.
pub struct Hooked<F, H> {
    f: F,
    hook: H,
    /// Whether the next argument is a stage value, and not the state that the step began with.
    within_step: bool,
}

/// Calls `hook(t, x)` on each stage value before `f` reads it, and on each step's result.
///
/// This is the place for a limiter, a projection or a boundary condition. The hook sees whole
/// registers, so a tiled `f` is swept, on all the scheme's registers. What it changes cannot be
/// undone by a reverse sweep: `adapt_in_place` does not compile with it, and `adapt` does.
///
/// ```
/// use dsplit::rhs;
///
/// let f = rhs::pointwise(|_t: f64, x: &[f64], i: usize| -x[i].sqrt());
/// let never_negative = rhs::hooked(f, |_t, x| x.iter_mut().for_each(|x| *x = x.max(0.0)));
/// ```
///
/// ```compile_fail
/// # use dsplit::{Integrator, Tolerance, rhs, schemes::BlanesMoan4};
/// let f = rhs::hooked(rhs::returning(|_t: f64, x: &[f64; 1]| *x), |_t, _x| ());
/// let tolerance = Tolerance { relative: 1e-9, absolute: 1e-9 };
/// let _ = Integrator::new(BlanesMoan4, f, 0.0, [1.0]).adapt_in_place(1.0, tolerance);
/// ```
pub const fn hooked<F: Rhs, H: FnMut(F::Time, &mut F::Vector)>(f: F, hook: H) -> Hooked<F, H> {
    Hooked { f, hook, within_step: false }
}

impl<F, H> Sealed for Hooked<F, H> {}

impl<F: Rhs, H: FnMut(F::Time, &mut F::Vector)> Rhs for Hooked<F, H> {
    type Time = F::Time;
    type Vector = F::Vector;
    type Error = F::Error;
    const BUFFERED: bool = F::BUFFERED;
    const HOOKED: bool = {
        assert!(
            !F::HOOKED,
            "a right-hand side takes one stage hook: do the work of both in one closure"
        );
        true
    };

    fn prepare<P: Program>(&mut self, x: &F::Vector) {
        const { Self::HOOKED };
        self.f.prepare::<P>(x);
    }

    fn check(&mut self, x: &F::Vector, registers: Fallible<F>) -> Fallible<F> {
        self.f.check(x, registers)
    }

    fn evaluate(
        &mut self,
        t: F::Time,
        dst: &mut F::Vector,
        update: Update<F::Time>,
        src: &mut F::Vector,
        buffer: Option<&mut F::Vector>,
    ) -> Fallible<F> {
        if core::mem::replace(&mut self.within_step, true) {
            (self.hook)(t, src);
        }
        self.f.evaluate(t, dst, update, src, buffer)
    }

    fn mix(&mut self, dst: &mut F::Vector, mix: Mix<F::Time>, src: &F::Vector) {
        self.f.mix(dst, mix, src);
    }

    fn run<P: Program, R: State<F::Vector>>(
        &mut self,
        t: RealOf<F>,
        h: RealOf<F>,
        frame: Frame<'_, F::Vector, R>,
    ) -> Fallible<F, Option<bool>> {
        let Frame { x, scheme, error, buffer } = frame;
        self.within_step = false;
        let outcome = sweep::<P, Self, R>(self, t, h, Frame { x: &mut *x, scheme, error, buffer });
        self.within_step = false;
        outcome?;
        (self.hook)(Time::from_real(t + h), x);
        Ok(None)
    }

    fn agree(&mut self, value: f32) -> f32 {
        self.f.agree(value)
    }
}

impl<F: Input, H: FnMut(F::Time, &mut F::Vector)> Input for Hooked<F, H> {
    type Value = F::Value;
    fn input_mut(&mut self) -> &mut F::Value {
        self.f.input_mut()
    }
}
