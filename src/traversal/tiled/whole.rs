//! Many steps of an ensemble's members as one kernel.
//!
//! A block of members stays in the level 1 cache from the first step to the last. Each stage is one loop over the block, with its
//! sum fused in. One member's stages would wait for each other, but the members of a block keep the processor busy.

#![allow(unsafe_code)]

use crate::form::local::view::At;
use crate::form::local::{Domain, Kernels, Moment, Number, Visitor};
use crate::program::{Chosen, Code, Interval, Program, Registers, Stage, Sum};
use crate::scalar::{Element, Time, convert};
use crate::simd::{Simd, beside};
use crate::traversal::cell::Once;
use core::marker::PhantomData;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use dsplit_tiles::Strip;

/// The members in a block, and the most fields in all of its registers.
const MEMBERS: usize = 64;
const ROWS: usize = 32;

type Rows<D> = [[Number<D>; MEMBERS]; ROWS];
type Step<D> = Interval<<<D as Domain>::Clock as Time>::Real>;
/// [`steps`] for some program, and a flag for each step that it sets if the result is not finite.
pub type Whole<'a, D> =
    (unsafe fn(&D, (&[Step<D>], &[AtomicBool]), &Strip<'_>, Simd), &'a [AtomicBool]);

/// Whether a known program is run in this way. It makes a copy of f for each evaluation.
pub const fn suits<D: Kernels>(code: &Code) -> bool {
    D::OUTLINE.members && code.evaluations <= 16 && D::Cell::FIELDS * (code.work + 1) <= ROWS
}

/// The registers of some members, with a row for each field.
struct Block<'a, D: Kernels> {
    domain: &'a D,
    rows: &'a mut Rows<D>,
    /// The index of the first member, and how many there are.
    first: isize,
    count: usize,
    step: Step<D>,
}

impl<D: Kernels> Block<'_, D> {
    #[inline(always)]
    fn get(&self, register: usize, member: usize) -> D::Cell {
        D::Cell::from_fields(inlined!(
            |field: usize| self.rows[register * D::Cell::FIELDS + field][member]
        ))
    }

    /// Sets a register to a sum, and adds what `slope(block, member)` gives.
    #[inline(always)]
    fn write(&mut self, sum: &Sum<'_>, slope: impl Fn(&Self, usize) -> Option<D::Cell>) {
        let ((terms, kept), h) = (sum.split(), D::Weight::from_real(convert(self.step.h)));
        for member in 0..self.count.min(MEMBERS) {
            // Adding to a negative zero changes no bit of anything.
            let mut value = D::Cell::nought()
                .times(D::Weight::from_real(-num_traits::one::<<D::Weight as Time>::Real>()));
            for term in terms {
                let (weight, register, less) = term.parts();
                let x = self.get(register, member);
                value = value.plus(
                    if let Some(less) = less { x.minus(self.get(less, member)) } else { x }
                        .times(weight.value()),
                );
            }
            if let Some(base) = sum.1 {
                value = value.plus(self.get(base, member));
            }
            if let Some((weight, register)) = kept {
                value = value.plus(self.get(register, member).times(h * weight.value()));
            }
            if let Some(slope) = slope(self, member) {
                value = value.plus(slope);
            }
            for field in 0..D::Cell::FIELDS {
                self.rows[sum.0 * D::Cell::FIELDS + field][member] = value.field(field);
            }
        }
    }
}

impl<D: Kernels> Registers for Block<'_, D> {
    #[cfg_attr(not(unoptimised), inline(always))]
    fn stage(&mut self, Stage(sum, slope): &Stage<'_>) {
        let (t, gain) =
            (self.step.time(slope.clock()), slope.gain(D::Weight::from_real(convert(self.step.h))));
        self.write(
            sum,
            inlined!(|block: &Self, member| {
                let mut x = block.get(slope.source(), member);
                // SAFETY: a member's kernel reads no other, and the block's members are among the domain's.
                let visitor = unsafe { Once::new(&mut x, [0, 0, block.first + member as isize]) };
                block.domain.derivative(Moment { t, number: 0 }, visitor);
                Some(x.times(gain))
            }),
        );
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn combine(&mut self, sum: &Sum<'_>) {
        self.write(sum, inlined!(|_: &Self, _| None));
    }
}

/// Is shown the user's closure, beside which the loops are compiled.
struct Stepping<'a, D: Kernels, P> {
    domain: &'a D,
    steps: (&'a [Step<D>], &'a [AtomicBool]),
    strip: &'a Strip<'a>,
    simd: Simd,
    program: PhantomData<P>,
}

impl<D: Kernels, P: Program> Visitor<D::Weight, Number<D>> for Stepping<'_, D, P> {
    #[inline(always)]
    fn visit<K, O>(self, _: &K, _: impl Fn(&K, At<'_>) -> O) {
        let Self { domain, steps: (steps, broken), strip, simd, .. } = self;
        beside::<K, _, _>(
            simd,
            domain,
            &mut [[Number::<D>::nought(); MEMBERS]; ROWS],
            inlined!(|domain: &D, rows: &mut Rows<D>| {
                for start in (0..strip.length()).step_by(MEMBERS) {
                    let (count, at) = (MEMBERS.min(strip.length() - start), [0, 0, start as isize]);
                    let first = strip.row().index[2] + start as isize;
                    // A number that is not finite stays so. Only if the last step leaves one are the steps taken again, to find the first.
                    for is_second in [false, true] {
                        for (field, row) in rows[..D::Cell::FIELDS].iter_mut().enumerate() {
                            // SAFETY: the strip has these members.
                            unsafe {
                                row.as_mut_ptr().copy_from_nonoverlapping(
                                    strip.row().cells.number(at, field),
                                    count,
                                )
                            };
                        }
                        let mut finite = true;
                        for (number, (&step, broken)) in steps.iter().zip(broken).enumerate() {
                            let block = &mut Block { domain, rows, first, count, step };
                            P::run(Chosen::NONE, block);
                            if is_second || number + 1 == steps.len() {
                                (0..count).for_each(inlined!(
                                    |member| finite &= block.get(0, member).all_finite()
                                ));
                            }
                            if !finite {
                                broken.store(true, Relaxed);
                            }
                        }
                        if finite {
                            break;
                        }
                    }
                    for (field, row) in rows[..D::Cell::FIELDS].iter().enumerate() {
                        // SAFETY: the strip's result has them too.
                        unsafe {
                            row.as_ptr()
                                .copy_to_nonoverlapping(strip.dst().number(at, field), count)
                        };
                    }
                }
            }),
        );
    }
}

/// Writes the result of some steps of each member to the strip.
///
/// # Safety
///
/// The strip must be one for the derivative, and the program must [suit](suits) the domain.
pub unsafe fn steps<D: Kernels, P: Program>(
    domain: &D,
    steps: (&[Step<D>], &[AtomicBool]),
    strip: &Strip<'_>,
    simd: Simd,
) {
    let moment = Moment { t: D::Clock::from_real(num_traits::zero()), number: 0 };
    domain
        .derivative(moment, Stepping::<D, P> { domain, steps, strip, simd, program: PhantomData });
}
