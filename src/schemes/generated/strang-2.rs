// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Strang: splitting scheme of order 2, 3 evaluations a step, 2 registers.
///
/// Source: G. Strang (1968), SIAM J. Numer. Anal. 5, 506-517
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Strang2;
impl __dsplit::Scheme for Strang2 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1/2 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Exact(0.5), Exact(0.0), 0)));
        // Stage 2: R0 = R0 + h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(1.0), Exact(0.5), 1)));
        // Stage 3: R1 = R1 + 1/2 h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Exact(0.5), Exact(1.0), 0)));
        // R0 = R0 + 1/2 (R1 - R0)
        r.combine(&Sum(0, Some(0), &[Difference(Exact(0.5), 1, 0)]));
    }

    // Steps R0, and estimates the error in R1.
    #[inline(always)]
    fn trial(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        Self::forward(r);
        // R1 = (R0 - R1)
        r.combine(&Sum(1, None, &[Difference(Exact(1.0), 0, 1)]));
        // R0 = R0 - 1/2 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Exact(-0.5), 1)]));
    }

    // Steps R0, and estimates the error from its stages in R2.
    #[inline(always)]
    fn guarded_trial(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        Self::guarded_forward(r);
        // R0 = R0 + 1/2 (R1 - R0)
        r.combine(&Sum(0, Some(0), &[Difference(Exact(0.5), 1, 0)]));
    }

    // A step in two registers, up to where it is kept or undone.
    #[inline(always)]
    fn forward(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1/2 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Exact(0.5), Exact(0.0), 0)));
        // Stage 2: R0 = R0 + h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(1.0), Exact(0.5), 1)));
        // Stage 3: R1 = R1 + 1/2 h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Exact(0.5), Exact(1.0), 0)));
    }

    // What undoes that.
    #[inline(always)]
    fn backward(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R1 - 1/2 h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Exact(-0.5), Exact(1.0), 0)));
        // Stage 2: R0 = R0 - h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(-1.0), Exact(0.5), 1)));
        // Stage 3: R1 = R1 - 1/2 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Exact(-0.5), Exact(0.0), 0)));
    }

    // The same as `forward`, with the estimate from its stages in R2.
    #[inline(always)]
    fn guarded_forward(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // R2 = R0
        r.combine(&Sum(2, None, &[Scaled(Exact(1.0), 0)]));
        // Stage 1: R1 = R0 + 1/2 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Exact(0.5), Exact(0.0), 0)));
        // R2 = R2 - 2 R1
        r.combine(&Sum(2, Some(2), &[Scaled(Exact(-2.0), 1)]));
        // Stage 2: R0 = R0 + h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(1.0), Exact(0.5), 1)));
        // R2 = R2 + 1/2 R0
        r.combine(&Sum(2, Some(2), &[Scaled(Exact(0.5), 0)]));
        // Stage 3: R1 = R1 + 1/2 h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Exact(0.5), Exact(1.0), 0)));
        // R2 = R2 + 1/2 R1
        r.combine(&Sum(2, Some(2), &[Scaled(Exact(0.5), 1)]));
    }

    __dsplit::with_gradients! {
        // Carries the adjoint in R1 from t + h back to t, where the state is R0. It undoes its stages, in 4 registers.
        #[inline(always)]
        fn reverse_step(r: &mut impl __dsplit::Registers) {
            use __dsplit::operations::*;
            // R2 = R0 + 1/2 h f(t, R0)
            r.stage(&Stage(Sum(2, Some(0), &[]), F(Exact(0.5), Exact(0.0), 0)));
            // R0 = R0 + h f(t + 1/2 h, R2)
            r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(1.0), Exact(0.5), 2)));
            // R3 = R1 + 1/2 h f'(t + h, R0)^T R1
            r.transposed(&Stage(Sum(3, Some(1), &[]), F(Exact(0.5), Exact(1.0), 1)), 0, &Exact(0.5));
            // R1 = R1 + h f'(t + 1/2 h, R2)^T R3
            r.transposed(&Stage(Sum(1, Some(1), &[]), F(Exact(1.0), Exact(0.5), 3)), 2, &Exact(0.5));
            // R0 = R0 - h f(t + 1/2 h, R2)
            r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(-1.0), Exact(0.5), 2)));
            // R3 = R1 + 1/2 (R3 - R1) + 1/4 h f'(t, R0)^T R1
            r.transposed(&Stage(Sum(3, Some(1), &[Difference(Exact(0.5), 3, 1)]), F(Exact(0.25), Exact(0.0), 1)), 0, &Exact(1.0));
            // R1 = R3
            r.combine(&Sum(1, Some(3), &[]));
        }
    }

    type StepSizes = __dsplit::Sizes<1, 1>;
    type TrialSizes = __dsplit::Sizes<1, 2>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "Strang2",
            title: "Strang",
            order: 2,
            stage_times: [0.0, 1.0],
            complex: false,
            fingerprint: 0x9ed00f976b748003,
            step: [Footprint { registers: 2, evaluations: 3, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: Some(Estimate {
                order: 2,
                guard_order: 1,
                gains: None,
                lifts: true,
                trial: None,
            }),
            flows: Some(Flows {
                order: 2,
                starts_with_a: true,
                joined: Some(Exact(1.0)),
            }),
            reversal: Some(Reversal { evaluations: 3, travel: 2.0, scale: None }),
        }
    };
}
impl __dsplit::Adaptive for Strang2 {}
impl __dsplit::Reversible for Strang2 {}
impl __dsplit::Splitting for Strang2 {}
