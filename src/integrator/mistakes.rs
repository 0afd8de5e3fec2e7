//! Types that keep one mistake in making an integrator to one compile error.
//!
//! The compiler would go on to report every method that is called on it. So a constructor's result names its
//! scheme through [`Checked`], which stays unknown after a mistake, and the methods reach the right-hand side
//! only through the scheme, by [`Runs`]. Nothing is said of a type that is not known.

use crate::state::Replicate;
use crate::traversal::System;

/// `Self::System` is `F`. Every type has this for every right-hand side.
pub trait Runs<F> {
    type System: System;
}

#[diagnostic::do_not_recommend]
impl<S, F: System> Runs<F> for S {
    type System = F;
}

/// `Self::Out` is `T`, once `Self` is known.
pub trait Then<T> {
    type Out;
}

impl<A: ?Sized, T> Then<T> for A {
    type Out = T;
}

/// `Self::Out` is `S`, once this vector is known, unless `F` is known not to be a right-hand side, as where it takes integers.
///
/// The compiler takes a lone impl without a look at its conditions. The second, which never applies, makes it look.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the state of a right-hand side",
    label = "its numbers must be `f32` or `f64`, as the time is"
)]
pub trait Numbers<F, S> {
    type Out;
}

/// No type has this.
pub trait Never<T> {}

#[diagnostic::do_not_recommend]
impl<V: ?Sized, F: System, S> Numbers<F, S> for V {
    type Out = S;
}

#[diagnostic::do_not_recommend]
impl<V: ?Sized, F, S> Numbers<F, S> for V
where
    (): Never<[F; 0]>,
{
    type Out = S;
}

/// `S`, if `F` is a right-hand side.
pub type Checked<S, F> = <<F as System>::Vector as Numbers<F, S>>::Out;

/// `S`, if `X` can also be its state.
pub type Paired<S, F, X> =
    <<X as Replicate<<F as System>::Vector>>::Register as Then<Checked<S, F>>>::Out;
