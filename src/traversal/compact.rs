//! One copy of the right-hand side in the program, and not one for each stage.

use super::threads::Threads;
use super::{Execute, HasInput, Kind, System, Traverse};
use crate::form::{Fallible, Form, Single, Sink, prepare};
use crate::program::{Flag, Off, Update};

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
pub const fn compact<F: System>(f: F) -> Compact<F> {
    const {
        assert!(
            matches!(F::TRAITS.kind, Kind::Swept),
            "a tiled right-hand side already has one copy of its kernel for all stages"
        );
        assert!(!F::TRAITS.radius, "put `rhs::compact` inside `rhs::with_radius`");
        assert!(
            !F::Limited::ON,
            "put the stage hook outside: `rhs::hooked(rhs::compact(f), hook)`"
        );
    }
    Compact(f)
}

/// Success comes back as a `bool`, so that the optimiser sees where it is certain, and links no panic.
#[inline(never)]
fn stage<F: Form>(
    f: &mut F,
    t: F::Clock,
    (scale, gain): (F::Weight, F::Weight),
    [dst, src]: [&mut F::Argument; 2],
    buffer: Option<&mut F::Argument>,
    failure: &mut Fallible<F>,
) -> bool {
    let sink = Single { update: Update::Blend(scale, gain), dst, src };
    f.evaluate(t, sink, buffer).map_err(|error| *failure = Err(error)).is_ok()
}

impl<F: Traverse> Execute for Compact<F> {}

impl<F: Traverse> Form for Compact<F> {
    type Clock = F::Clock;
    type Weight = F::Weight;
    type Argument = F::Argument;
    type Failure = F::Failure;
    const BUFFERED: bool = F::BUFFERED;

    #[inline(always)]
    fn evaluate<Z: Sink<F::Weight, F::Argument>>(
        &mut self,
        t: F::Clock,
        sink: Z,
        buffer: Option<&mut F::Argument>,
    ) -> Fallible<F> {
        // Threads sweep in blocks, from one copy of f.
        #[cfg(feature = "rayon")]
        if Z::THREADED && self.0.threads().are_several() {
            return self.0.evaluate(t, sink, buffer);
        }
        let mut outcome = Ok(());
        let done = sink.delegate(
            #[inline(always)]
            |update, dst, src| {
                stage(&mut self.0, t, prepare(update, dst, src), [dst, src], buffer, &mut outcome)
            },
        );
        if done == Some(false) { outcome } else { Ok(()) }
    }
}

impl<F: Traverse> Traverse for Compact<F> {
    type Limited = Off;
    own_executor!();

    #[inline(always)]
    fn threads(&self) -> Threads {
        self.0.threads()
    }

    #[inline(always)]
    fn check(&mut self, x: &F::Argument, registers: Fallible<F>) -> Fallible<F> {
        self.0.check(x, registers)
    }
}

impl<F: HasInput> HasInput for Compact<F> {
    type Held = F::Held;
    fn input_mut(&mut self) -> &mut F::Held {
        self.0.input_mut()
    }
}
