//! One copy of the right-hand side in the program, and not one for each stage.

use super::{Fallible, Input, Rhs};
use crate::program::{Mix, Update};
use crate::sealed::Sealed;

/// The right-hand side that [`compact`] makes.
pub struct Compact<F>(F);

/// Makes each stage a call to one function, which holds `f` and the update that follows it.
///
/// A step is unrolled, and the compiler may copy `f` into every stage. This trades a few
/// instructions a stage for the least code, at any `opt-level`, and changes no result.
///
/// ```
/// use dsplit::rhs;
///
/// let f = rhs::compact(rhs::returning(|_t: f32, x: &[f32; 2]| [x[1], -x[0]]));
/// ```
pub const fn compact<F: Rhs>(f: F) -> Compact<F> {
    const {
        assert!(
            !F::TILED,
            "a tiled right-hand side already has one copy of its kernel for all stages"
        );
        assert!(!F::HOOKED, "put the stage hook outside: `rhs::hooked(rhs::compact(f), hook)`");
    }
    Compact(f)
}

/// Success comes back as a `bool`, so that the optimiser sees where it is certain, and links no panic.
#[inline(never)]
fn stage<F: Rhs>(
    f: &mut F,
    t: F::Time,
    dst: &mut F::Vector,
    update: Update<F::Time>,
    src: &mut F::Vector,
    buffer: Option<&mut F::Vector>,
    failure: &mut Fallible<F>,
) -> bool {
    f.evaluate(t, dst, update, src, buffer).map_err(|error| *failure = Err(error)).is_ok()
}

impl<F> Sealed for Compact<F> {}

impl<F: Rhs> Rhs for Compact<F> {
    type Time = F::Time;
    type Vector = F::Vector;
    type Error = F::Error;
    const BUFFERED: bool = F::BUFFERED;

    #[inline(always)]
    fn evaluate(
        &mut self,
        t: F::Time,
        dst: &mut F::Vector,
        update: Update<F::Time>,
        src: &mut F::Vector,
        buffer: Option<&mut F::Vector>,
    ) -> Fallible<F> {
        let mut outcome = Ok(());
        if stage(&mut self.0, t, dst, update, src, buffer, &mut outcome) { Ok(()) } else { outcome }
    }

    #[inline]
    fn mix(&mut self, dst: &mut F::Vector, mix: Mix<F::Time>, src: &F::Vector) {
        self.0.mix(dst, mix, src);
    }
}

impl<F: Input> Input for Compact<F> {
    type Value = F::Value;
    fn input_mut(&mut self) -> &mut F::Value {
        self.0.input_mut()
    }
}
