//! Many steps of an ensemble's members as one kernel.
//!
//! A block of members stays in the level 1 cache from the first step to the last. Each stage is one loop over the block, with the
//! sums around it fused in. One member's stages would wait for each other, but the members of a block keep the processor busy.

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

/// One member's part in the loop of one stage. It carries out that stage and the sums before it, and passes over a program's other calls.
struct Lane<'a, D: Kernels> {
    domain: &'a D,
    /// A row for each field of each register.
    rows: &'a mut Rows<D>,
    /// Its place in the block, and in the ensemble.
    member: usize,
    index: isize,
    step: Step<D>,
    /// The stages still to come before its own, and whether that is the last, which also takes the sums after it.
    wait: isize,
    is_last: bool,
}

#[inline(always)]
fn get<D: Kernels>(rows: &Rows<D>, register: usize, member: usize) -> D::Cell {
    D::Cell::from_fields(inlined!(|field: usize| rows[register * D::Cell::FIELDS + field][member]))
}

impl<D: Kernels> Lane<'_, D> {
    /// Sets a register to a sum, and adds any slope.
    #[inline(always)]
    fn write(&mut self, sum: &Sum<'_>, slope: Option<D::Cell>) {
        let ((terms, kept), h) = (sum.split(), D::Weight::from_real(convert(self.step.h)));
        let get = inlined!(|register| get::<D>(self.rows, register, self.member));
        // Adding to a negative zero changes no bit of anything.
        let mut value = D::Cell::nought()
            .times(D::Weight::from_real(-num_traits::one::<<D::Weight as Time>::Real>()));
        for term in terms {
            let (weight, register, less) = term.parts();
            let x =
                if let Some(less) = less { get(register).minus(get(less)) } else { get(register) };
            value = value.plus(x.times(weight.value()));
        }
        if let Some(base) = sum.1 {
            value = value.plus(get(base));
        }
        if let Some((weight, register)) = kept {
            value = value.plus(get(register).times(h * weight.value()));
        }
        if let Some(slope) = slope {
            value = value.plus(slope);
        }
        for field in 0..D::Cell::FIELDS {
            self.rows[sum.0 * D::Cell::FIELDS + field][self.member] = value.field(field);
        }
    }
}

impl<D: Kernels> Registers for Lane<'_, D> {
    #[cfg_attr(not(unoptimised), inline(always))]
    fn stage(&mut self, Stage(sum, slope): &Stage<'_>) {
        if self.wait == 0 {
            let mut k = get::<D>(self.rows, slope.source(), self.member);
            // SAFETY: a member's kernel reads no other, and the index is one of the domain's.
            let visitor = unsafe { Once::new(&mut k, [0, 0, self.index]) };
            self.domain.derivative(Moment { t: self.step.time(slope.clock()), number: 0 }, visitor);
            self.write(sum, Some(k.times(slope.gain(D::Weight::from_real(convert(self.step.h))))));
        }
        self.wait -= 1;
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    fn combine(&mut self, sum: &Sum<'_>) {
        if self.wait == 0 || (self.is_last && self.wait < 0) {
            self.write(sum, None);
        }
    }
}

/// Makes one step of so many members, from the one with the index `first`.
#[inline(always)]
fn step<D: Kernels, P: Program>(
    domain: &D,
    rows: &mut Rows<D>,
    (first, count): (isize, usize),
    step: Step<D>,
) {
    macro_rules! stages {
        ($($stage:literal)*) => {$(
            if const { $stage < P::CODE.evaluations } {
                for member in 0..count {
                    let (index, is_last) = (first + member as isize, $stage + 1 == P::CODE.evaluations);
                    P::run(Chosen::NONE, &mut Lane { domain, rows, member, index, step, wait: $stage, is_last });
                }
            }
        )*};
    }
    stages!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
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
                            self::step::<D, P>(domain, rows, (first, count), step);
                            if is_second || number + 1 == steps.len() {
                                (0..count).for_each(inlined!(
                                    |member| finite &= get::<D>(rows, 0, member).all_finite()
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
