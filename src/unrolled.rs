//! What `#[kernel]` puts in place of the standard library's loops over an array.

#![allow(unsafe_code)]

pub use core::array::from_fn;
use core::iter::{Product, Sum};
use core::mem::{ManuallyDrop, MaybeUninit, needs_drop};

/// `core::array::from_fn`, as a straight line for the first items.
#[inline(always)]
pub fn array<T, const N: usize>(mut item: impl FnMut(usize) -> T) -> [T; N] {
    if const { needs_drop::<T>() } {
        // A panic has to drop those that have been made.
        return from_fn(item);
    }
    let mut all = MaybeUninit::<[T; N]>::uninit();
    let first = all.as_mut_ptr().cast::<T>();
    macro_rules! each {
        ($($k:literal)*) => {$(
            if const { $k < N } {
                let value = item($k);
                // SAFETY: the array has this place.
                unsafe { first.add($k).write(value) };
            }
        )*};
    }
    each!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
    if const { 16 < N } {
        for k in 16..N {
            let value = item(k);
            // SAFETY: `k` is below `N`, so the place is in the array, and it has not been written yet.
            unsafe { first.add(k).write(value) };
        }
    }
    // SAFETY: every place has been written.
    unsafe { all.assume_init() }
}

/// An array's `map`, with its first items written out.
#[inline(always)]
pub fn map<T, U, const N: usize>(items: [T; N], mut change: impl FnMut(T) -> U) -> [U; N] {
    if const { needs_drop::<T>() || needs_drop::<U>() } {
        return items.map(change);
    }
    let items = ManuallyDrop::new(items);
    // SAFETY: `array` asks for each place once, and the items are not dropped.
    array(inlined!(|k: usize| change(unsafe { core::ptr::read(&items[k]) })))
}

/// A function that is called `from_fn`, and the standard library's. `pick` gives [`array`] if they are one, and otherwise the first.
pub struct Functions<A, B>(pub Own<A>, pub B);

impl<A> Functions<A, A> {
    /// The straight form of the library's function.
    #[inline(always)]
    pub fn pick<F: FnMut(usize) -> T, T, const N: usize>(
        &self,
    ) -> impl FnMut(F) -> [T; N] + use<A, F, T, N>
    where
        A: FnOnce(F) -> [T; N],
    {
        inlined!(|item| array(item))
    }
}

/// A function of the user's own. A method call comes to it only if the type before has no `pick`.
pub struct Own<A>(pub A);

impl<A: Copy> Own<A> {
    /// The function that was picked.
    #[inline(always)]
    pub fn pick(&self) -> A {
        self.0
    }
}

// The bound settles the parameters of the library's function, which nothing else would.
impl<A, B: FnOnce(fn(usize)) -> [(); 0]> core::ops::Deref for Functions<A, B> {
    type Target = Own<A>;

    #[inline(always)]
    fn deref(&self) -> &Own<A> {
        &self.0
    }
}

/// A short range under `map`.
pub struct Terms<T, F, const N: usize>([T; N], F);

/// The range of these `items`, under a `map` by `term`.
#[inline(always)]
pub fn terms<T, U, F: FnMut(T) -> U, const N: usize>(items: [T; N], term: F) -> Terms<T, F, N> {
    Terms(items, term)
}

/// Whether it is a float. The optimiser works that out.
#[inline(always)]
fn is_float<T>() -> bool {
    matches!(core::any::type_name::<T>(), "f32" | "f64")
}

impl<T: Copy, U, F: FnMut(T) -> U, const N: usize> Terms<T, F, N> {
    /// Floats take every term, and nothing can tell when they do. Any other type may stop early, or look between two.
    #[inline(always)]
    pub fn sum<S: Sum<U>>(self) -> S {
        match is_float::<S>() && is_float::<U>() {
            true => map(self.0, self.1).into_iter().sum(),
            false => self.0.into_iter().map(self.1).sum(),
        }
    }

    /// As for [`sum`](Self::sum).
    #[inline(always)]
    pub fn product<P: Product<U>>(self) -> P {
        match is_float::<P>() && is_float::<U>() {
            true => map(self.0, self.1).into_iter().product(),
            false => self.0.into_iter().map(self.1).product(),
        }
    }

    /// Each term is made just before it is taken in.
    #[inline(always)]
    pub fn fold<B, G: FnMut(B, U) -> B>(self, mut total: B, mut join: G) -> B {
        let Self(items, mut term) = self;
        macro_rules! each {
            ($($k:literal)*) => {$(
                if const { $k < N } && let Some(&item) = items.get($k) {
                    total = join(total, term(item));
                }
            )*};
        }
        const { assert!(N <= 32) };
        each!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31);
        total
    }
}
