//! Many small systems, each with its own steps, events and fate.
//!
//! ```
//! use dsplit::ensemble::{Ensemble, Member};
//! use dsplit::{Tolerance, schemes::Tsitouras5};
//!
//! let decay = Ensemble::new(Tsitouras5, |_t: f64, rate: &f64, x: &[f64; 1]| [-rate * x[0]]);
//! let members = (0..1000).map(|i| Member::new(0.01 * f64::from(i), [1.0], 0.0, 1.0));
//! decay.adapt(members, Tolerance { relative: 1e-9, absolute: 1e-9 }, |outcome| {
//!     assert!(outcome.finish.is_ok() && (outcome.state[0] - (-outcome.parameters).exp()).abs() < 1e-8);
//! });
//! ```
//!
//! Members that share fixed steps are faster as [`rhs::ensemble`](crate::rhs::ensemble).

mod batch;
#[cfg(feature = "rayon")]
mod queue;

use crate::control::Accuracy;
use crate::error::Error;
use crate::integrator::drive::Finish;
use crate::progress::Stats;
use crate::scalar::Real;
use crate::scheme::Adaptive;
use crate::simd::Simd;
use crate::watch::Watch;
use alloc::vec::Vec;
use batch::Batch;
use core::marker::PhantomData;

/// One system of an ensemble, with parameters `P` and a watcher `W`.
#[derive(Clone, Debug)]
#[must_use]
pub struct Member<T, P, const N: usize, W = ()> {
    parameters: P,
    state: [T; N],
    times: [T; 2],
    jumps: Vec<T>,
    watch: W,
}

impl<T, P, const N: usize> Member<T, P, N> {
    /// Runs from `state` at the time `start` to the time `end`, in either direction.
    pub const fn new(parameters: P, state: [T; N], start: T, end: T) -> Self {
        Self { parameters, state, times: [start, end], jumps: Vec::new(), watch: () }
    }

    /// Gives it events, actions, samples or an observer, as [`Integrator::drive`](crate::Integrator::drive) takes
    /// them. They come back in its [`Outcome`].
    pub fn watch<W>(self, watch: W) -> Member<T, P, N, W> {
        Member {
            parameters: self.parameters,
            state: self.state,
            times: self.times,
            jumps: self.jumps,
            watch,
        }
    }
}

impl<T, P, const N: usize, W> Member<T, P, N, W> {
    /// Gives it the times at which its f jumps, as [`pace::with_jumps`](crate::pace::with_jumps) takes them.
    ///
    /// A scheme that evaluates f outside its step fails such a member with [`ErrorKind::Unsuited`](crate::ErrorKind::Unsuited).
    pub fn jumps(self, times: impl IntoIterator<Item = T>) -> Self {
        Self { jumps: times.into_iter().collect(), ..self }
    }
}

/// What became of a [`Member`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome<T, P, const N: usize, W = ()> {
    /// How many members came before it.
    pub index: u64,
    /// The parameters that the member was given.
    pub parameters: P,
    /// Whether it reached its end, was stopped by its watcher, or failed.
    pub finish: Result<Finish, Error>,
    /// The time that it reached.
    pub time: T,
    /// The state at that time. After a failure it is the last accepted one.
    pub state: [T; N],
    /// Its work, as it would have counted alone.
    pub stats: Stats,
    /// Its watcher, with whatever that has recorded.
    pub watch: W,
}

/// A scheme `S` and a right-hand side `F`, for members of `N` numbers `T` with parameters `P`.
///
/// Members run side by side in the processor's vector lanes, and a lane whose member has finished takes the
/// next. Each gets the bits that [`Integrator::adapt`](crate::Integrator::adapt) or
/// [`drive`](crate::Integrator::drive) would give it alone, whatever its lane, the instructions and the threads.
pub struct Ensemble<S, F, T, P, const N: usize> {
    f: F,
    simd: Simd,
    types: PhantomData<fn(S, T, P)>,
}

impl<S: Adaptive, F: Fn(T, &P, &[T; N]) -> [T; N], T: Real, P, const N: usize>
    Ensemble<S, F, T, P, N>
{
    /// `f(t, parameters, x)` returns one member's derivative, and must depend on nothing that changes.
    ///
    /// It is written for one member, and the compiler spreads it over the lanes. For that, take functions such
    /// as the sine from [`math`](crate::math). `T` is `f32` or `f64`.
    pub fn new(_scheme: S, f: F) -> Self {
        const {
            assert!(
                size_of::<T>() <= align_of::<T>() || size_of::<T>() == size_of::<f64>(),
                "an ensemble's numbers are `f32` or `f64`"
            )
        };
        Self { f, simd: Simd::default(), types: PhantomData }
    }

    /// Limits the vector instructions.
    #[must_use]
    pub fn simd(self, widest: Simd) -> Self {
        Self { simd: widest, ..self }
    }

    /// Runs every member with steps chosen by its own error, and hands each outcome to `each`.
    ///
    /// Outcomes come as members finish, which is not in order. Members are taken only as lanes come free, so
    /// memory does not grow with their number. A failure, such as a NaN or a bad tolerance, is that member's
    /// outcome, and the others go on.
    pub fn adapt<W: Watch<T, [T; N]>, How>(
        &self,
        members: impl IntoIterator<Item = Member<T, P, N, W>>,
        accuracy: impl Accuracy<T, How>,
        mut each: impl FnMut(Outcome<T, P, N, W>),
    ) {
        let (pace, mut members) = (crate::pace::adaptive(accuracy), (0..).zip(members).fuse());
        Batch::new(self, &pace).run(&mut |outcomes, _| {
            outcomes.drain(..).for_each(&mut each);
            members.next()
        });
    }

    /// Runs the members as [`adapt`](Self::adapt) does, on the threads of the rayon pool in which it is called, or else of the global pool.
    ///
    /// One thread at a time takes members and hands over outcomes, some dozens at once, so keep both light.
    #[cfg(feature = "rayon")]
    pub fn adapt_parallel<W: Watch<T, [T; N]>, A: Accuracy<T, How, Norm: Sync>, How>(
        &self,
        members: impl IntoIterator<Item = Member<T, P, N, W>, IntoIter: Send>,
        accuracy: A,
        each: impl FnMut(Outcome<T, P, N, W>) + Send,
    ) where
        F: Sync,
        T: Sync,
    {
        let pace = crate::pace::adaptive(accuracy);
        queue::Queue::share(members.into_iter(), each, &|worker| {
            Batch::new(self, &pace).run(&mut |outcomes, busy| worker.exchange(outcomes, busy));
        });
    }
}
