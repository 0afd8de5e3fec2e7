// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Classical RK4: butcher scheme of order 4, 4 evaluations a step, 3 registers.
///
/// Source: W. Kutta (1901), Z. Math. Phys. 46, 435-453
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rk4;
impl __dsplit::Scheme for Rk4 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1/2 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Exact(0.5), Exact(0.0), 0)));
        // Stage 2: R2 = R0 + 1/2 h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(2, Some(0), &[]), F(Exact(0.5), Exact(0.5), 1)));
        // R0 = (R0 - R1)
        r.combine(&Sum(0, None, &[Difference(Exact(1.0), 0, 1)]));
        // Stage 3: R1 = R1 + R0 + h f(t + 1/2 h, R2)
        r.stage(&Stage(Sum(1, Some(1), &[Scaled(Exact(1.0), 0)]), F(Exact(1.0), Exact(0.5), 2)));
        // Stage 4: R0 = R1 - 1/3 R0 + 2/3 (R2 - R1) + 1/6 h f(t + h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Scaled(Real(-0.3333333333333333, -1.850371707708594e-17, -1.0271626370065257e-33), 0), Difference(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 2, 1)]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(1.0), 1)));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R2 = R0 + 1/2 R1
        r.combine(&Sum(2, Some(0), &[Scaled(Exact(0.5), 1)]));
        // Stage 2: R3 = h f(t + 1/2 h, R2)
        r.stage(&Stage(Sum(3, None, &[]), F(Exact(1.0), Exact(0.5), 2)));
        // R1 = R1 + 2 R3
        r.combine(&Sum(1, None, &[Scaled(Exact(1.0), 1), Scaled(Exact(2.0), 3)]));
        // R3 = R0 + 1/2 R3
        r.combine(&Sum(3, Some(0), &[Scaled(Exact(0.5), 3)]));
        // Stage 3: R2 = h f(t + 1/2 h, R3)
        r.stage(&Stage(Sum(2, None, &[]), F(Exact(1.0), Exact(0.5), 3)));
        // R0 = (R0 - R3) + 1/3 R2
        r.combine(&Sum(0, None, &[Difference(Exact(1.0), 0, 3), Scaled(Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 2)]));
        // R2 = R3 + 2/3 R2 + R0
        r.combine(&Sum(2, Some(3), &[Scaled(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 2), Scaled(Exact(1.0), 0)]));
        // Stage 4: R0 = R3 + R0 + 1/6 R1 + 1/6 h f(t + h, R2)
        r.stage(&Stage(Sum(0, Some(3), &[Scaled(Exact(1.0), 0), Scaled(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 1)]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(1.0), 2)));
    }

    __dsplit::with_gradients! {
        // Carries the adjoint in R1 from t + h back to t, where the state is R0. It stores its stages, in 6 registers.
        #[inline(always)]
        fn reverse_step(r: &mut impl __dsplit::Registers) {
            use __dsplit::operations::*;
            // R2 = R0 + 1/2 h f(t, R0)
            r.stage(&Stage(Sum(2, Some(0), &[]), F(Exact(0.5), Exact(0.0), 0)));
            // R3 = R0 + 1/2 h f(t + 1/2 h, R2)
            r.stage(&Stage(Sum(3, Some(0), &[]), F(Exact(0.5), Exact(0.5), 2)));
            // R4 = (R0 - R2)
            r.combine(&Sum(4, None, &[Difference(Exact(1.0), 0, 2)]));
            // R4 = R2 + R4 + h f(t + 1/2 h, R3)
            r.stage(&Stage(Sum(4, Some(2), &[Scaled(Exact(1.0), 4)]), F(Exact(1.0), Exact(0.5), 3)));
            // R5 = R1 + 1/2 h f'(t + h, R4)^T R1
            r.transposed(&Stage(Sum(5, Some(1), &[]), F(Exact(0.5), Exact(1.0), 1)), 4, &Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33));
            // R4 = R1 + 1/2 h f'(t + 1/2 h, R3)^T R5
            r.transposed(&Stage(Sum(4, Some(1), &[]), F(Exact(0.5), Exact(0.5), 5)), 3, &Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33));
            // R3 = R1 + h f'(t + 1/2 h, R2)^T R4
            r.transposed(&Stage(Sum(3, Some(1), &[]), F(Exact(1.0), Exact(0.5), 4)), 2, &Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33));
            // R1 = R3 - 1/3 (R1 - R3) + 1/3 (R5 - R3) + 2/3 (R4 - R3) + 1/6 h f'(t, R0)^T R3
            r.transposed(&Stage(Sum(1, Some(3), &[Difference(Real(-0.3333333333333333, -1.850371707708594e-17, -1.0271626370065257e-33), 1, 3), Difference(Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 5, 3), Difference(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 4, 3)]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.0), 3)), 0, &Exact(1.0));
        }
    }

    type StepSizes = __dsplit::Sizes<2, 3>;
    type TrialSizes = __dsplit::Sizes<2, 3>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "Rk4",
            title: "Classical RK4",
            order: 4,
            stage_times: [0.0, 1.0],
            complex: false,
            fingerprint: 0xa7403e2592348ede,
            step: [
                Footprint { registers: 3, evaluations: 4, errors: &[], opening: None, kept: None },
                Footprint { registers: 4, evaluations: 4, errors: &[], opening: None, kept: None },
            ],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
