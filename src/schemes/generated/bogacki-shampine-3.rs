// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Bogacki-Shampine 3(2): butcher scheme of order 3, 3 evaluations a step, 3 registers.
///
/// Source: P. Bogacki, L. F. Shampine (1989), Appl. Math. Lett. 2, 321-325
///
/// Note: The digits are those in SciML/OrdinaryDiffEq.jl.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BogackiShampine3;
impl __dsplit::Scheme for BogackiShampine3 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1/2 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Exact(0.5), Exact(0.0), 0)));
        // Stage 2: R2 = R0 + 3/4 h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(2, Some(0), &[]), F(Exact(0.75), Exact(0.5), 1)));
        // Stage 3: R0 = R2 + 1/9 (R0 - R2) + 4/9 (R1 - R2) + 4/9 h f(t + 3/4 h, R2)
        r.stage(&Stage(Sum(0, Some(2), &[Difference(Real(0.1111111111111111, 6.1679056923619804e-18, 3.423875456688419e-34), 0, 2), Difference(Real(0.4444444444444444, 2.4671622769447922e-17, 1.3695501826753676e-33), 1, 2)]), F(Real(0.4444444444444444, 2.4671622769447922e-17, 1.3695501826753676e-33), Exact(0.75), 2)));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R2 = R0 + 1/2 R1
        r.combine(&Sum(2, Some(0), &[Scaled(Exact(0.5), 1)]));
        // R1 = R0 + 2/5 R1
        r.combine(&Sum(1, Some(0), &[Scaled(Real(0.4, -2.2204460492503132e-17, 1.232595164407831e-33), 1)]));
        // Stage 2: R0 = R0 + 3/4 h f(t + 1/2 h, R2)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(0.75), Exact(0.5), 2)));
        // R0 = (R0 - R2) + 5/4 (R1 - R2)
        r.combine(&Sum(0, None, &[Difference(Exact(1.0), 0, 2), Difference(Exact(1.25), 1, 2)]));
        // R1 = R2 - 5/4 (R1 - R2) + R0
        r.combine(&Sum(1, Some(2), &[Difference(Exact(-1.25), 1, 2), Scaled(Exact(1.0), 0)]));
        // Stage 3: R0 = R2 + 4/9 R0 + 4/9 h f(t + 3/4 h, R1)
        r.stage(&Stage(Sum(0, Some(2), &[Scaled(Real(0.4444444444444444, 2.4671622769447922e-17, 1.3695501826753676e-33), 0)]), F(Real(0.4444444444444444, 2.4671622769447922e-17, 1.3695501826753676e-33), Exact(0.75), 1)));
    }

    // Steps from R3 to R0, and estimates the error in R1.
    #[inline(always)]
    fn trial(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R2 = f(t, R3)
        r.stage(&Stage(Sum(2, None, &[]), Bare(Exact(0.0), 3)));
        // R1 = R3 + 1/2 h R2
        r.combine(&Sum(1, Some(3), &[Kept(Exact(0.5), 2)]));
        // Stage 2: R2 = R3 + 3/4 h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(2, Some(3), &[]), F(Exact(0.75), Exact(0.5), 1)));
        // Stage 3: R0 = R2 + 1/9 (R3 - R2) + 4/9 (R1 - R2) + 4/9 h f(t + 3/4 h, R2)
        r.stage(&Stage(Sum(0, Some(2), &[Difference(Real(0.1111111111111111, 6.1679056923619804e-18, 3.423875456688419e-34), 3, 2), Difference(Real(0.4444444444444444, 2.4671622769447922e-17, 1.3695501826753676e-33), 1, 2)]), F(Real(0.4444444444444444, 2.4671622769447922e-17, 1.3695501826753676e-33), Exact(0.75), 2)));
        // Stage 4: R2 = f(t + h, R0)
        r.stage(&Stage(Sum(2, None, &[]), Bare(Exact(1.0), 0)));
        // R1 = -1/4 (R1 - R0) - 1/8 h R2
        r.combine(&Sum(1, None, &[Difference(Exact(-0.25), 1, 0), Kept(Exact(-0.125), 2)]));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_trial(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = f(t, R3)
        r.stage(&Stage(Sum(1, None, &[]), Bare(Exact(0.0), 3)));
        // R0 = h R1
        r.combine(&Sum(0, None, &[Kept(Exact(1.0), 1)]));
        // R1 = R3 + 1/2 R0
        r.combine(&Sum(1, Some(3), &[Scaled(Exact(0.5), 0)]));
        // Stage 2: R2 = h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(2, None, &[]), F(Exact(1.0), Exact(0.5), 1)));
        // R1 = R3 + 3/4 R2
        r.combine(&Sum(1, Some(3), &[Scaled(Exact(0.75), 2)]));
        // Stage 3: R2 = 3/4 R2 + h f(t + 3/4 h, R1)
        r.stage(&Stage(Sum(2, None, &[Scaled(Exact(0.75), 2)]), F(Exact(1.0), Exact(0.75), 1)));
        // R2 = R2 - 5/8 R0
        r.combine(&Sum(2, None, &[Scaled(Exact(1.0), 2), Scaled(Exact(-0.625), 0)]));
        // R0 = R3 + 1/2 R0 + 4/9 R2
        r.combine(&Sum(0, Some(3), &[Scaled(Exact(0.5), 0), Scaled(Real(0.4444444444444444, 2.4671622769447922e-17, 1.3695501826753676e-33), 2)]));
        // Stage 4: R1 = f(t + h, R0)
        r.stage(&Stage(Sum(1, None, &[]), Bare(Exact(1.0), 0)));
        // R2 = 1/9 R2 - 1/8 h R1
        r.combine(&Sum(2, None, &[Scaled(Real(0.1111111111111111, 6.1679056923619804e-18, 3.423875456688419e-34), 2), Kept(Exact(-0.125), 1)]));
    }

    __dsplit::with_gradients! {
        // Carries the adjoint in R1 from t + h back to t, where the state is R0. It stores its stages, in 5 registers.
        #[inline(always)]
        fn reverse_step(r: &mut impl __dsplit::Registers) {
            use __dsplit::operations::*;
            // R2 = R0 + 1/2 h f(t, R0)
            r.stage(&Stage(Sum(2, Some(0), &[]), F(Exact(0.5), Exact(0.0), 0)));
            // R3 = R0 + 3/4 h f(t + 1/2 h, R2)
            r.stage(&Stage(Sum(3, Some(0), &[]), F(Exact(0.75), Exact(0.5), 2)));
            // R4 = R1 + h f'(t + 3/4 h, R3)^T R1
            r.transposed(&Stage(Sum(4, Some(1), &[]), F(Exact(1.0), Exact(0.75), 1)), 3, &Real(0.4444444444444444, 2.4671622769447922e-17, 1.3695501826753676e-33));
            // R3 = R1 + 3/4 h f'(t + 1/2 h, R2)^T R4
            r.transposed(&Stage(Sum(3, Some(1), &[]), F(Exact(0.75), Exact(0.5), 4)), 2, &Real(0.4444444444444444, 2.4671622769447922e-17, 1.3695501826753676e-33));
            // R1 = R3 + 1/9 (R1 - R3) + 4/9 (R4 - R3) + 2/9 h f'(t, R0)^T R3
            r.transposed(&Stage(Sum(1, Some(3), &[Difference(Real(0.1111111111111111, 6.1679056923619804e-18, 3.423875456688419e-34), 1, 3), Difference(Real(0.4444444444444444, 2.4671622769447922e-17, 1.3695501826753676e-33), 4, 3)]), F(Real(0.2222222222222222, 1.2335811384723961e-17, 6.847750913376838e-34), Exact(0.0), 3)), 0, &Exact(1.0));
        }
    }

    type StepSizes = __dsplit::Sizes<2, 2>;
    type TrialSizes = __dsplit::Sizes<2, 2>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "BogackiShampine3",
            title: "Bogacki-Shampine 3(2)",
            order: 3,
            stage_times: [0.0, 1.0],
            complex: false,
            fingerprint: 0x22ec7da2fdc6b758,
            step: [Footprint { registers: 3, evaluations: 3, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: Some(Estimate {
                order: 2,
                guard_order: 2,
                gains: Some([0.6, -0.2, 0.0]),
                lifts: false,
                trial: Some([
                    Footprint { registers: 4, evaluations: 4, errors: &[1], opening: Some([2, 3]), kept: Some(2) },
                    Footprint { registers: 4, evaluations: 4, errors: &[2], opening: Some([1, 3]), kept: Some(1) },
                ]),
            }),
            flows: None,
            reversal: None,
        }
    };
}
impl __dsplit::Adaptive for BogackiShampine3 {}
