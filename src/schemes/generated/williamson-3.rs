// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Williamson (3,3): williamson scheme of order 3, 3 evaluations a step, 2 registers.
///
/// Source: J. H. Williamson (1980), J. Comput. Phys. 35, 48-56
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Williamson3;
impl __dsplit::Scheme for Williamson3 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1/3 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), Exact(0.0), 0)));
        // Stage 2: R0 = R1 + 25/16 (R0 - R1) + 15/16 h f(t + 1/3 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Exact(1.5625), 0, 1)]), F(Exact(0.9375), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 1)));
        // Stage 3: R1 = R0 + 17/25 (R1 - R0) + 8/15 h f(t + 3/4 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Difference(Real(0.68, -4.884981308350689e-17, 2.465190328815662e-34), 1, 0)]), F(Real(0.5333333333333333, 7.401486830834377e-18, 1.0271626370065258e-34), Exact(0.75), 0)));
        // R0 = R1
        r.combine(&Sum(0, Some(1), &[]));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R0 = R0 + 1/3 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 1)]));
        // Stage 2: R1 = -5/9 R1 + h f(t + 1/3 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-0.5555555555555556, 2.4671622769447922e-17, 1.3695501826753676e-33), 1)]), F(Exact(1.0), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 0)));
        // R0 = R0 + 15/16 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Exact(0.9375), 1)]));
        // Stage 3: R1 = -153/128 R1 + h f(t + 3/4 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Exact(-1.1953125), 1)]), F(Exact(1.0), Exact(0.75), 0)));
        // R0 = R0 + 8/15 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.5333333333333333, 7.401486830834377e-18, 1.0271626370065258e-34), 1)]));
    }

    __dsplit::with_gradients! {
        // Carries the adjoint in R1 from t + h back to t, where the state is R0. It undoes its stages, in 4 registers.
        #[inline(always)]
        fn reverse_step(r: &mut impl __dsplit::Registers) {
            use __dsplit::operations::*;
            // R2 = R0 + 1/3 h f(t, R0)
            r.stage(&Stage(Sum(2, Some(0), &[]), F(Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), Exact(0.0), 0)));
            // R0 = R2 + 25/16 (R0 - R2) + 15/16 h f(t + 1/3 h, R2)
            r.stage(&Stage(Sum(0, Some(2), &[Difference(Exact(1.5625), 0, 2)]), F(Exact(0.9375), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 2)));
            // R3 = R1 + 5/3 h f'(t + 3/4 h, R0)^T R1
            r.transposed(&Stage(Sum(3, Some(1), &[]), F(Real(1.6666666666666667, -7.401486830834377e-17, -4.108650548026103e-33), Exact(0.75), 1)), 0, &Real(0.32, -6.661338147750939e-18, -2.465190328815662e-34));
            // R1 = R3 + 34/25 (R1 - R3) + 3/5 h f'(t + 1/3 h, R2)^T R3
            r.transposed(&Stage(Sum(1, Some(3), &[Difference(Real(1.36, -9.769962616701378e-17, 4.930380657631324e-34), 1, 3)]), F(Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 3)), 2, &Exact(0.5));
            // R0 = R2 + 16/25 (R0 - R2) - 3/5 h f(t + 1/3 h, R2)
            r.stage(&Stage(Sum(0, Some(2), &[Difference(Real(0.64, -1.3322676295501878e-17, -4.930380657631324e-34), 0, 2)]), F(Real(-0.6, -2.2204460492503132e-17, 1.232595164407831e-33), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 2)));
            // R3 = R1 + 1/2 (R3 - R1) + 1/6 h f'(t, R0)^T R1
            r.transposed(&Stage(Sum(3, Some(1), &[Difference(Exact(0.5), 3, 1)]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.0), 1)), 0, &Exact(1.0));
            // R1 = R3
            r.combine(&Sum(1, Some(3), &[]));
        }
    }

    type StepSizes = __dsplit::Sizes<1, 1>;
    type TrialSizes = __dsplit::Sizes<1, 1>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "Williamson3",
            title: "Williamson (3,3)",
            order: 3,
            stage_times: [0.0, 0.75],
            complex: false,
            fingerprint: 0xfd83cb68582dd49a,
            step: [Footprint { registers: 2, evaluations: 3, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
