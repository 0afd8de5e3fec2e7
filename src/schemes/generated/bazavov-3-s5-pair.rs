// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Bazavov (5,3) no. 4, a 3(2) pair: williamson scheme of order 3, 5 evaluations a step, 2 registers.
///
/// Source: A. Bazavov (2025), arXiv:2506.07359, Table 10; BIT Numer. Math. 66 (2026), article 38
///
/// Note: The embedded result is the argument of the last stage. The digits are those in jcosborn/qex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bazavov3S5Pair;
impl __dsplit::Scheme for Bazavov3S5Pair {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1/4 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Exact(0.25), Exact(0.0), 0)));
        // Stage 2: R0 = R1 + 5/3 (R0 - R1) + 2/3 h f(t + 1/4 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(1.6666666666666667, -7.401486830834377e-17, -4.108650548026103e-33), 0, 1)]), F(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), Exact(0.25), 1)));
        // Stage 3: R1 = R1 + 1/2 h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Exact(0.5), Exact(0.5), 0)));
        // Stage 4: R0 = R1 + 3/5 (R0 - R1) + 2/5 h f(t + 3/4 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), 0, 1)]), F(Real(0.4, -2.2204460492503132e-17, 1.232595164407831e-33), Exact(0.75), 1)));
        // Stage 5: R1 = R0 + 4/9 (R1 - R0) + 1/9 h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Difference(Real(0.4444444444444444, 2.4671622769447922e-17, 1.3695501826753676e-33), 1, 0)]), F(Real(0.1111111111111111, 6.1679056923619804e-18, 3.423875456688419e-34), Exact(1.0), 0)));
        // R0 = R1
        r.combine(&Sum(0, Some(1), &[]));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R0 = R0 + 1/4 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Exact(0.25), 1)]));
        // Stage 2: R1 = -5/8 R1 + h f(t + 1/4 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Exact(-0.625), 1)]), F(Exact(1.0), Exact(0.25), 0)));
        // R0 = R0 + 2/3 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 1)]));
        // Stage 3: R1 = -4/3 R1 + h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.3333333333333333, -7.401486830834377e-17, -4.108650548026103e-33), 1)]), F(Exact(1.0), Exact(0.5), 0)));
        // R0 = R0 + 1/2 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Exact(0.5), 1)]));
        // Stage 4: R1 = -3/4 R1 + h f(t + 3/4 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Exact(-0.75), 1)]), F(Exact(1.0), Exact(0.75), 0)));
        // R0 = R0 + 2/5 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.4, -2.2204460492503132e-17, 1.232595164407831e-33), 1)]));
        // Stage 5: R1 = -8/5 R1 + h f(t + h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.6, 8.881784197001253e-17, -4.930380657631324e-33), 1)]), F(Exact(1.0), Exact(1.0), 0)));
        // R0 = R0 + 1/9 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.1111111111111111, 6.1679056923619804e-18, 3.423875456688419e-34), 1)]));
    }

    // Steps from R2 to R0, and estimates the error in R1.
    #[inline(always)]
    fn trial(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = f(t, R2)
        r.stage(&Stage(Sum(1, None, &[]), Bare(Exact(0.0), 2)));
        // R1 = R2 + 1/4 h R1
        r.combine(&Sum(1, Some(2), &[Kept(Exact(0.25), 1)]));
        // Stage 2: R0 = R1 + 5/3 (R2 - R1) + 2/3 h f(t + 1/4 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(1.6666666666666667, -7.401486830834377e-17, -4.108650548026103e-33), 2, 1)]), F(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), Exact(0.25), 1)));
        // Stage 3: R1 = R1 + 1/2 h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Exact(0.5), Exact(0.5), 0)));
        // Stage 4: R0 = R1 + 3/5 (R0 - R1) + 2/5 h f(t + 3/4 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), 0, 1)]), F(Real(0.4, -2.2204460492503132e-17, 1.232595164407831e-33), Exact(0.75), 1)));
        // Stage 5: R1 = 4/9 (R1 - R0) + 1/9 h f(t + h, R0)
        r.stage(&Stage(Sum(1, None, &[Difference(Real(0.4444444444444444, 2.4671622769447922e-17, 1.3695501826753676e-33), 1, 0)]), F(Real(0.1111111111111111, 6.1679056923619804e-18, 3.423875456688419e-34), Exact(1.0), 0)));
        // R0 = R0 + R1
        r.combine(&Sum(0, Some(0), &[Scaled(Exact(1.0), 1)]));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_trial(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = f(t, R2)
        r.stage(&Stage(Sum(1, None, &[]), Bare(Exact(0.0), 2)));
        // R1 = h R1
        r.combine(&Sum(1, None, &[Kept(Exact(1.0), 1)]));
        // R0 = R2 + 1/4 R1
        r.combine(&Sum(0, Some(2), &[Scaled(Exact(0.25), 1)]));
        // Stage 2: R1 = -5/8 R1 + h f(t + 1/4 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Exact(-0.625), 1)]), F(Exact(1.0), Exact(0.25), 0)));
        // R0 = R0 + 2/3 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 1)]));
        // Stage 3: R1 = -4/3 R1 + h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.3333333333333333, -7.401486830834377e-17, -4.108650548026103e-33), 1)]), F(Exact(1.0), Exact(0.5), 0)));
        // R0 = R0 + 1/2 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Exact(0.5), 1)]));
        // Stage 4: R1 = -3/4 R1 + h f(t + 3/4 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Exact(-0.75), 1)]), F(Exact(1.0), Exact(0.75), 0)));
        // R0 = R0 + 2/5 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.4, -2.2204460492503132e-17, 1.232595164407831e-33), 1)]));
        // Stage 5: R1 = -8/45 R1 + 1/9 h f(t + h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-0.17777777777777778, 6.784696261598179e-18, 2.2255190468474723e-34), 1)]), F(Real(0.1111111111111111, 6.1679056923619804e-18, 3.423875456688419e-34), Exact(1.0), 0)));
        // R0 = R0 + R1
        r.combine(&Sum(0, Some(0), &[Scaled(Exact(1.0), 1)]));
    }

    // A step in two registers, up to where it is kept or undone.
    #[inline(always)]
    fn forward(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1/4 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Exact(0.25), Exact(0.0), 0)));
        // Stage 2: R0 = R1 + 5/3 (R0 - R1) + 2/3 h f(t + 1/4 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(1.6666666666666667, -7.401486830834377e-17, -4.108650548026103e-33), 0, 1)]), F(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), Exact(0.25), 1)));
        // Stage 3: R1 = R0 + (R1 - R0) + 1/2 h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Difference(Exact(1.0), 1, 0)]), F(Exact(0.5), Exact(0.5), 0)));
        // Stage 4: R0 = R1 + 3/5 (R0 - R1) + 2/5 h f(t + 3/4 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), 0, 1)]), F(Real(0.4, -2.2204460492503132e-17, 1.232595164407831e-33), Exact(0.75), 1)));
        // Stage 5: R1 = R0 + 4/9 (R1 - R0) + 1/9 h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Difference(Real(0.4444444444444444, 2.4671622769447922e-17, 1.3695501826753676e-33), 1, 0)]), F(Real(0.1111111111111111, 6.1679056923619804e-18, 3.423875456688419e-34), Exact(1.0), 0)));
    }

    // What undoes that.
    #[inline(always)]
    fn backward(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 9/4 (R1 - R0) - 1/4 h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Difference(Exact(2.25), 1, 0)]), F(Exact(-0.25), Exact(1.0), 0)));
        // Stage 2: R0 = R1 + 5/3 (R0 - R1) - 2/3 h f(t + 3/4 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(1.6666666666666667, -7.401486830834377e-17, -4.108650548026103e-33), 0, 1)]), F(Real(-0.6666666666666666, -3.700743415417188e-17, -2.0543252740130515e-33), Exact(0.75), 1)));
        // Stage 3: R1 = R0 + (R1 - R0) - 1/2 h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Difference(Exact(1.0), 1, 0)]), F(Exact(-0.5), Exact(0.5), 0)));
        // Stage 4: R0 = R1 + 3/5 (R0 - R1) - 2/5 h f(t + 1/4 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), 0, 1)]), F(Real(-0.4, 2.2204460492503132e-17, -1.232595164407831e-33), Exact(0.25), 1)));
        // Stage 5: R1 = R1 - 1/4 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Exact(-0.25), Exact(0.0), 0)));
    }

    __dsplit::with_gradients! {
        // Carries the adjoint in R1 from t + h back to t, where the state is R0. It undoes its stages, in 4 registers.
        #[inline(always)]
        fn reverse_step(r: &mut impl __dsplit::Registers) {
            use __dsplit::operations::*;
            // R2 = R0 + 1/4 h f(t, R0)
            r.stage(&Stage(Sum(2, Some(0), &[]), F(Exact(0.25), Exact(0.0), 0)));
            // R0 = R2 + 5/3 (R0 - R2) + 2/3 h f(t + 1/4 h, R2)
            r.stage(&Stage(Sum(0, Some(2), &[Difference(Real(1.6666666666666667, -7.401486830834377e-17, -4.108650548026103e-33), 0, 2)]), F(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), Exact(0.25), 2)));
            // R2 = R2 + 1/2 h f(t + 1/2 h, R0)
            r.stage(&Stage(Sum(2, Some(2), &[]), F(Exact(0.5), Exact(0.5), 0)));
            // R0 = R2 + 3/5 (R0 - R2) + 2/5 h f(t + 3/4 h, R2)
            r.stage(&Stage(Sum(0, Some(2), &[Difference(Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), 0, 2)]), F(Real(0.4, -2.2204460492503132e-17, 1.232595164407831e-33), Exact(0.75), 2)));
            // R3 = R1 + 1/5 h f'(t + h, R0)^T R1
            r.transposed(&Stage(Sum(3, Some(1), &[]), F(Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), Exact(1.0), 1)), 0, &Real(0.5555555555555556, -2.4671622769447922e-17, -1.3695501826753676e-33));
            // R1 = R3 + 2/3 (R1 - R3) + 1/3 h f'(t + 3/4 h, R2)^T R3
            r.transposed(&Stage(Sum(1, Some(3), &[Difference(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 1, 3)]), F(Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), Exact(0.75), 3)), 2, &Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33));
            // R0 = R2 + 5/3 (R0 - R2) - 2/3 h f(t + 3/4 h, R2)
            r.stage(&Stage(Sum(0, Some(2), &[Difference(Real(1.6666666666666667, -7.401486830834377e-17, -4.108650548026103e-33), 0, 2)]), F(Real(-0.6666666666666666, -3.700743415417188e-17, -2.0543252740130515e-33), Exact(0.75), 2)));
            // R3 = R3 + h f'(t + 1/2 h, R0)^T R1
            r.transposed(&Stage(Sum(3, Some(3), &[]), F(Exact(1.0), Exact(0.5), 1)), 0, &Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33));
            // R2 = R2 - 1/2 h f(t + 1/2 h, R0)
            r.stage(&Stage(Sum(2, Some(2), &[]), F(Exact(-0.5), Exact(0.5), 0)));
            // R1 = R3 + 3/2 (R1 - R3) + 1/2 h f'(t + 1/4 h, R2)^T R3
            r.transposed(&Stage(Sum(1, Some(3), &[Difference(Exact(1.5), 1, 3)]), F(Exact(0.5), Exact(0.25), 3)), 2, &Real(0.4444444444444444, 2.4671622769447922e-17, 1.3695501826753676e-33));
            // R0 = R2 + 3/5 (R0 - R2) - 2/5 h f(t + 1/4 h, R2)
            r.stage(&Stage(Sum(0, Some(2), &[Difference(Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), 0, 2)]), F(Real(-0.4, 2.2204460492503132e-17, -1.232595164407831e-33), Exact(0.25), 2)));
            // R3 = R1 + 5/9 (R3 - R1) + 1/9 h f'(t, R0)^T R1
            r.transposed(&Stage(Sum(3, Some(1), &[Difference(Real(0.5555555555555556, -2.4671622769447922e-17, -1.3695501826753676e-33), 3, 1)]), F(Real(0.1111111111111111, 6.1679056923619804e-18, 3.423875456688419e-34), Exact(0.0), 1)), 0, &Exact(1.0));
            // R1 = R3
            r.combine(&Sum(1, Some(3), &[]));
        }
    }

    type StepSizes = __dsplit::Sizes<1, 1>;
    type TrialSizes = __dsplit::Sizes<1, 2>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "Bazavov3S5Pair",
            title: "Bazavov (5,3) no. 4, a 3(2) pair",
            order: 3,
            stage_times: [0.0, 1.0],
            complex: false,
            fingerprint: 0xa626cadcb398f051,
            step: [Footprint { registers: 2, evaluations: 5, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: Some(Estimate {
                order: 2,
                guard_order: 2,
                gains: None,
                lifts: true,
                trial: Some([Footprint { registers: 3, evaluations: 5, errors: &[1], opening: Some([1, 2]), kept: None }; 2]),
            }),
            flows: None,
            reversal: Some(Reversal { evaluations: 5, travel: 1.9277778, scale: Some(1.0) }),
        }
    };
}
impl __dsplit::Adaptive for Bazavov3S5Pair {}
impl __dsplit::Reversible for Bazavov3S5Pair {}
