//! Ways to tell the optimiser what to inline, and when.

/// A closure that is always inlined. Only an argument can take that attribute.
macro_rules! inlined {
    ($closure:expr) => {
        $crate::inlining::same(
            #[inline(always)]
            $closure,
        )
    };
}

#[inline(always)]
pub fn same<T>(value: T) -> T {
    value
}

/// Gives a function back, but only once the optimiser has begun to inline.
///
/// What is called through the result is thus inlined last: after the user's own functions and closures
/// have been joined to each other, while they were still small. Without optimisation it is not inlined at all.
#[inline(always)]
pub fn late<F: Copy>(function: F) -> F {
    #[inline]
    fn read<F: Copy>(function: &F) -> F {
        *function
    }
    core::convert::identity::<fn(&F) -> F>(read)(&function)
}
