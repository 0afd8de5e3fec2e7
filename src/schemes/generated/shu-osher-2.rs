// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// SSP(2,2): shu-osher scheme of order 2, 2 evaluations a step, 2 registers.
///
/// Source: C.-W. Shu, S. Osher (1988), J. Comput. Phys. 77, 439-471
///
/// Note: The digits are those in ketch/nodepy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ShuOsher2;
impl __dsplit::Scheme for ShuOsher2 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Exact(1.0), Exact(0.0), 0)));
        // Stage 2: R0 = R1 + 1/2 (R0 - R1) + 1/2 h f(t + h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Exact(0.5), 0, 1)]), F(Exact(0.5), Exact(1.0), 1)));
    }

    __dsplit::with_gradients! {
        // Carries the adjoint in R1 from t + h back to t, where the state is R0. It stores its stages, in 4 registers.
        #[inline(always)]
        fn reverse_step(r: &mut impl __dsplit::Registers) {
            use __dsplit::operations::*;
            // R2 = R0 + h f(t, R0)
            r.stage(&Stage(Sum(2, Some(0), &[]), F(Exact(1.0), Exact(0.0), 0)));
            // R3 = R1 + h f'(t + h, R2)^T R1
            r.transposed(&Stage(Sum(3, Some(1), &[]), F(Exact(1.0), Exact(1.0), 1)), 2, &Exact(0.5));
            // R1 = R3 + 1/2 (R1 - R3) + 1/2 h f'(t, R0)^T R3
            r.transposed(&Stage(Sum(1, Some(3), &[Difference(Exact(0.5), 1, 3)]), F(Exact(0.5), Exact(0.0), 3)), 0, &Exact(1.0));
        }
    }

    type StepSizes = __dsplit::Sizes<1, 1>;
    type TrialSizes = __dsplit::Sizes<1, 1>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "ShuOsher2",
            title: "SSP(2,2)",
            order: 2,
            stage_times: [0.0, 1.0],
            complex: false,
            fingerprint: 0x15d9ed2d129c1e56,
            step: [Footprint { registers: 2, evaluations: 2, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
