//! What a form around another passes on to it. The inner one is `F`, in the field `f`.

/// The traits that it passes on whole.
macro_rules! wrapper {
    ([$($generics:tt)*] $wrapper:ty) => {

        impl<F: super::HasInput, $($generics)*> super::HasInput for $wrapper where Self: Traverse {
            type Held = F::Held;

            fn input_mut(&mut self) -> &mut F::Held {
                self.f.input_mut()
            }
        }

        #[cfg(feature = "alloc")]
        impl<F: super::HasCoefficients, $($generics)*> super::HasCoefficients for $wrapper where Self: Traverse {
            type Kept = F::Kept;

            fn coefficients_mut(&mut self) -> &mut [F::Kept] {
                self.f.coefficients_mut()
            }
        }

        #[cfg(feature = "alloc")]
        impl<F: super::tiled::trace::HasTrace, $($generics)*> super::tiled::trace::HasTrace for $wrapper where Self: Traverse {
            type Recorded = F::Recorded;

            fn trace(&self) -> &super::tiled::trace::Trace<F::Recorded> {
                self.f.trace()
            }

            fn trace_mut(&mut self) -> &mut super::tiled::trace::Trace<F::Recorded> {
                self.f.trace_mut()
            }
        }
    };
}

/// The items of `Traverse` for a form that runs its own programs.
macro_rules! own_executor {
    () => {
        type Executor = Self;

        #[inline(always)]
        fn executor(&mut self) -> &mut Self {
            self
        }
    };
}

/// Methods that the inner form answers as they are.
macro_rules! passed_on {
    ($($name:ident),*) => {
        fn threads(&self) -> super::threads::Threads {
            self.f.threads()
        }

        fn partition(&mut self) -> Option<&mut dyn super::Partition> {
            self.f.partition()
        }

        #[cfg(feature = "alloc")]
        fn memory(&mut self, each: &mut dyn FnMut(super::memory::Piece<'_, RealOf<F>>)) {
            self.f.memory(each);
        }

        fn record(&mut self, t: RealOf<F>, x: &F::Argument) {
            self.f.record(t, x);
        }

        $(passed_on!(@$name);)*
    };
    (@check) => {
        fn check(&mut self, x: &F::Argument, registers: Fallible<F>) -> Fallible<F> {
            self.f.check(x, registers)
        }
    };
    (@radius) => {
        fn radius(&mut self, t: RealOf<F>, x: &F::Argument) -> f64 {
            self.f.radius(t, x)
        }
    };
    (@waves) => {
        fn follow(&mut self, ahead: Option<RealOf<F>>) {
            self.f.follow(ahead);
        }

        fn predict_wave_speed(&mut self, step: Interval<RealOf<F>>, x: &mut F::Argument, spare: [Option<&mut F::Argument>; 2]) -> Fallible<F, f64> {
            self.f.predict_wave_speed(step, x, spare)
        }
    };
}

/// The items of `Execute` for a form that sweeps, and asks the inner one for one evaluation at a time.
macro_rules! sweeping {
    () => {
        fn reserve(&mut self, _: &crate::program::DynProgram) -> Fallible<F> {
            self.f
                .executor()
                .reserve(&crate::program::Derivative::erased(crate::program::Chosen::NONE))
        }

        #[cfg(feature = "alloc")]
        fn survey(
            &mut self,
            _: Option<super::Surveyed<'_>>,
            t: RealOf<F>,
            x: &mut F::Argument,
        ) -> Option<super::Survey> {
            self.f
                .executor()
                .survey(None, t, x)
                .map(|survey| super::Survey { wrapped: true, ..survey })
        }
    };
}
