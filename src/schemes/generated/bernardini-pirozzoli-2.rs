// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Bernardini-Pirozzoli ORK256: williamson scheme of order 2, 5 evaluations a step, 2 registers.
///
/// Source: M. Bernardini, S. Pirozzoli (2009), J. Comput. Phys. 228, 4182-4199
///
/// Note: Published with 5 decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BernardiniPirozzoli2;
impl __dsplit::Scheme for BernardiniPirozzoli2 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1/5 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), Exact(0.0), 0)));
        // Stage 2: R0 = R1 + 4.1602 (R0 - R1) + 0.83204 h f(t + 1/5 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(4.1602, 3.240074875066057e-16, -1.1675141397270975e-32), 0, 1)]), F(Real(0.83204, -1.8118839761882556e-18, 1.3016204936146695e-34), Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 1)));
        // Stage 3: R1 = R0 + 1.1234892553242632 (R1 - R0) + 3/5 h f(t + 1/5 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Difference(Real(1.1234892553242632, 9.214408103999185e-18, -7.623797527272752e-34), 1, 0)]), F(Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 0)));
        // Stage 4: R0 = R1 + 0.5899 (R0 - R1) + 0.35394 h f(t + 4/5 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(0.5899, 2.007283228522283e-17, 1.2769685903265128e-33), 0, 1)]), F(Real(0.35394, 2.3145929617385263e-17, 1.4988357199199225e-34), Real(0.8, -4.4408920985006264e-17, 2.465190328815662e-33), 1)));
        // Stage 5: R1 = R0 + 0.25445555743911397 (R1 - R0) + 1/5 h f(t + 4/5 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Difference(Real(0.25445555743911397, 7.830594899345202e-18, 1.8859465199894357e-34), 1, 0)]), F(Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), Real(0.8, -4.4408920985006264e-17, 2.465190328815662e-33), 0)));
        // R0 = R1
        r.combine(&Sum(0, Some(1), &[]));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R0 = R0 + 1/5 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 1)]));
        // Stage 2: R1 = -R1 + h f(t + 1/5 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Exact(-1.0), 1)]), F(Exact(1.0), Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 0)));
        // R0 = R0 + 0.83204 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.83204, -1.8118839761882556e-18, 1.3016204936146695e-34), 1)]));
        // Stage 3: R1 = -1.55798 R1 + h f(t + 1/5 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.55798, -7.950973213155521e-17, 2.0865370943095764e-33), 1)]), F(Exact(1.0), Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 0)));
        // R0 = R0 + 3/5 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), 1)]));
        // Stage 4: R1 = -R1 + h f(t + 4/5 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Exact(-1.0), 1)]), F(Exact(1.0), Real(0.8, -4.4408920985006264e-17, 2.465190328815662e-33), 0)));
        // R0 = R0 + 0.35394 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.35394, 2.3145929617385263e-17, 1.4988357199199225e-34), 1)]));
        // Stage 5: R1 = -0.45031 R1 + h f(t + 4/5 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-0.45031, -1.1937117960769684e-17, 4.950102180261849e-34), 1)]), F(Exact(1.0), Real(0.8, -4.4408920985006264e-17, 2.465190328815662e-33), 0)));
        // R0 = R0 + 1/5 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 1)]));
    }

    __dsplit::with_gradients! {
        // Carries the adjoint in R1 from t + h back to t, where the state is R0. It undoes its stages, in 4 registers.
        #[inline(always)]
        fn reverse_step(r: &mut impl __dsplit::Registers) {
            use __dsplit::operations::*;
            // R2 = R0 + 1/5 h f(t, R0)
            r.stage(&Stage(Sum(2, Some(0), &[]), F(Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), Exact(0.0), 0)));
            // R0 = R2 + 4.1602 (R0 - R2) + 0.83204 h f(t + 1/5 h, R2)
            r.stage(&Stage(Sum(0, Some(2), &[Difference(Real(4.1602, 3.240074875066057e-16, -1.1675141397270975e-32), 0, 2)]), F(Real(0.83204, -1.8118839761882556e-18, 1.3016204936146695e-34), Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 2)));
            // R2 = R0 + 1.1234892553242632 (R2 - R0) + 3/5 h f(t + 1/5 h, R0)
            r.stage(&Stage(Sum(2, Some(0), &[Difference(Real(1.1234892553242632, 9.214408103999185e-18, -7.623797527272752e-34), 2, 0)]), F(Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 0)));
            // R0 = R2 + 0.5899 (R0 - R2) + 0.35394 h f(t + 4/5 h, R2)
            r.stage(&Stage(Sum(0, Some(2), &[Difference(Real(0.5899, 2.007283228522283e-17, 1.2769685903265128e-33), 0, 2)]), F(Real(0.35394, 2.3145929617385263e-17, 1.4988357199199225e-34), Real(0.8, -4.4408920985006264e-17, 2.465190328815662e-33), 2)));
            // R3 = R1 + 0.26826033242634856 h f'(t + 4/5 h, R0)^T R1
            r.transposed(&Stage(Sum(3, Some(1), &[]), F(Real(0.26826033242634856, -1.7943861093853334e-17, 1.7388094117388152e-34), Real(0.8, -4.4408920985006264e-17, 2.465190328815662e-33), 1)), 0, &Real(0.745544442560886, -7.830594899345202e-18, -1.8859465199894357e-34));
            // R1 = R3 + 0.45421999887977693 (R1 - R3) + 0.47103968202021884 h f'(t + 4/5 h, R2)^T R3
            r.transposed(&Stage(Sum(1, Some(3), &[Difference(Real(0.45421999887977693, 7.873458879498833e-18, 8.25876221172092e-35), 1, 3)]), F(Real(0.47103968202021884, 7.401310668921004e-18, 3.3244887219438397e-34), Real(0.8, -4.4408920985006264e-17, 2.465190328815662e-33), 3)), 2, &Real(0.5602033333333334, -5.3101227119138156e-17, 1.6395159146843363e-33));
            // R0 = R2 + 1.6952025767079166 (R0 - R2) - 3/5 h f(t + 4/5 h, R2)
            r.stage(&Stage(Sum(0, Some(2), &[Difference(Real(1.6952025767079166, -3.4705056067279006e-17, -2.0800957554975347e-33), 0, 2)]), F(Real(-0.6, -2.2204460492503132e-17, 1.232595164407831e-33), Real(0.8, -4.4408920985006264e-17, 2.465190328815662e-33), 2)));
            // R3 = R1 + 1.1866589640608383 (R3 - R1) + 0.906924073211235 h f'(t + 1/5 h, R0)^T R1
            r.transposed(&Stage(Sum(3, Some(1), &[Difference(Real(1.1866589640608383, 1.0629528086341867e-16, 6.031636688483142e-33), 3, 1)]), F(Real(0.906924073211235, -3.0457519673937665e-17, 1.0446996734998598e-33), Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 1)), 0, &Real(0.3706175742031633, -1.5219082440291774e-17, -3.2027072012910114e-34));
            // R2 = R0 + 0.8900841688168868 (R2 - R0) - 0.5340505012901321 h f(t + 1/5 h, R0)
            r.stage(&Stage(Sum(2, Some(0), &[Difference(Real(0.8900841688168868, 3.419264773376253e-17, 6.372182132758747e-34), 2, 0)]), F(Real(-0.5340505012901321, 1.6888718522456136e-18, -3.5663537975822384e-35), Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 0)));
            // R1 = R3 - 1.1615581562981026 (R1 - R3) - 0.5691104513531654 h f'(t + 1/5 h, R2)^T R3
            r.transposed(&Stage(Sum(1, Some(3), &[Difference(Real(-1.1615581562981026, -3.2487129653496525e-17, 3.0224416627307964e-34), 1, 3)]), F(Real(-0.5691104513531654, 1.0449842570447668e-17, -5.359600096843128e-34), Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 3)), 2, &Real(-0.5418432322, -3.0987916943558957e-17, -7.938364087224217e-34));
            // R0 = R2 + 0.24037305898754868 (R0 - R2) - 1/5 h f(t + 1/5 h, R2)
            r.stage(&Stage(Sum(0, Some(2), &[Difference(Real(0.24037305898754868, -6.730403509698199e-18, -2.9472718614362047e-34), 0, 2)]), F(Real(-0.2, 1.1102230246251566e-17, -6.162975822039155e-34), Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 2)));
            // R3 = R1 + 1.5418432322 (R3 - R1) - 0.10836864644 h f'(t, R0)^T R1
            r.transposed(&Stage(Sum(3, Some(1), &[Difference(Real(1.5418432322, 3.0987916943558957e-17, 7.938364087224217e-34), 3, 1)]), F(Real(-0.10836864644, -6.197583388711792e-18, 3.0345590490845225e-34), Exact(0.0), 1)), 0, &Exact(1.0));
            // R1 = R3
            r.combine(&Sum(1, Some(3), &[]));
        }
    }

    type StepSizes = __dsplit::Sizes<1, 1>;
    type TrialSizes = __dsplit::Sizes<1, 1>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "BernardiniPirozzoli2",
            title: "Bernardini-Pirozzoli ORK256",
            order: 2,
            stage_times: [0.0, 0.8],
            complex: false,
            fingerprint: 0x0b68ca00dbf1ff10,
            step: [Footprint { registers: 2, evaluations: 5, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
