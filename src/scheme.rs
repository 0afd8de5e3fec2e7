//! The traits that generated schemes implement.

use crate::coefficient::Coefficient;
use crate::program::Registers;
use crate::state::Array;

/// An explicit one-step method whose order has been proved.
///
/// Get one from [`schemes`](crate::schemes), [`scheme!`](crate::scheme) or the derive. Its hidden
/// items are for those macros alone, so it cannot be implemented by hand.
pub trait Scheme {
    /// The `name` in its file, or else the name of the type.
    const NAME: &'static str;
    /// The order of a step's result.
    const ORDER: u32;
    /// Evaluations of the right-hand side in a step.
    const EVALUATIONS: usize;
    /// Copies of the state that a step holds, the state included.
    ///
    /// [`filling`](crate::rhs::filling) adds one. A tiled form holds only the state.
    const REGISTERS: usize;
    #[doc(hidden)]
    type Coefficient: Coefficient;
    #[doc(hidden)]
    type Scratch<R>: Array<R>;
    #[doc(hidden)]
    fn step(r: &mut impl Registers<Self::Coefficient>);
}

/// A scheme with an error estimate: a splitting, or a tableau with `b_hat`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no error estimate, so it cannot choose its own step size",
    label = "needs a scheme with an error estimate",
    note = "use `advance` with a fixed step, a splitting such as `BlanesMoan4`, or a scheme with `b_hat` such as `KennedyCarpenterLewis4`"
)]
pub trait Adaptive: Scheme {
    /// The estimate shrinks as `h` to the power of this plus one.
    const ESTIMATE_ORDER: u32;
    /// The same for a splitting's guarded estimate. Other schemes have only the one.
    const GUARD_ORDER: u32 = Self::ESTIMATE_ORDER;
    #[doc(hidden)]
    const ERROR_REGISTER: usize;
    /// A step that leaves its error in `ERROR_REGISTER`.
    #[doc(hidden)]
    fn trial(r: &mut impl Registers<Self::Coefficient>);
    /// A step that leaves the guarded estimate in register `REGISTERS`.
    #[doc(hidden)]
    #[inline(always)]
    fn guarded_trial(r: &mut impl Registers<Self::Coefficient>) {
        Self::trial(r);
    }
}

/// A splitting or composition: a list of flows, which can be undone or applied to a split problem.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a splitting, so it has no flows to undo or to apply",
    label = "needs a splitting or a composition",
    note = "use a scheme such as `BlanesMoan4`; one with `b_hat` can use `adapt`, and any can use `advance`"
)]
pub trait Splitting: Adaptive {
    /// The order of U and V, and so of the classical splitting. It can be below [`Scheme::ORDER`].
    const FLOW_ORDER: u32;
    /// Whether the flow that writes register 1 is `a`.
    #[doc(hidden)]
    const STARTS_WITH_A: bool;
    #[doc(hidden)]
    fn sweep(r: &mut impl Registers<Self::Coefficient>);
    #[doc(hidden)]
    fn reverse(r: &mut impl Registers<Self::Coefficient>);
    /// The sweep, with the guarded estimate in register 2.
    #[doc(hidden)]
    fn guarded(r: &mut impl Registers<Self::Coefficient>);
    #[doc(hidden)]
    fn first_flow(r: &mut impl Registers<Self::Coefficient>);
    #[doc(hidden)]
    fn inner_flows(r: &mut impl Registers<Self::Coefficient>);
    #[doc(hidden)]
    fn last_flow(r: &mut impl Registers<Self::Coefficient>);
    /// The last flow of one step and the first of the next, on the clock of the next.
    #[doc(hidden)]
    fn joined_flows(r: &mut impl Registers<Self::Coefficient>);
}
