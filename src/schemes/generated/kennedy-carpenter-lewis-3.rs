// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Kennedy-Carpenter-Lewis RK3(2)4\[2R+\]C: van-der-houwen scheme of order 3, 4 evaluations a step, 3 registers.
///
/// Source: C. A. Kennedy, M. H. Carpenter, R. M. Lewis (2000), Appl. Numer. Math. 35, 177-219
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct KennedyCarpenterLewis3;
impl __dsplit::Scheme for KennedyCarpenterLewis3 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 0.32416573882874605 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.32416573882874605, 2.2782055155241522e-17, 7.27112914394353e-34), Exact(0.0), 0)));
        // Stage 2: R2 = h f(t + 0.32416573882874605 h, R1)
        r.stage(&Stage(Sum(2, None, &[]), F(Exact(1.0), Real(0.32416573882874605, 2.2782055155241522e-17, 7.27112914394353e-34), 1)));
        // R0 = R1 + 0.678930075549758 (R0 - R1) + 0.5570978645055429 R2
        r.combine(&Sum(0, Some(1), &[Difference(Real(0.678930075549758, -2.876806664601654e-17, -2.5004691223775978e-33), 0, 1), Scaled(Real(0.5570978645055429, -3.044568006588142e-17, 2.8337936060813673e-33), 2)]));
        // Stage 3: R1 = h f(t + 0.6611777337806453 h, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Real(0.6611777337806453, -2.839471804083284e-17, -4.296726808917288e-34), 0)));
        // R2 = R0 + 0.0448412723767182 R2 - 0.08605491431272755 R1
        r.combine(&Sum(2, Some(0), &[Scaled(Real(0.0448412723767182, -2.6693248854412752e-18, -3.537646233365454e-35), 2), Scaled(Real(-0.08605491431272755, 2.2320720887386624e-18, -1.8704349257655958e-34), 1)]));
        // Stage 4: R0 = R2 + 3.061144941196748 R1 - 2.681109033041384 h f(t + 0.6199640918446359 h, R2)
        r.stage(&Stage(Sum(0, Some(2), &[Scaled(Real(3.061144941196748, 9.79191354877391e-18, 1.037701512773864e-34), 1)]), F(Real(-2.681109033041384, -3.6471093947281766e-17, -2.3958930529773625e-33), Real(0.6199640918446359, 2.6679180393722372e-17, -6.520926358019429e-34), 2)));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R2 = R0 + 0.32416573882874605 R1
        r.combine(&Sum(2, Some(0), &[Scaled(Real(0.32416573882874605, 2.2782055155241522e-17, 7.27112914394353e-34), 1)]));
        // R1 = R0 + 0.10407986927510238 R1
        r.combine(&Sum(1, Some(0), &[Scaled(Real(0.10407986927510238, 2.0509620250485734e-18, -1.8197837595351865e-34), 1)]));
        // Stage 2: R0 = h f(t + 0.32416573882874605 h, R2)
        r.stage(&Stage(Sum(0, None, &[]), F(Exact(1.0), Real(0.32416573882874605, 2.2782055155241522e-17, 7.27112914394353e-34), 2)));
        // R1 = R1 + 0.6019391368822611 R0
        r.combine(&Sum(1, Some(1), &[Scaled(Real(0.6019391368822611, -3.311500495132269e-17, 2.0280451659928185e-33), 0)]));
        // R0 = R1 - 0.0448412723767182 R0
        r.combine(&Sum(0, Some(1), &[Scaled(Real(-0.0448412723767182, 2.6693248854412752e-18, 3.537646233365454e-35), 0)]));
        // Stage 3: R2 = h f(t + 0.6611777337806453 h, R0)
        r.stage(&Stage(Sum(2, None, &[]), F(Exact(1.0), Real(0.6611777337806453, -2.839471804083284e-17, -4.296726808917288e-34), 0)));
        // R1 = R1 + 2.9750900268840206 R2
        r.combine(&Sum(1, Some(1), &[Scaled(Real(2.9750900268840206, 6.75351368687704e-17, 6.870986364557211e-34), 2)]));
        // R2 = R1 - 3.061144941196748 R2
        r.combine(&Sum(2, Some(1), &[Scaled(Real(-3.061144941196748, -9.79191354877391e-18, -1.037701512773864e-34), 2)]));
        // Stage 4: R0 = R1 - 2.681109033041384 h f(t + 0.6199640918446359 h, R2)
        r.stage(&Stage(Sum(0, Some(1), &[]), F(Real(-2.681109033041384, -3.6471093947281766e-17, -2.3958930529773625e-33), Real(0.6199640918446359, 2.6679180393722372e-17, -6.520926358019429e-34), 2)));
    }

    // Steps from R3 to R0, and estimates the error in R1.
    #[inline(always)]
    fn trial(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R0 = f(t, R3)
        r.stage(&Stage(Sum(0, None, &[]), Bare(Exact(0.0), 3)));
        // R0 = R3 + 0.32416573882874605 h R0
        r.combine(&Sum(0, Some(3), &[Kept(Real(0.32416573882874605, 2.2782055155241522e-17, 7.27112914394353e-34), 0)]));
        // Stage 2: R2 = R0 + 0.678930075549758 (R3 - R0) + 0.5570978645055429 h f(t + 0.32416573882874605 h, R0)
        r.stage(&Stage(Sum(2, Some(0), &[Difference(Real(0.678930075549758, -2.876806664601654e-17, -2.5004691223775978e-33), 3, 0)]), F(Real(0.5570978645055429, -3.044568006588142e-17, 2.8337936060813673e-33), Real(0.32416573882874605, 2.2782055155241522e-17, 7.27112914394353e-34), 0)));
        // Stage 3: R1 = h f(t + 0.6611777337806453 h, R2)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Real(0.6611777337806453, -2.839471804083284e-17, -4.296726808917288e-34), 2)));
        // R2 = R3 + 1.0804908351542821 (R2 - R3) - 0.025843186361922215 (R0 - R3) - 0.08605491431272755 R1
        r.combine(&Sum(2, Some(3), &[Difference(Real(1.0804908351542821, -9.313083008728562e-17, 4.66245234816611e-33), 2, 3), Difference(Real(-0.025843186361922215, 8.573687232458198e-19, 1.910636286843389e-35), 0, 3), Scaled(Real(-0.08605491431272755, 2.2320720887386624e-18, -1.8704349257655958e-34), 1)]));
        // R0 = R0 + 0.25502963589115324 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.25502963589115324, 2.406097796074041e-17, -1.3451852133748823e-33), 1)]));
        // Stage 4: R1 = 0.43730642017096405 R1 + 0.15349218973365403 (R3 - R2) - 1.0024549427501415 (R0 - R2) - 0.38301557614876913 h f(t + 0.6199640918446359 h, R2)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(0.43730642017096405, -2.2391648619995785e-17, 1.0910174076579886e-33), 1), Difference(Real(0.15349218973365403, -6.256791881769721e-19, 2.685553097025883e-35), 3, 2), Difference(Real(-1.0024549427501415, -9.641836180331616e-17, -3.532902681623828e-33), 0, 2)]), F(Real(-0.38301557614876913, -2.1070485177004544e-17, -4.986287543292189e-34), Real(0.6199640918446359, 2.6679180393722372e-17, -6.520926358019429e-34), 2)));
        // R0 = R2 + 7.017184599250991 (R0 - R2) - 1.0744453281355781 (R3 - R2) + 7.0 R1
        r.combine(&Sum(0, Some(2), &[Difference(Real(7.017184599250991, -4.352944915550038e-16, -1.2141125966004061e-32), 0, 2), Difference(Real(-1.0744453281355781, -5.113139698245276e-17, -2.4066860142729478e-33), 3, 2), Scaled(Real(7.0, 4.458450865294585e-25, 4.227879886655102e-41), 1)]));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_trial(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = f(t, R4)
        r.stage(&Stage(Sum(1, None, &[]), Bare(Exact(0.0), 4)));
        // R1 = h R1
        r.combine(&Sum(1, None, &[Kept(Exact(1.0), 1)]));
        // R0 = R4 + 0.32416573882874605 R1
        r.combine(&Sum(0, Some(4), &[Scaled(Real(0.32416573882874605, 2.2782055155241522e-17, 7.27112914394353e-34), 1)]));
        // Stage 2: R2 = h f(t + 0.32416573882874605 h, R0)
        r.stage(&Stage(Sum(2, None, &[]), F(Exact(1.0), Real(0.32416573882874605, 2.2782055155241522e-17, 7.27112914394353e-34), 0)));
        // R3 = R4 + 0.10407986927510238 R1 + 0.5570978645055429 R2
        r.combine(&Sum(3, Some(4), &[Scaled(Real(0.10407986927510238, 2.0509620250485734e-18, -1.8197837595351865e-34), 1), Scaled(Real(0.5570978645055429, -3.044568006588142e-17, 2.8337936060813673e-33), 2)]));
        // Stage 3: R0 = 0.13444010730399422 R1 + h f(t + 0.6611777337806453 h, R3)
        r.stage(&Stage(Sum(0, None, &[Scaled(Real(0.13444010730399422, 3.831478512469751e-18, -3.8037525446767206e-34), 1)]), F(Exact(1.0), Real(0.6611777337806453, -2.839471804083284e-17, -4.296726808917288e-34), 3)));
        // R2 = R2 - 0.49156390579751363 R1
        r.combine(&Sum(2, None, &[Scaled(Exact(1.0), 2), Scaled(Real(-0.49156390579751363, 2.2088407521756364e-17, 1.1141616502107906e-33), 1)]));
        // R1 = R4 + 0.4115406543675699 R1 - 0.08605491431272755 R0 + 0.6019391368822611 R2
        r.combine(&Sum(1, Some(4), &[Scaled(Real(0.4115406543675699, -3.786904193356578e-18, 5.822675742647051e-35), 1), Scaled(Real(-0.08605491431272755, 2.2320720887386624e-18, -1.8704349257655958e-34), 0), Scaled(Real(0.6019391368822611, -3.311500495132269e-17, 2.0280451659928185e-33), 2)]));
        // Stage 4: R3 = 0.10859328415857743 R0 + 0.5110239067959327 R2 - 0.38301557614876913 h f(t + 0.6199640918446359 h, R1)
        r.stage(&Stage(Sum(3, None, &[Scaled(Real(0.10859328415857743, -5.6084838706299955e-18, 2.4653012134896844e-34), 0), Scaled(Real(0.5110239067959327, -1.0875110816428637e-17, -3.403070097058279e-34), 2)]), F(Real(-0.38301557614876913, -2.1070485177004544e-17, -4.986287543292189e-34), Real(0.6199640918446359, 2.6679180393722372e-17, -6.520926358019429e-34), 1)));
        // R0 = R4 + 2.2149370377739785 R0 - 2.975228210689268 R2 + 7.0 R3
        r.combine(&Sum(0, Some(4), &[Scaled(Real(2.2149370377739785, 1.4842788733820795e-16, 9.423768107913554e-33), 0), Scaled(Real(-2.975228210689268, 1.5403307299835592e-16, 1.938966175307605e-33), 2), Scaled(Real(7.0, 4.458450865294585e-25, 4.227879886655102e-41), 3)]));
    }

    type StepSizes = __dsplit::Sizes<2, 2>;
    type TrialSizes = __dsplit::Sizes<2, 3>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "KennedyCarpenterLewis3",
            title: "Kennedy-Carpenter-Lewis RK3(2)4[2R+]C",
            order: 3,
            stage_times: [0.0, 0.6611777337806453],
            complex: false,
            fingerprint: 0x16c041dd39ef39f0,
            step: [Footprint { registers: 3, evaluations: 4, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: Some(Estimate {
                order: 2,
                guard_order: 2,
                gains: None,
                lifts: false,
                trial: Some([
                    Footprint { registers: 4, evaluations: 4, errors: &[1], opening: Some([0, 3]), kept: None },
                    Footprint { registers: 5, evaluations: 4, errors: &[3], opening: Some([1, 4]), kept: None },
                ]),
            }),
            flows: None,
            reversal: None,
        }
    };
}
impl __dsplit::Adaptive for KennedyCarpenterLewis3 {}
