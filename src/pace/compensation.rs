//! Compensated summation, for any scheme.
//!
//! The scheme steps the small increment `d` of `d' = f(t, x + d)`, starting from what earlier steps
//! could not add to `x`. Only one sum a step then meets the large value, and its error is kept.

use crate::Scheme;
use crate::program::{Mix, Step, Update};
use crate::rhs::{Fallible, RealOf, Rhs};
use crate::scalar::{Element, Time};
use crate::sealed::Sealed;
use crate::state::{State, Vector};
use crate::time::Run;
use crate::traversal::cells;
use crate::traversal::sweep::{Frame, sweep};

struct Shifted<'a, F: Rhs> {
    f: &'a mut F,
    base: &'a F::Vector,
    argument: &'a mut F::Vector,
}

impl<F: Rhs> Sealed for Shifted<'_, F> {}

impl<F: Rhs> Rhs for Shifted<'_, F> {
    type Time = F::Time;
    type Vector = F::Vector;
    type Error = F::Error;

    fn evaluate(
        &mut self,
        t: F::Time,
        dst: &mut F::Vector,
        mut update: Update<F::Time>,
        src: &mut F::Vector,
        buffer: Option<&mut F::Vector>,
    ) -> Fallible<F> {
        cells::update(
            self.argument,
            Update::Start(F::Time::from_real(num_traits::one())),
            self.base,
            src,
        );
        if let Update::Start(weight) = update {
            cells::copy(dst, src);
            update = Update::Add(weight);
        }
        self.f.evaluate(t, dst, update, self.argument, buffer)
    }

    fn mix(&mut self, dst: &mut F::Vector, mix: Mix<F::Time>, src: &F::Vector) {
        self.f.mix(dst, mix, src);
    }
}

pub(super) fn step<S: Scheme, F: Rhs, R: State<F::Vector>>(
    run: &mut Run<'_, S, F, R>,
    t: RealOf<F>,
    h: RealOf<F>,
) -> Fallible<F> {
    run.count();
    let spares = &mut run.spares;
    let (increment, argument) =
        (crate::time::lent(&mut spares.carry)?, crate::time::lent(&mut spares.error)?);
    let frame = Frame {
        x: &mut *increment,
        scheme: spares.scheme,
        error: None,
        buffer: spares.buffer.as_deref_mut(),
    };
    sweep::<Step<S>, _, R>(&mut Shifted { f: run.f, base: run.x, argument }, t, h, frame)?;
    for (x, d) in run.x.components_mut().zip(increment.components_mut()) {
        // Knuth's two-sum, which holds whichever term is larger.
        let sum = x.plus(*d);
        let taken = sum.minus(*x);
        (*x, *d) = (sum, x.minus(sum.minus(taken)).plus(d.minus(taken)));
    }
    Ok(())
}
