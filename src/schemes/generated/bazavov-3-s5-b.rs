// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Bazavov (5,3) no. 2: williamson scheme of order 3, 5 evaluations a step, 2 registers.
///
/// Source: A. Bazavov (2025), arXiv:2506.07359, Table 8; BIT Numer. Math. 66 (2026), article 38
///
/// Note: The digits are those in jcosborn/qex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bazavov3S5B;
impl __dsplit::Scheme for Bazavov3S5B {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1/4 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Exact(0.25), Exact(0.0), 0)));
        // Stage 2: R0 = R1 + 81/49 (R0 - R1) + 36/49 h f(t + 1/4 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(1.653061224489796, -5.890979314337566e-17, 3.7732505032892785e-33), 0, 1)]), F(Real(0.7346938775510204, -3.8517941670668696e-17, -3.7732505032892783e-34), Exact(0.25), 1)));
        // Stage 3: R1 = R1 + 0.4915527469693062 h f(t + 4/7 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(0.4915527469693062, -1.1168093360944314e-17, -3.811125750151889e-34), Real(0.5714285714285714, 3.172065784643304e-17, 1.7608502348683298e-33), 0)));
        // R0 = R1 + 0.44018482420041877 (R0 - R1)
        r.combine(&Sum(0, Some(1), &[Difference(Real(0.44018482420041877, -2.490807919300176e-17, -1.0402886052940252e-33), 0, 1)]));
        // Stage 4: R1 = R0 + 0.6358865015581433 (R1 - R0) + 3/14 h f(t + 2/3 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Difference(Real(0.6358865015581433, 4.6961869452325384e-17, 1.1776065003568337e-33), 1, 0)]), F(Real(0.21428571428571427, 1.1895246692412391e-17, 6.603188380756237e-34), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 0)));
        // Stage 5: R0 = R1 + 15/43 (R0 - R1) + 7/43 h f(t + 13/14 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(0.3488372093023256, -9.036699037646624e-18, 6.449625860273534e-34), 0, 1)]), F(Real(0.16279069767441862, -1.1618613048402802e-17, 6.09131331248056e-34), Real(0.9285714285714286, -3.172065784643304e-17, -1.7608502348683298e-33), 1)));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R0 = R0 + 1/4 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Exact(0.25), 1)]));
        // Stage 2: R1 = -9/16 R1 + h f(t + 1/4 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Exact(-0.5625), 1)]), F(Exact(1.0), Exact(0.25), 0)));
        // R0 = R0 + 36/49 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.7346938775510204, -3.8517941670668696e-17, -3.7732505032892783e-34), 1)]));
        // Stage 3: R1 = -1.494638941763246 R1 + h f(t + 4/7 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.494638941763246, -6.532989592895833e-17, 1.5437509733252788e-33), 1)]), F(Exact(1.0), Real(0.5714285714285714, 3.172065784643304e-17, 1.7608502348683298e-33), 0)));
        // R0 = R0 + 0.2751786874593892 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.2751786874593892, -1.2480089880451726e-17, -6.927841567334462e-34), 1)]));
        // Stage 4: R1 = 0.6420836040719081 R1 + h f(t + 2/3 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(0.6420836040719081, 4.489465858728974e-17, -1.6164963657113746e-33), 1)]), F(Exact(1.0), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 0)));
        // R0 = R0 + 3/14 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.21428571428571427, 1.1895246692412391e-17, 6.603188380756237e-34), 1)]));
        // Stage 5: R1 = -45/98 R1 + h f(t + 13/14 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-0.45918367346938777, 1.0195925736353479e-17, -5.345438212993144e-34), 1)]), F(Exact(1.0), Real(0.9285714285714286, -3.172065784643304e-17, -1.7608502348683298e-33), 0)));
        // R0 = R0 + 7/43 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.16279069767441862, -1.1618613048402802e-17, 6.09131331248056e-34), 1)]));
    }

    __dsplit::with_gradients! {
        // Carries the adjoint in R1 from t + h back to t, where the state is R0. It undoes its stages, in 5 registers.
        #[inline(always)]
        fn reverse_step(r: &mut impl __dsplit::Registers) {
            use __dsplit::operations::*;
            // R2 = R0 + 1/4 h f(t, R0)
            r.stage(&Stage(Sum(2, Some(0), &[]), F(Exact(0.25), Exact(0.0), 0)));
            // R0 = R2 + 81/49 (R0 - R2) + 36/49 h f(t + 1/4 h, R2)
            r.stage(&Stage(Sum(0, Some(2), &[Difference(Real(1.653061224489796, -5.890979314337566e-17, 3.7732505032892785e-33), 0, 2)]), F(Real(0.7346938775510204, -3.8517941670668696e-17, -3.7732505032892783e-34), Exact(0.25), 2)));
            // R2 = R2 + 0.4915527469693062 h f(t + 4/7 h, R0)
            r.stage(&Stage(Sum(2, Some(2), &[]), F(Real(0.4915527469693062, -1.1168093360944314e-17, -3.811125750151889e-34), Real(0.5714285714285714, 3.172065784643304e-17, 1.7608502348683298e-33), 0)));
            // R0 = R2 + 0.44018482420041877 (R0 - R2)
            r.combine(&Sum(0, Some(2), &[Difference(Real(0.44018482420041877, -2.490807919300176e-17, -1.0402886052940252e-33), 0, 2)]));
            // R2 = R0 + 0.6358865015581433 (R2 - R0) + 3/14 h f(t + 2/3 h, R0)
            r.stage(&Stage(Sum(2, Some(0), &[Difference(Real(0.6358865015581433, 4.6961869452325384e-17, 1.1776065003568337e-33), 2, 0)]), F(Real(0.21428571428571427, 1.1895246692412391e-17, 6.603188380756237e-34), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 0)));
            // R3 = R1 + 1/4 h f'(t + 13/14 h, R2)^T R1
            r.transposed(&Stage(Sum(3, Some(1), &[]), F(Exact(0.25), Real(0.9285714285714286, -3.172065784643304e-17, -1.7608502348683298e-33), 1)), 2, &Real(0.6511627906976745, -4.6474452193611206e-17, 2.436525324992224e-33));
            // R1 = R3 + 0.595352016404648 (R1 - R3) + 0.23814080656185918 h f'(t + 2/3 h, R0)^T R3
            r.transposed(&Stage(Sum(1, Some(3), &[Difference(Real(0.595352016404648, 1.790927093722057e-17, -1.2637681111495191e-34), 1, 3)]), F(Real(0.23814080656185918, 1.2714823498014011e-17, -6.668483066498962e-34), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 3)), 0, &Real(0.5859343710784183, 2.9850601708742496e-18, -1.8455564495249484e-34));
            // R2 = R0 + 1.5726076863554295 (R2 - R0) - 0.33698736136187774 h f(t + 2/3 h, R0)
            r.stage(&Stage(Sum(2, Some(0), &[Difference(Real(1.5726076863554295, -1.2485355654799284e-17, -2.996442977700234e-34), 2, 0)]), F(Real(-0.33698736136187774, -5.2547311070084145e-18, 1.7426263205856134e-34), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 0)));
            // R4 = R0 - 1.2717730031162866 (R2 - R0)
            r.combine(&Sum(4, Some(0), &[Difference(Real(-1.2717730031162866, -9.392373890465077e-17, -2.3552130007136674e-33), 2, 0)]));
            // R0 = R3 + 385/871 (R1 - R3)
            r.combine(&Sum(0, Some(3), &[Difference(Real(0.44202066590126293, -1.6251829579759753e-17, -1.4434524313386769e-33), 1, 3)]));
            // R1 = R1 + 99/70 h f'(t + 4/7 h, R4)^T R0
            r.transposed(&Stage(Sum(1, Some(1), &[]), F(Real(1.4142857142857144, -8.247371040072592e-17, 2.8173603757893278e-33), Real(0.5714285714285714, 3.172065784643304e-17, 1.7608502348683298e-33), 0)), 4, &Real(0.25791941812613645, 2.6366335875273482e-17, -1.4506497305297445e-33));
            // R2 = R2 - 0.4915527469693062 h f(t + 4/7 h, R4)
            r.stage(&Stage(Sum(2, Some(2), &[]), F(Real(-0.4915527469693062, 1.1168093360944314e-17, 3.811125750151889e-34), Real(0.5714285714285714, 3.172065784643304e-17, 1.7608502348683298e-33), 4)));
            // R0 = R1 + 1.293626960293627 (R0 - R1) + 110/333 h f'(t + 1/4 h, R2)^T R1
            r.transposed(&Stage(Sum(0, Some(1), &[Difference(Real(1.293626960293627, -4.3712484786709534e-17, 9.048079284942369e-34), 0, 1)]), F(Real(0.3303303303303303, 6.334605846209602e-18, 2.475369418011222e-34), Exact(0.25), 1)), 2, &Real(0.5736434108527132, -1.9794674082464033e-17, 1.2660376688685086e-33));
            // R4 = R2 + 49/81 (R4 - R2) - 4/9 h f(t + 1/4 h, R2)
            r.stage(&Stage(Sum(4, Some(2), &[Difference(Real(0.6049382716049383, -2.1930331350620375e-17, -1.2173779401558823e-33), 4, 2)]), F(Real(-0.4444444444444444, -2.4671622769447922e-17, -1.3695501826753676e-33), Exact(0.25), 2)));
            // R1 = R0 + 55/129 (R1 - R0) + 37/258 h f'(t, R4)^T R0
            r.transposed(&Stage(Sum(1, Some(0), &[Difference(Real(0.4263565891472868, 1.9794674082464033e-17, -1.2660376688685086e-33), 1, 0)]), F(Real(0.1434108527131783, -4.948668520616008e-18, 3.1650941721712714e-34), Exact(0.0), 0)), 4, &Exact(1.0));
        }
    }

    type StepSizes = __dsplit::Sizes<1, 1>;
    type TrialSizes = __dsplit::Sizes<1, 1>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "Bazavov3S5B",
            title: "Bazavov (5,3) no. 2",
            order: 3,
            stage_times: [0.0, 0.9285714285714286],
            complex: false,
            fingerprint: 0xfcf14e416df2d83c,
            step: [Footprint { registers: 2, evaluations: 5, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
