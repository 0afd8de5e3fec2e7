// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// SSP(4,3) with a second-order estimate: shu-osher scheme of order 3, 4 evaluations a step, 3 registers.
///
/// Source: J. F. B. M. Kraaijevanger (1991), BIT 31, 482-528; embedded weights: S. Conde, I. Fekete, J. N. Shadid, arXiv:1806.08693
///
/// Note: The digits are those in SciML/OrdinaryDiffEq.jl.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Kraaijevanger3;
impl __dsplit::Scheme for Kraaijevanger3 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1/2 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Exact(0.5), Exact(0.0), 0)));
        // Stage 2: R2 = R1 + 1/2 h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[]), F(Exact(0.5), Exact(0.5), 1)));
        // Stage 3: R1 = R2 + 2/3 (R0 - R2) + 1/6 h f(t + h, R2)
        r.stage(&Stage(Sum(1, Some(2), &[Difference(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 0, 2)]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(1.0), 2)));
        // Stage 4: R0 = R1 + 1/2 h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[]), F(Exact(0.5), Exact(0.5), 1)));
    }

    // Steps from R2 to R0, and estimates the error in R1.
    #[inline(always)]
    fn trial(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R0 = f(t, R2)
        r.stage(&Stage(Sum(0, None, &[]), Bare(Exact(0.0), 2)));
        // R0 = R2 + 1/2 h R0
        r.combine(&Sum(0, Some(2), &[Kept(Exact(0.5), 0)]));
        // Stage 2: R1 = R0 + 1/2 h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Exact(0.5), Exact(0.5), 0)));
        // Stage 3: R0 = R1 + 2/3 (R2 - R1) + 1/6 h f(t + h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 2, 1)]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(1.0), 1)));
        // Stage 4: R1 = 1/2 (R2 - R0) + 1/4 h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(1, None, &[Difference(Exact(0.5), 2, 0)]), F(Exact(0.25), Exact(0.5), 0)));
        // R0 = R2 + 2 (R0 - R2) + 2 R1
        r.combine(&Sum(0, Some(2), &[Difference(Exact(2.0), 0, 2), Scaled(Exact(2.0), 1)]));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_trial(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R0 = f(t, R3)
        r.stage(&Stage(Sum(0, None, &[]), Bare(Exact(0.0), 3)));
        // R0 = h R0
        r.combine(&Sum(0, None, &[Kept(Exact(1.0), 0)]));
        // R1 = R3 + 1/2 R0
        r.combine(&Sum(1, Some(3), &[Scaled(Exact(0.5), 0)]));
        // Stage 2: R2 = h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(2, None, &[]), F(Exact(1.0), Exact(0.5), 1)));
        // R0 = R0 + R2
        r.combine(&Sum(0, None, &[Scaled(Exact(1.0), 0), Scaled(Exact(1.0), 2)]));
        // R2 = R1 + 1/2 R2
        r.combine(&Sum(2, Some(1), &[Scaled(Exact(0.5), 2)]));
        // Stage 3: R1 = h f(t + h, R2)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(1.0), 2)));
        // R0 = R0 + R1
        r.combine(&Sum(0, None, &[Scaled(Exact(1.0), 0), Scaled(Exact(1.0), 1)]));
        // R1 = R2 + 1/6 R1 + 2/3 (R3 - R2)
        r.combine(&Sum(1, Some(2), &[Scaled(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 1), Difference(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 3, 2)]));
        // Stage 4: R2 = -1/12 R0 + 1/4 h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(2, None, &[Scaled(Real(-0.08333333333333333, -4.625929269271485e-18, -2.5679065925163143e-34), 0)]), F(Exact(0.25), Exact(0.5), 1)));
        // R0 = R1 + 1/6 R0 + 2 R2
        r.combine(&Sum(0, Some(1), &[Scaled(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 0), Scaled(Exact(2.0), 2)]));
    }

    __dsplit::with_gradients! {
        // Carries the adjoint in R1 from t + h back to t, where the state is R0. It stores its stages, in 6 registers.
        #[inline(always)]
        fn reverse_step(r: &mut impl __dsplit::Registers) {
            use __dsplit::operations::*;
            // R2 = R0 + 1/2 h f(t, R0)
            r.stage(&Stage(Sum(2, Some(0), &[]), F(Exact(0.5), Exact(0.0), 0)));
            // R3 = R2 + 1/2 h f(t + 1/2 h, R2)
            r.stage(&Stage(Sum(3, Some(2), &[]), F(Exact(0.5), Exact(0.5), 2)));
            // R4 = R3 + 2/3 (R0 - R3) + 1/6 h f(t + h, R3)
            r.stage(&Stage(Sum(4, Some(3), &[Difference(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 0, 3)]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(1.0), 3)));
            // R5 = R1 + 1/2 h f'(t + 1/2 h, R4)^T R1
            r.transposed(&Stage(Sum(5, Some(1), &[]), F(Exact(0.5), Exact(0.5), 1)), 4, &Exact(1.0));
            // R1 = R5 + 1/2 h f'(t + h, R3)^T R5
            r.transposed(&Stage(Sum(1, Some(5), &[]), F(Exact(0.5), Exact(1.0), 5)), 3, &Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33));
            // R3 = R1 + 1/2 h f'(t + 1/2 h, R2)^T R1
            r.transposed(&Stage(Sum(3, Some(1), &[]), F(Exact(0.5), Exact(0.5), 1)), 2, &Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33));
            // R5 = R3 + 2/3 (R5 - R3) + 1/6 h f'(t, R0)^T R3
            r.transposed(&Stage(Sum(5, Some(3), &[Difference(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 5, 3)]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.0), 3)), 0, &Exact(1.0));
            // R1 = R5
            r.combine(&Sum(1, Some(5), &[]));
        }
    }

    type StepSizes = __dsplit::Sizes<2, 2>;
    type TrialSizes = __dsplit::Sizes<2, 2>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "Kraaijevanger3",
            title: "SSP(4,3) with a second-order estimate",
            order: 3,
            stage_times: [0.0, 1.0],
            complex: false,
            fingerprint: 0x4d0c176202086ef9,
            step: [Footprint { registers: 3, evaluations: 4, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: Some(Estimate {
                order: 2,
                guard_order: 2,
                gains: Some([0.55, -0.27, 0.05]),
                lifts: false,
                trial: Some([
                    Footprint { registers: 3, evaluations: 4, errors: &[1], opening: Some([0, 2]), kept: None },
                    Footprint { registers: 4, evaluations: 4, errors: &[2], opening: Some([0, 3]), kept: None },
                ]),
            }),
            flows: None,
            reversal: None,
        }
    };
}
impl __dsplit::Adaptive for Kraaijevanger3 {}
