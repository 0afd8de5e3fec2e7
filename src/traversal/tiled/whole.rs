//! Steps of an ensemble's members as kernels of their own, so that a member stays in the processor's registers.
//!
//! The sums between two evaluations then overlap with them, and cost next to nothing.

#![allow(unsafe_code)]

use super::rows::{Run, SET};
use crate::form::local::view::{At, gather};
use crate::form::local::{Kernels, Moment, Number, Visitor};
use crate::program::{Code, Interval, Program};
use crate::scalar::{Element, Time};
use crate::simd::Simd;
use crate::traversal::cell::{self, Once, REGISTERS};
use core::marker::PhantomData;
use dsplit_tiles::Strip;

type Step<D> = Interval<<<D as crate::form::local::Domain>::Clock as Time>::Real>;
/// [`step`], for some program.
pub type Whole<D> = unsafe fn(&D, Step<D>, &Strip<'_>, Simd);

/// Whether a known program is run in this way. It makes a copy of f for each evaluation, and a long chain of them would leave the processor waiting.
pub const fn suits<D: Kernels>(code: &Code) -> bool {
    D::OUTLINE.members
        && code.evaluations <= 7
        && code.work + 2 <= REGISTERS
        && D::Cell::FIELDS * (code.work + 1) <= 32
}

/// Is shown the user's closure, beside which the loop is compiled.
struct Stepping<'a, D: Kernels, P> {
    domain: &'a D,
    step: Step<D>,
    run: Run<'a, D::Weight, SET>,
    program: PhantomData<P>,
}

impl<D: Kernels, P: Program> Visitor<D::Weight, Number<D>> for Stepping<'_, D, P> {
    #[inline(always)]
    fn visit<K, O>(self, kernel: &K, _: impl Fn(&K, At<'_>) -> O) {
        let Self { domain, step, run, .. } = self;
        run.visit(
            kernel,
            #[inline(always)]
            move |_, at| {
                // SAFETY: every kernel may read its own cell.
                let x: D::Cell = unsafe { gather(&at.row().cells, at.shift([0; 3])) };
                let mut registers = [[x]; REGISTERS];
                let f = inlined!(|t, mut x: D::Cell| {
                    // SAFETY: a member's kernel reads no other.
                    domain.derivative(Moment { t, number: 0 }, unsafe {
                        Once::new(&mut x, at.index())
                    });
                    x
                });
                cell::run::<P, D::Clock, D::Weight, _>(&mut registers, step, f);
                registers[0][0]
            },
        );
    }
}

/// Writes the result of a step of each member to the strip.
///
/// # Safety
///
/// As for [`Run::new`], where the kernel is the derivative. The program must [suit](suits) the domain.
pub unsafe fn step<D: Kernels, P: Program>(
    domain: &D,
    step: Step<D>,
    strip: &Strip<'_>,
    simd: Simd,
) {
    let zero = D::Weight::from_real(num_traits::zero());
    // SAFETY: the caller's promise.
    let run = unsafe { Run::new(strip, [zero; 2], simd) };
    let moment = Moment { t: D::Clock::from_real(step.start), number: 0 };
    domain.derivative(moment, Stepping::<D, P> { domain, step, run, program: PhantomData });
}
