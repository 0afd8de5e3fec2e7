//! What a form around another passes on to it. The inner one is `F`, in the field `f`.

/// The traits that it passes on whole.
macro_rules! wrapper {
    ([$($generics:tt)*] $wrapper:ty) => {
        impl<F, $($generics)*> crate::sealed::Sealed for $wrapper {}

        impl<F: super::Agree, $($generics)*> super::Agree for $wrapper {
            const ABANDON: Option<fn()> = F::ABANDON;

            fn most(&mut self, values: &mut [u64]) {
                self.f.most(values);
            }

            #[cfg(feature = "output")]
            fn sum(&mut self, terms: &mut [i64]) -> bool {
                self.f.sum(terms)
            }

            fn root_mean(&mut self, squares: &mut super::exact::Exact, count: usize) -> f32 {
                self.f.root_mean(squares, count)
            }

            fn place(&self, k: usize) -> usize {
                self.f.place(k)
            }
        }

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

/// The items of `Traverse` that have nothing to do with how a step is made.
macro_rules! passed_on {
    () => {
        const PARTS: Option<usize> = F::PARTS;

        fn threads(&self) -> super::threads::Threads {
            self.f.threads()
        }

        fn share(&mut self, outcome: Fallible<F>) -> Fallible<F> {
            self.f.share(outcome)
        }

        fn records(&self) -> bool {
            self.f.records()
        }

        fn record(&mut self, t: RealOf<F>, x: &F::Argument) {
            self.f.record(t, x);
        }

        #[cfg(feature = "output")]
        fn sections(&self) -> Option<(&'static [usize], alloc::vec::Vec<super::section::Section>)> {
            self.f.sections()
        }

        #[cfg(feature = "output")]
        fn traces(&mut self, each: &mut dyn FnMut(&mut dyn super::tiled::trace::Stored)) {
            self.f.traces(each);
        }

        #[cfg(feature = "output")]
        fn solutions(&mut self, each: &mut dyn FnMut(&mut dyn super::section::Solved)) {
            self.f.solutions(each);
        }
    };
}

/// Those of the wave speed.
macro_rules! waves_passed_on {
    () => {
        const WAVES: bool = F::WAVES;

        fn speeds(&self) -> super::Speeds {
            self.f.speeds()
        }

        fn follow(&mut self, ahead: Option<RealOf<F>>) {
            self.f.follow(ahead);
        }

        fn foresee(
            &mut self,
            step: Interval<RealOf<F>>,
            x: &mut F::Argument,
            spare: [Option<&mut F::Argument>; 2],
        ) -> Fallible<F, f64> {
            self.f.foresee(step, x, spare)
        }
    };
}

/// Those of a form that sweeps, and asks the inner one for one evaluation at a time.
macro_rules! sweeping {
    () => {
        const RADIUS: bool = F::RADIUS;

        fn radius(&mut self, t: RealOf<F>, x: &F::Argument) -> f64 {
            self.f.radius(t, x)
        }

        fn prepare(&mut self, _: &DynProgram, x: &F::Argument, asked: bool) {
            self.f.prepare(
                &crate::program::Derivative::erased(crate::program::Chosen::NONE),
                x,
                asked,
            );
        }

        #[cfg(feature = "alloc")]
        fn survey(
            &mut self,
            _: Option<super::Surveyed<'_>>,
            t: RealOf<F>,
            x: &mut F::Argument,
        ) -> Option<super::Survey> {
            self.f.survey(None, t, x)
        }
    };
}
