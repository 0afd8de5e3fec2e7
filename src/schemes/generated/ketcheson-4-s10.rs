// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Ketcheson SSP(10,4) with a third-order estimate: shu-osher scheme of order 4, 10 evaluations a step, 3 registers.
///
/// Source: D. I. Ketcheson (2008), SIAM J. Sci. Comput. 30, 2113-2136; embedded weights: S. Conde, I. Fekete, J. N. Shadid, arXiv:1806.08693
///
/// Note: The digits are those in ketch/nodepy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ketcheson4S10;
impl __dsplit::Scheme for Ketcheson4S10 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1/6 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.0), 0)));
        // Stage 2: R2 = R1 + 1/6 h f(t + 1/6 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 1)));
        // Stage 3: R1 = R2 + 1/6 h f(t + 1/3 h, R2)
        r.stage(&Stage(Sum(1, Some(2), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 2)));
        // Stage 4: R2 = R1 + 1/6 h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.5), 1)));
        // Stage 5: R1 = R2 + 3/5 (R0 - R2) + 1/15 h f(t + 2/3 h, R2)
        r.stage(&Stage(Sum(1, Some(2), &[Difference(Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), 0, 2)]), F(Real(0.06666666666666667, 9.251858538542971e-19, 1.2839532962581572e-35), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 2)));
        // Stage 6: R2 = R1 + 1/6 h f(t + 1/3 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 1)));
        // R0 = R1 - 5/4 (R0 - R1)
        r.combine(&Sum(0, Some(1), &[Difference(Exact(-1.25), 0, 1)]));
        // Stage 7: R1 = R2 + 1/6 h f(t + 1/2 h, R2)
        r.stage(&Stage(Sum(1, Some(2), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.5), 2)));
        // Stage 8: R2 = R1 + 1/6 h f(t + 2/3 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 1)));
        // Stage 9: R1 = R2 + 1/6 h f(t + 5/6 h, R2)
        r.stage(&Stage(Sum(1, Some(2), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.8333333333333334, -3.700743415417188e-17, -2.0543252740130515e-33), 2)));
        // Stage 10: R0 = R1 + 2/5 (R0 - R1) + 1/10 h f(t + h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(0.4, -2.2204460492503132e-17, 1.232595164407831e-33), 0, 1)]), F(Real(0.1, -5.551115123125783e-18, 3.0814879110195775e-34), Exact(1.0), 1)));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1/6 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.0), 0)));
        // Stage 2: R2 = R1 + 1/6 h f(t + 1/6 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 1)));
        // Stage 3: R1 = R2 + 1/6 h f(t + 1/3 h, R2)
        r.stage(&Stage(Sum(1, Some(2), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 2)));
        // Stage 4: R2 = R1 + 1/6 h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.5), 1)));
        // Stage 5: R1 = R2 + 1/6 h f(t + 2/3 h, R2)
        r.stage(&Stage(Sum(1, Some(2), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 2)));
        // R2 = R0 + 2/5 (R1 - R0)
        r.combine(&Sum(2, Some(0), &[Difference(Real(0.4, -2.2204460492503132e-17, 1.232595164407831e-33), 1, 0)]));
        // R1 = R0 + 9/10 (R1 - R0)
        r.combine(&Sum(1, Some(0), &[Difference(Real(0.9, -2.2204460492503132e-17, 1.232595164407831e-33), 1, 0)]));
        // Stage 6: R0 = R2 + 1/6 h f(t + 1/3 h, R2)
        r.stage(&Stage(Sum(0, Some(2), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 2)));
        // Stage 7: R2 = R0 + 1/6 h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(2, Some(0), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.5), 0)));
        // Stage 8: R0 = R2 + 1/6 h f(t + 2/3 h, R2)
        r.stage(&Stage(Sum(0, Some(2), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 2)));
        // Stage 9: R2 = R0 + 1/6 h f(t + 5/6 h, R0)
        r.stage(&Stage(Sum(2, Some(0), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.8333333333333334, -3.700743415417188e-17, -2.0543252740130515e-33), 0)));
        // Stage 10: R0 = R2 + 2/5 (R1 - R2) + 1/10 h f(t + h, R2)
        r.stage(&Stage(Sum(0, Some(2), &[Difference(Real(0.4, -2.2204460492503132e-17, 1.232595164407831e-33), 1, 2)]), F(Real(0.1, -5.551115123125783e-18, 3.0814879110195775e-34), Exact(1.0), 2)));
    }

    // Steps from R4 to R0, and estimates the error in R3.
    #[inline(always)]
    fn trial(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R0 = f(t, R4)
        r.stage(&Stage(Sum(0, None, &[]), Bare(Exact(0.0), 4)));
        // R0 = R4 + 1/6 h R0
        r.combine(&Sum(0, Some(4), &[Kept(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 0)]));
        // Stage 2: R1 = R0 + 1/6 h f(t + 1/6 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 0)));
        // Stage 3: R2 = R1 + 1/6 h f(t + 1/3 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 1)));
        // Stage 4: R3 = R2 + 1/6 h f(t + 1/2 h, R2)
        r.stage(&Stage(Sum(3, Some(2), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.5), 2)));
        // Stage 5: R2 = h f(t + 2/3 h, R3)
        r.stage(&Stage(Sum(2, None, &[]), F(Exact(1.0), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 3)));
        // R0 = (R0 - R1)
        r.combine(&Sum(0, None, &[Difference(Exact(1.0), 0, 1)]));
        // R1 = R3 + 3/5 (R4 - R3) + 1/15 R2
        r.combine(&Sum(1, Some(3), &[Difference(Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), 4, 3), Scaled(Real(0.06666666666666667, 9.251858538542971e-19, 1.2839532962581572e-35), 2)]));
        // Stage 6: R3 = R1 + 1/6 h f(t + 1/3 h, R1)
        r.stage(&Stage(Sum(3, Some(1), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 1)));
        // R0 = R0 - 5/24 R2
        r.combine(&Sum(0, None, &[Scaled(Exact(1.0), 0), Scaled(Real(-0.20833333333333334, 9.25185853854297e-18, 5.135813185032629e-34), 2)]));
        // Stage 7: R2 = R3 + 1/6 h f(t + 1/2 h, R3)
        r.stage(&Stage(Sum(2, Some(3), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.5), 3)));
        // R0 = R0 - 3/2 (R3 - R4)
        r.combine(&Sum(0, None, &[Scaled(Exact(1.0), 0), Difference(Exact(-1.5), 3, 4)]));
        // Stage 8: R3 = R2 + 1/6 h f(t + 2/3 h, R2)
        r.stage(&Stage(Sum(3, Some(2), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 2)));
        // Stage 9: R2 = R3 + 1/6 h f(t + 5/6 h, R3)
        r.stage(&Stage(Sum(2, Some(3), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.8333333333333334, -3.700743415417188e-17, -2.0543252740130515e-33), 3)));
        // Stage 10: R3 = -7/2 (R4 - R2) + 4/3 R0 + 29/10 (R1 - R2) - 1/15 h f(t + h, R2)
        r.stage(&Stage(Sum(3, None, &[Difference(Exact(-3.5), 4, 2), Scaled(Real(1.3333333333333333, 7.401486830834377e-17, 4.108650548026103e-33), 0), Difference(Real(2.9, 8.881784197001253e-17, -4.930380657631324e-33), 1, 2)]), F(Real(-0.06666666666666667, -9.251858538542971e-19, -1.2839532962581572e-35), Exact(1.0), 2)));
        // R0 = R2 + 2 R0 - 23/4 (R4 - R2) + 21/4 (R1 - R2) - 3/2 R3
        r.combine(&Sum(0, Some(2), &[Scaled(Exact(2.0), 0), Difference(Exact(-5.75), 4, 2), Difference(Exact(5.25), 1, 2), Scaled(Exact(-1.5), 3)]));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_trial(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R0 = f(t, R4)
        r.stage(&Stage(Sum(0, None, &[]), Bare(Exact(0.0), 4)));
        // R0 = h R0
        r.combine(&Sum(0, None, &[Kept(Exact(1.0), 0)]));
        // R1 = R4 + 1/6 R0
        r.combine(&Sum(1, Some(4), &[Scaled(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 0)]));
        // Stage 2: R2 = h f(t + 1/6 h, R1)
        r.stage(&Stage(Sum(2, None, &[]), F(Exact(1.0), Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 1)));
        // R3 = R1 + 1/6 R2
        r.combine(&Sum(3, Some(1), &[Scaled(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 2)]));
        // Stage 3: R1 = h f(t + 1/3 h, R3)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 3)));
        // R2 = R2 - 9/11 R0
        r.combine(&Sum(2, None, &[Scaled(Exact(1.0), 2), Scaled(Real(-0.8181818181818182, 5.0464682937507114e-17, 1.6808115878288603e-33), 0)]));
        // R0 = R3 + 1/6 R1
        r.combine(&Sum(0, Some(3), &[Scaled(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 1)]));
        // Stage 4: R3 = h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(3, None, &[]), F(Exact(1.0), Exact(0.5), 0)));
        // R2 = R2 - 9/11 R1
        r.combine(&Sum(2, None, &[Scaled(Exact(1.0), 2), Scaled(Real(-0.8181818181818182, 5.0464682937507114e-17, 1.6808115878288603e-33), 1)]));
        // R1 = R0 + 1/6 R3
        r.combine(&Sum(1, Some(0), &[Scaled(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 3)]));
        // Stage 5: R0 = R1 + 1/6 h f(t + 2/3 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 1)));
        // R2 = R1 - 11/96 R2
        r.combine(&Sum(2, Some(1), &[Scaled(Real(-0.11458333333333333, -4.625929269271485e-18, -2.5679065925163143e-34), 2)]));
        // R1 = R4 + 2/5 (R0 - R4)
        r.combine(&Sum(1, Some(4), &[Difference(Real(0.4, -2.2204460492503132e-17, 1.232595164407831e-33), 0, 4)]));
        // R3 = R2 + 3/32 R3
        r.combine(&Sum(3, Some(2), &[Scaled(Exact(0.09375), 3)]));
        // Stage 6: R2 = h f(t + 1/3 h, R1)
        r.stage(&Stage(Sum(2, None, &[]), F(Exact(1.0), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 1)));
        // R3 = R3 - 7/32 R2
        r.combine(&Sum(3, Some(3), &[Scaled(Exact(-0.21875), 2)]));
        // R2 = R1 + 1/6 R2
        r.combine(&Sum(2, Some(1), &[Scaled(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 2)]));
        // Stage 7: R1 = h f(t + 1/2 h, R2)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.5), 2)));
        // R3 = (R3 - R4) + 3/32 R1
        r.combine(&Sum(3, None, &[Difference(Exact(1.0), 3, 4), Scaled(Exact(0.09375), 1)]));
        // R1 = R2 + 1/6 R1
        r.combine(&Sum(1, Some(2), &[Scaled(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 1)]));
        // Stage 8: R2 = h f(t + 2/3 h, R1)
        r.stage(&Stage(Sum(2, None, &[]), F(Exact(1.0), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 1)));
        // R3 = R3 + 3/32 R2
        r.combine(&Sum(3, None, &[Scaled(Exact(1.0), 3), Scaled(Exact(0.09375), 2)]));
        // R2 = R1 + 1/6 R2
        r.combine(&Sum(2, Some(1), &[Scaled(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 2)]));
        // Stage 9: R1 = h f(t + 5/6 h, R2)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Real(0.8333333333333334, -3.700743415417188e-17, -2.0543252740130515e-33), 2)));
        // R3 = R3 + 3/32 R1
        r.combine(&Sum(3, None, &[Scaled(Exact(1.0), 3), Scaled(Exact(0.09375), 1)]));
        // R1 = R2 + 1/6 R1
        r.combine(&Sum(1, Some(2), &[Scaled(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 1)]));
        // Stage 10: R2 = -16/15 (R0 - R4) + 16/15 R3 - 1/15 h f(t + h, R1)
        r.stage(&Stage(Sum(2, None, &[Difference(Real(-1.0666666666666667, -1.4802973661668754e-17, -2.0543252740130515e-34), 0, 4), Scaled(Real(1.0666666666666667, 1.4802973661668754e-17, 2.0543252740130515e-34), 3)]), F(Real(-0.06666666666666667, -9.251858538542971e-19, -1.2839532962581572e-35), Exact(1.0), 1)));
        // R0 = R1 - 31/25 (R0 - R1) + 41/25 (R4 - R1) - 3/2 R2 + 8/5 R3
        r.combine(&Sum(0, Some(1), &[Difference(Real(-1.24, -8.881784197001253e-18, 1.8488927466117464e-34), 0, 1), Difference(Real(1.64, 9.769962616701378e-17, -4.930380657631324e-34), 4, 1), Scaled(Exact(-1.5), 2), Scaled(Real(1.6, -8.881784197001253e-17, 4.930380657631324e-33), 3)]));
    }

    __dsplit::with_gradients! {
        // Carries the adjoint in R1 from t + h back to t, where the state is R0. It stores its stages, in 12 registers.
        #[inline(always)]
        fn reverse_step(r: &mut impl __dsplit::Registers) {
            use __dsplit::operations::*;
            // R2 = R0 + 1/6 h f(t, R0)
            r.stage(&Stage(Sum(2, Some(0), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.0), 0)));
            // R3 = R2 + 1/6 h f(t + 1/6 h, R2)
            r.stage(&Stage(Sum(3, Some(2), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 2)));
            // R4 = R3 + 1/6 h f(t + 1/3 h, R3)
            r.stage(&Stage(Sum(4, Some(3), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 3)));
            // R5 = R4 + 1/6 h f(t + 1/2 h, R4)
            r.stage(&Stage(Sum(5, Some(4), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.5), 4)));
            // R6 = R5 + 3/5 (R0 - R5) + 1/15 h f(t + 2/3 h, R5)
            r.stage(&Stage(Sum(6, Some(5), &[Difference(Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), 0, 5)]), F(Real(0.06666666666666667, 9.251858538542971e-19, 1.2839532962581572e-35), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 5)));
            // R7 = R6 + 1/6 h f(t + 1/3 h, R6)
            r.stage(&Stage(Sum(7, Some(6), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 6)));
            // R8 = R7 + 1/6 h f(t + 1/2 h, R7)
            r.stage(&Stage(Sum(8, Some(7), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.5), 7)));
            // R9 = R8 + 1/6 h f(t + 2/3 h, R8)
            r.stage(&Stage(Sum(9, Some(8), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 8)));
            // R10 = R9 + 1/6 h f(t + 5/6 h, R9)
            r.stage(&Stage(Sum(10, Some(9), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.8333333333333334, -3.700743415417188e-17, -2.0543252740130515e-33), 9)));
            // R11 = R1 + 1/6 h f'(t + h, R10)^T R1
            r.transposed(&Stage(Sum(11, Some(1), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(1.0), 1)), 10, &Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33));
            // R10 = R11 + 1/6 h f'(t + 5/6 h, R9)^T R11
            r.transposed(&Stage(Sum(10, Some(11), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.8333333333333334, -3.700743415417188e-17, -2.0543252740130515e-33), 11)), 9, &Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33));
            // R9 = R10 + 1/6 h f'(t + 2/3 h, R8)^T R10
            r.transposed(&Stage(Sum(9, Some(10), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 10)), 8, &Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33));
            // R8 = R9 + 1/6 h f'(t + 1/2 h, R7)^T R9
            r.transposed(&Stage(Sum(8, Some(9), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.5), 9)), 7, &Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33));
            // R7 = R8 + 3/5 (R1 - R8) + 1/15 h f'(t + 1/3 h, R6)^T R8
            r.transposed(&Stage(Sum(7, Some(8), &[Difference(Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), 1, 8)]), F(Real(0.06666666666666667, 9.251858538542971e-19, 1.2839532962581572e-35), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 8)), 6, &Exact(1.5));
            // R6 = R7 + 1/6 h f'(t + 2/3 h, R5)^T R7
            r.transposed(&Stage(Sum(6, Some(7), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 7)), 5, &Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33));
            // R5 = R6 + 1/6 h f'(t + 1/2 h, R4)^T R6
            r.transposed(&Stage(Sum(5, Some(6), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.5), 6)), 4, &Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33));
            // R4 = R5 + 1/6 h f'(t + 1/3 h, R3)^T R5
            r.transposed(&Stage(Sum(4, Some(5), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 5)), 3, &Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33));
            // R3 = R4 + 1/6 h f'(t + 1/6 h, R2)^T R4
            r.transposed(&Stage(Sum(3, Some(4), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 4)), 2, &Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33));
            // R1 = R3 - 1/2 (R1 - R3) + 9/10 (R7 - R3) + 1/10 h f'(t, R0)^T R3
            r.transposed(&Stage(Sum(1, Some(3), &[Difference(Exact(-0.5), 1, 3), Difference(Real(0.9, -2.2204460492503132e-17, 1.232595164407831e-33), 7, 3)]), F(Real(0.1, -5.551115123125783e-18, 3.0814879110195775e-34), Exact(0.0), 3)), 0, &Exact(1.0));
        }
    }

    type StepSizes = __dsplit::Sizes<2, 2>;
    type TrialSizes = __dsplit::Sizes<3, 3>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "Ketcheson4S10",
            title: "Ketcheson SSP(10,4) with a third-order estimate",
            order: 4,
            stage_times: [0.0, 1.0],
            complex: false,
            fingerprint: 0x88097d6a4341a16c,
            step: [Footprint { registers: 3, evaluations: 10, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: Some(Estimate {
                order: 3,
                guard_order: 3,
                gains: None,
                lifts: false,
                trial: Some([
                    Footprint { registers: 5, evaluations: 10, errors: &[3], opening: Some([0, 4]), kept: None },
                    Footprint { registers: 5, evaluations: 10, errors: &[2], opening: Some([0, 4]), kept: None },
                ]),
            }),
            flows: None,
            reversal: None,
        }
    };
}
impl __dsplit::Adaptive for Ketcheson4S10 {}
