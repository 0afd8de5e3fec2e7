// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// McLachlan S, m=2 (also called Omelyan 2): splitting scheme of order 2, 5 evaluations a step, 2 registers.
///
/// Source: R. I. McLachlan (1995), SIAM J. Sci. Comput. 16, 151-168
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct McLachlan2;
impl __dsplit::Scheme for McLachlan2 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 0.1931833275037836 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.1931833275037836, -1.2235793690999542e-17, -4.4535929198741854e-34), Exact(0.0), 0)));
        // Stage 2: R0 = R0 + 1/2 h f(t + 0.1931833275037836 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(0.5), Real(0.1931833275037836, -1.2235793690999542e-17, -4.4535929198741854e-34), 1)));
        // Stage 3: R1 = R1 + 0.6136333449924328 h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(0.6136333449924328, 2.4471587381999083e-17, 8.907185839748371e-34), Exact(0.5), 0)));
        // Stage 4: R0 = R0 + 1/2 h f(t + 0.8068166724962165 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(0.5), Real(0.8068166724962165, -4.3275357540258285e-17, 4.4535929198741854e-34), 1)));
        // Stage 5: R1 = R1 + 0.1931833275037836 h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(0.1931833275037836, -1.2235793690999542e-17, -4.4535929198741854e-34), Exact(1.0), 0)));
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
        // Stage 1: R1 = R0 + 0.1931833275037836 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.1931833275037836, -1.2235793690999542e-17, -4.4535929198741854e-34), Exact(0.0), 0)));
        // Stage 2: R0 = R0 + 1/2 h f(t + 0.1931833275037836 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(0.5), Real(0.1931833275037836, -1.2235793690999542e-17, -4.4535929198741854e-34), 1)));
        // Stage 3: R1 = R1 + 0.6136333449924328 h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(0.6136333449924328, 2.4471587381999083e-17, 8.907185839748371e-34), Exact(0.5), 0)));
        // Stage 4: R0 = R0 + 1/2 h f(t + 0.8068166724962165 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(0.5), Real(0.8068166724962165, -4.3275357540258285e-17, 4.4535929198741854e-34), 1)));
        // Stage 5: R1 = R1 + 0.1931833275037836 h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(0.1931833275037836, -1.2235793690999542e-17, -4.4535929198741854e-34), Exact(1.0), 0)));
    }

    // What undoes that.
    #[inline(always)]
    fn backward(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R1 - 0.1931833275037836 h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(-0.1931833275037836, 1.2235793690999542e-17, 4.4535929198741854e-34), Exact(1.0), 0)));
        // Stage 2: R0 = R0 - 1/2 h f(t + 0.8068166724962165 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(-0.5), Real(0.8068166724962165, -4.3275357540258285e-17, 4.4535929198741854e-34), 1)));
        // Stage 3: R1 = R1 - 0.6136333449924328 h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(-0.6136333449924328, -2.4471587381999083e-17, -8.907185839748371e-34), Exact(0.5), 0)));
        // Stage 4: R0 = R0 - 1/2 h f(t + 0.1931833275037836 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(-0.5), Real(0.1931833275037836, -1.2235793690999542e-17, -4.4535929198741854e-34), 1)));
        // Stage 5: R1 = R1 - 0.1931833275037836 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(-0.1931833275037836, 1.2235793690999542e-17, 4.4535929198741854e-34), Exact(0.0), 0)));
    }

    // The same as `forward`, with the estimate from its stages in R2.
    #[inline(always)]
    fn guarded_forward(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // R2 = 4.176430144989684 R0
        r.combine(&Sum(2, None, &[Scaled(Real(4.176430144989684, -1.9903429361880774e-16, -6.043477702646496e-33), 0)]));
        // Stage 1: R1 = R0 + 0.1931833275037836 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.1931833275037836, -1.2235793690999542e-17, -4.4535929198741854e-34), Exact(0.0), 0)));
        // R2 = R2 - 5.176430144989684 R1
        r.combine(&Sum(2, Some(2), &[Scaled(Real(-5.176430144989684, 1.9903429361880774e-16, 6.043477702646496e-33), 1)]));
        // Stage 2: R0 = R0 + 1/2 h f(t + 0.1931833275037836 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(0.5), Real(0.1931833275037836, -1.2235793690999542e-17, -4.4535929198741854e-34), 1)));
        // R2 = R2 + 0 R0
        r.combine(&Sum(2, Some(2), &[Scaled(Exact(0.0), 0)]));
        // Stage 3: R1 = R1 + 0.6136333449924328 h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(0.6136333449924328, 2.4471587381999083e-17, 8.907185839748371e-34), Exact(0.5), 0)));
        // R2 = R2 - 6.799345305353744e-68 R1
        r.combine(&Sum(2, Some(2), &[Scaled(Real(-6.799345305353744e-68, -3.253649844273367e-84, 0.0), 1)]));
        // Stage 4: R0 = R0 + 1/2 h f(t + 0.8068166724962165 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(0.5), Real(0.8068166724962165, -4.3275357540258285e-17, 4.4535929198741854e-34), 1)));
        // R2 = R2 + 0.5 R0
        r.combine(&Sum(2, Some(2), &[Scaled(Real(0.5, 7.418412301374843e-68, 0.0), 0)]));
        // Stage 5: R1 = R1 + 0.1931833275037836 h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(0.1931833275037836, -1.2235793690999542e-17, -4.4535929198741854e-34), Exact(1.0), 0)));
        // R2 = R2 + 0.5 R1
        r.combine(&Sum(2, Some(2), &[Scaled(Real(0.5, 1.1590717304857656e-67, -5.70029075074491e-84), 1)]));
    }

    __dsplit::with_gradients! {
        // Carries the adjoint in R1 from t + h back to t, where the state is R0. It undoes its stages, in 4 registers.
        #[inline(always)]
        fn reverse_step(r: &mut impl __dsplit::Registers) {
            use __dsplit::operations::*;
            // R2 = R0 + 0.1931833275037836 h f(t, R0)
            r.stage(&Stage(Sum(2, Some(0), &[]), F(Real(0.1931833275037836, -1.2235793690999542e-17, -4.4535929198741854e-34), Exact(0.0), 0)));
            // R0 = R0 + 1/2 h f(t + 0.1931833275037836 h, R2)
            r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(0.5), Real(0.1931833275037836, -1.2235793690999542e-17, -4.4535929198741854e-34), 2)));
            // R2 = R2 + 0.6136333449924328 h f(t + 1/2 h, R0)
            r.stage(&Stage(Sum(2, Some(2), &[]), F(Real(0.6136333449924328, 2.4471587381999083e-17, 8.907185839748371e-34), Exact(0.5), 0)));
            // R0 = R0 + 1/2 h f(t + 0.8068166724962165 h, R2)
            r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(0.5), Real(0.8068166724962165, -4.3275357540258285e-17, 4.4535929198741854e-34), 2)));
            // R3 = R1 + 0.1931833275037836 h f'(t + h, R0)^T R1
            r.transposed(&Stage(Sum(3, Some(1), &[]), F(Real(0.1931833275037836, -1.2235793690999542e-17, -4.4535929198741854e-34), Exact(1.0), 1)), 0, &Exact(0.5));
            // R1 = R1 + 1/2 h f'(t + 0.8068166724962165 h, R2)^T R3
            r.transposed(&Stage(Sum(1, Some(1), &[]), F(Exact(0.5), Real(0.8068166724962165, -4.3275357540258285e-17, 4.4535929198741854e-34), 3)), 2, &Exact(0.5));
            // R0 = R0 - 1/2 h f(t + 0.8068166724962165 h, R2)
            r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(-0.5), Real(0.8068166724962165, -4.3275357540258285e-17, 4.4535929198741854e-34), 2)));
            // R3 = R3 + 0.6136333449924328 h f'(t + 1/2 h, R0)^T R1
            r.transposed(&Stage(Sum(3, Some(3), &[]), F(Real(0.6136333449924328, 2.4471587381999083e-17, 8.907185839748371e-34), Exact(0.5), 1)), 0, &Exact(0.5));
            // R2 = R2 - 0.6136333449924328 h f(t + 1/2 h, R0)
            r.stage(&Stage(Sum(2, Some(2), &[]), F(Real(-0.6136333449924328, -2.4471587381999083e-17, -8.907185839748371e-34), Exact(0.5), 0)));
            // R1 = R1 + 1/2 h f'(t + 0.1931833275037836 h, R2)^T R3
            r.transposed(&Stage(Sum(1, Some(1), &[]), F(Exact(0.5), Real(0.1931833275037836, -1.2235793690999542e-17, -4.4535929198741854e-34), 3)), 2, &Exact(0.5));
            // R0 = R0 - 1/2 h f(t + 0.1931833275037836 h, R2)
            r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(-0.5), Real(0.1931833275037836, -1.2235793690999542e-17, -4.4535929198741854e-34), 2)));
            // R3 = R1 + 1/2 (R3 - R1) + 0.0965916637518918 h f'(t, R0)^T R1
            r.transposed(&Stage(Sum(3, Some(1), &[Difference(Exact(0.5), 3, 1)]), F(Real(0.0965916637518918, -6.117896845499771e-18, -2.2267964599370927e-34), Exact(0.0), 1)), 0, &Exact(1.0));
            // R1 = R3
            r.combine(&Sum(1, Some(3), &[]));
        }
    }

    type StepSizes = __dsplit::Sizes<1, 1>;
    type TrialSizes = __dsplit::Sizes<1, 2>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "McLachlan2",
            title: "McLachlan S, m=2 (also called Omelyan 2)",
            order: 2,
            stage_times: [0.0, 1.0],
            complex: false,
            fingerprint: 0x4b6a6033288ddb66,
            step: [Footprint { registers: 2, evaluations: 5, errors: &[], opening: None, kept: None }; 2],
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
                joined: Some(Real(0.3863666550075672, -2.4471587381999083e-17, -8.907185839748371e-34)),
            }),
            reversal: Some(Reversal { evaluations: 5, travel: 2.0, scale: None }),
        }
    };
}
impl __dsplit::Adaptive for McLachlan2 {}
impl __dsplit::Reversible for McLachlan2 {}
impl __dsplit::Splitting for McLachlan2 {}
