// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// SSP(3,3): shu-osher scheme of order 3, 3 evaluations a step, 3 registers.
///
/// Source: C.-W. Shu, S. Osher (1988), J. Comput. Phys. 77, 439-471
///
/// Note: The digits are those in ketch/nodepy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ShuOsher3;
impl __dsplit::Scheme for ShuOsher3 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Exact(1.0), Exact(0.0), 0)));
        // Stage 2: R2 = R1 + 3/4 (R0 - R1) + 1/4 h f(t + h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[Difference(Exact(0.75), 0, 1)]), F(Exact(0.25), Exact(1.0), 1)));
        // Stage 3: R0 = R2 + 1/3 (R0 - R2) + 2/3 h f(t + 1/2 h, R2)
        r.stage(&Stage(Sum(0, Some(2), &[Difference(Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 0, 2)]), F(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), Exact(0.5), 2)));
    }

    __dsplit::with_gradients! {
        // Carries the adjoint in R1 from t + h back to t, where the state is R0. It stores its stages, in 5 registers.
        #[inline(always)]
        fn reverse_step(r: &mut impl __dsplit::Registers) {
            use __dsplit::operations::*;
            // R2 = R0 + h f(t, R0)
            r.stage(&Stage(Sum(2, Some(0), &[]), F(Exact(1.0), Exact(0.0), 0)));
            // R3 = R2 + 3/4 (R0 - R2) + 1/4 h f(t + h, R2)
            r.stage(&Stage(Sum(3, Some(2), &[Difference(Exact(0.75), 0, 2)]), F(Exact(0.25), Exact(1.0), 2)));
            // R4 = R1 + h f'(t + 1/2 h, R3)^T R1
            r.transposed(&Stage(Sum(4, Some(1), &[]), F(Exact(1.0), Exact(0.5), 1)), 3, &Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33));
            // R3 = R4 + h f'(t + h, R2)^T R4
            r.transposed(&Stage(Sum(3, Some(4), &[]), F(Exact(1.0), Exact(1.0), 4)), 2, &Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34));
            // R1 = R3 + 1/3 (R1 - R3) + 1/2 (R4 - R3) + 1/6 h f'(t, R0)^T R3
            r.transposed(&Stage(Sum(1, Some(3), &[Difference(Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 1, 3), Difference(Exact(0.5), 4, 3)]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.0), 3)), 0, &Exact(1.0));
        }
    }

    type StepSizes = __dsplit::Sizes<2, 2>;
    type TrialSizes = __dsplit::Sizes<2, 2>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "ShuOsher3",
            title: "SSP(3,3)",
            order: 3,
            stage_times: [0.0, 1.0],
            complex: false,
            fingerprint: 0x9f58467d21075062,
            step: [Footprint { registers: 3, evaluations: 3, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
