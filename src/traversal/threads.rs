//! Threads, from the pool that a form was given, or else from whichever one the caller is in.

#![allow(unsafe_code)]

use crate::state::{Vector, cells};

/// Runs on the calling thread, or in one process.
#[derive(Clone, Copy, Debug)]
pub struct Alone;

/// Who does the work: the calling thread, or a pool. It must not outlive the form that it came from.
#[derive(Clone, Copy)]
pub struct Threads {
    #[cfg_attr(
        not(feature = "alloc"),
        expect(dead_code, reason = "only tiles and long sweeps are shared")
    )]
    several: bool,
    /// The pool, if one was given.
    #[cfg(feature = "rayon")]
    pool: Option<*const dyn Team>,
}

/// The threads that may work on `Shared`.
#[cfg(feature = "alloc")]
pub trait Threading<Shared: ?Sized> {
    const THREADS: Threads;
    /// Whether it keeps to the calling thread unless it was given a pool.
    const NEEDS_POOL: bool = false;
}

#[cfg(feature = "alloc")]
impl<Shared: ?Sized> Threading<Shared> for Alone {
    const THREADS: Threads = Threads::ONE;
}

impl Threads {
    pub const ONE: Self = Self {
        several: false,
        #[cfg(feature = "rayon")]
        pool: None,
    };
}

#[cfg(feature = "alloc")]
impl Threads {
    #[inline(always)]
    pub(crate) fn are_several(self) -> bool {
        self.several
    }

    pub(crate) fn is_pooled(self) -> bool {
        #[cfg(feature = "rayon")]
        return self.pool.is_some();
        #[cfg(not(feature = "rayon"))]
        false
    }

    pub(crate) fn count(self) -> usize {
        #[cfg(feature = "rayon")]
        if self.are_several() {
            return self.team().count();
        }
        1
    }

    /// Calls `work(k)` for each `k` below `count`.
    ///
    /// # Safety
    ///
    /// If there are several threads, `work` must be safe to call from all of them at once.
    pub(crate) unsafe fn each(self, count: usize, work: &dyn Fn(usize)) {
        #[cfg(feature = "rayon")]
        if self.are_several() && count > 1 {
            let work = &pool::SharedWork(work);
            return self.team().each(count, &|k| work.call(k));
        }
        (0..count).for_each(work);
    }

    /// Has the threads do `work`, while the calling one does its `own`.
    ///
    /// # Safety
    ///
    /// If there are several threads, `work` must be safe to call from any of them.
    pub(crate) unsafe fn beside(self, work: &dyn Fn(), own: &mut dyn FnMut()) {
        #[cfg(feature = "rayon")]
        if self.are_several() {
            let work = |_| work();
            let work = &pool::SharedWork(&work);
            return self.team().beside(&|| work.call(0), own);
        }
        work();
        own();
    }
}

/// Copies one of a form's registers to another, on its threads.
#[inline(always)]
pub(crate) fn copy<V: Vector + ?Sized>(_threads: Threads, dst: &mut V, src: &V) {
    #[cfg(feature = "rayon")]
    if let (true, Some(src), Some(dst)) =
        (_threads.several && dst.same_order(src), src.dense(), dst.dense_mut())
    {
        let (length, dst) = (dst.len().min(src.len()), dst.as_mut_ptr());
        let parts = (size_of_val(src) >> 20).clamp(1, _threads.count());
        let part = |k: usize| {
            let [start, end] = [k, k + 1].map(|k| dsplit_tiles::share_start(length, parts, k));
            // SAFETY: both slices have these cells, and no other call writes them.
            unsafe { dst.add(start).copy_from_nonoverlapping(src.as_ptr().add(start), end - start) }
        };
        // SAFETY: a form has several threads only if its cells can be shared.
        return unsafe { _threads.each(parts, &part) };
    }
    cells::copy(dst, src);
}

#[cfg(feature = "rayon")]
pub use pool::{Parallel, Team};

#[cfg(feature = "rayon")]
mod pool {
    use super::{Threading, Threads};
    use crate::form::Form;
    use crate::form::pointwise::ParallelPointwise;
    use crate::program::Off;
    use crate::traversal::{Execute, Traverse};

    /// Marks a [`Tiled`](crate::rhs::Tiled) form that runs on rayon's threads.
    #[derive(Clone, Copy, Debug)]
    pub struct Parallel;

    impl<Shared: Sync + ?Sized> Threading<Shared> for Parallel {
        const THREADS: Threads = Threads { several: true, pool: None };
    }

    impl Threads {
        pub(crate) fn within(self, pool: &(dyn Team + 'static)) -> Self {
            Self { pool: Some(pool), ..self }
        }

        pub(super) fn team(&self) -> &dyn Team {
            // SAFETY: the form that holds the pool is still there.
            self.pool.map_or(&Current, |pool| unsafe { &*pool })
        }
    }

    /// Threads that take work. Nothing relies on any two calls running at the same time.
    pub trait Team: Send + Sync {
        /// How many there are.
        fn count(&self) -> usize;

        /// Calls `work(k)` once for each `k` below `count`, and waits for them.
        fn each(&self, count: usize, work: &(dyn Fn(usize) + Sync));

        /// Does both, and `own` on the calling thread.
        fn beside(&self, work: &(dyn Fn() + Sync), own: &mut dyn FnMut()) {
            work();
            own();
        }
    }

    /// Whichever of rayon's pools the caller is in.
    struct Current;

    impl Team for Current {
        fn count(&self) -> usize {
            rayon::current_num_threads()
        }

        fn each(&self, count: usize, work: &(dyn Fn(usize) + Sync)) {
            use rayon::prelude::*;
            (0..count).into_par_iter().with_max_len(1).for_each(work);
        }

        fn beside(&self, work: &(dyn Fn() + Sync), own: &mut dyn FnMut()) {
            rayon::in_place_scope(|scope| (scope.spawn(|_| work()), own()).1);
        }
    }

    impl Team for rayon::ThreadPool {
        fn count(&self) -> usize {
            self.current_num_threads()
        }

        fn each(&self, count: usize, work: &(dyn Fn(usize) + Sync)) {
            self.install(|| Current.each(count, work));
        }

        fn beside(&self, work: &(dyn Fn() + Sync), own: &mut dyn FnMut()) {
            self.in_place_scope(|scope| (scope.spawn(|_| work()), own()).1);
        }
    }

    /// Work that its maker has promised is safe to share.
    pub(super) struct SharedWork<'a>(pub &'a dyn Fn(usize));

    // SAFETY: it is made only in `unsafe` functions, which require that the work may be called from several threads at once.
    unsafe impl Sync for SharedWork<'_> {}

    impl SharedWork<'_> {
        pub fn call(&self, k: usize) {
            self.0(k);
        }
    }

    impl<F, T: Sync, E: Send + Sync> Execute for ParallelPointwise<F, T, E> where Self: Form {}

    impl<F, T: Sync, E: Send + Sync> Traverse for ParallelPointwise<F, T, E>
    where
        Self: Form,
    {
        type Limited = Off;
        own_executor!();

        #[inline(always)]
        fn threads(&self) -> Threads {
            <Parallel as Threading<(T, E)>>::THREADS
        }
    }
}
