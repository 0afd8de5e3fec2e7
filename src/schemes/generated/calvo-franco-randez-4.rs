// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Calvo-Franco-Randez (6,4): van-der-houwen scheme of order 4, 6 evaluations a step, 3 registers.
///
/// Source: M. Calvo, J. M. Franco, L. Randez (2004), J. Comput. Phys. 201, 1-12
///
/// Note: Published with 14 decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CalvoFrancoRandez4;
impl __dsplit::Scheme for CalvoFrancoRandez4 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 0.28878526699679 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.28878526699679, -2.4318642053913208e-17, -1.072375350680426e-33), Exact(0.0), 0)));
        // Stage 2: R2 = R1 + 0.6227949633364751 (R0 - R1) + 0.27283594644263 h f(t + 0.28878526699679 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[Difference(Real(0.6227949633364751, -7.385588408801389e-18, 1.4260119304078913e-34), 0, 1)]), F(Real(0.27283594644263, 1.5923311257211027e-17, -1.170084580761412e-33), Real(0.28878526699679, -2.4318642053913208e-17, -1.072375350680426e-33), 1)));
        // R1 = (R1 - R2) + 1.6510780684299868 (R0 - R2)
        r.combine(&Sum(1, None, &[Difference(Exact(1.0), 1, 2), Difference(Real(1.6510780684299868, 9.459693196705465e-17, 1.201729568528913e-33), 0, 2)]));
        // Stage 3: R0 = h f(t + 0.38176720366804 h, R2)
        r.stage(&Stage(Sum(0, None, &[]), F(Exact(1.0), Real(0.38176720366804, -1.1610429473876139e-17, 7.682695711773089e-34), 2)));
        // R1 = R2 + 0.19468699385074573 R1 + 0.47167254854945 R0
        r.combine(&Sum(1, Some(2), &[Scaled(Real(0.19468699385074573, 1.082573963961241e-17, -1.7762753090204972e-34), 1), Scaled(Real(0.47167254854945, -1.0302308555765194e-17, 5.279387262385304e-34), 0)]));
        // Stage 4: R2 = h f(t + 0.71262082069638 h, R1)
        r.stage(&Stage(Sum(2, None, &[]), F(Exact(1.0), Real(0.71262082069638, 2.6278947916580364e-18, -3.741292049359758e-35), 1)));
        // R0 = R1 - 0.08255631629428 R0 + 0.06600540453183 R2
        r.combine(&Sum(0, Some(1), &[Scaled(Real(-0.08255631629428, -6.14959762287981e-18, -1.4226636996624357e-34), 0), Scaled(Real(0.06600540453183, -3.364342387612851e-19, 1.043235953788767e-35), 2)]));
        // Stage 5: R1 = R0 - 0.65804425034331 R2 + 0.79248022128095 h f(t + 0.69606990893393 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Scaled(Real(-0.65804425034331, 4.429333233929356e-17, -7.418744837029087e-34), 2)]), F(Real(0.79248022128095, 2.981378629556275e-17, -1.2750781741506608e-33), Real(0.69606990893393, 5.165301416127477e-17, -1.4692496433833377e-33), 0)));
        // Stage 6: R2 = -0.5420296338388683 R2 + h f(t + 0.83050587987157 h, R1)
        r.stage(&Stage(Sum(2, None, &[Scaled(Real(-0.5420296338388683, -4.4135015443648676e-18, 9.452360783162786e-35), 2)]), F(Exact(1.0), Real(0.83050587987157, 1.473783033361542e-17, -4.047143902173298e-34), 1)));
        // R0 = R1 + 0.40206673375075863 (R0 - R1) + 0.48812405426094 R2
        r.combine(&Sum(0, Some(1), &[Difference(Real(0.40206673375075863, -1.0081654014881621e-17, -3.4772357193296194e-34), 0, 1), Scaled(Real(0.48812405426094, -2.1254810972095584e-17, 6.991002199505485e-34), 2)]));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R2 = R0 + 0.28878526699679 R1
        r.combine(&Sum(2, Some(0), &[Scaled(Real(0.28878526699679, -2.4318642053913208e-17, -1.072375350680426e-33), 1)]));
        // R1 = R0 + 0.10893125722541 R1
        r.combine(&Sum(1, Some(0), &[Scaled(Real(0.10893125722541, 2.218348845417495e-19, 1.2424207551484953e-35), 1)]));
        // Stage 2: R0 = h f(t + 0.28878526699679 h, R2)
        r.stage(&Stage(Sum(0, None, &[]), F(Exact(1.0), Real(0.28878526699679, -2.4318642053913208e-17, -1.072375350680426e-33), 2)));
        // R1 = R1 + 0.13201701492152 R0
        r.combine(&Sum(1, Some(1), &[Scaled(Real(0.13201701492152, 1.2708368462881481e-17, -5.7777585428361295e-34), 0)]));
        // R0 = R1 + 0.14081893152111 R0
        r.combine(&Sum(0, Some(1), &[Scaled(Real(0.14081893152111, 3.214942794329545e-18, 1.780632512770954e-34), 0)]));
        // Stage 3: R2 = h f(t + 0.38176720366804 h, R0)
        r.stage(&Stage(Sum(2, None, &[]), F(Exact(1.0), Real(0.38176720366804, -1.1610429473876139e-17, 7.682695711773089e-34), 0)));
        // R1 = R1 + 0.38911623225517 R2
        r.combine(&Sum(1, Some(1), &[Scaled(Real(0.38911623225517, -2.574118370830547e-18, 4.863673948397111e-37), 2)]));
        // R2 = R1 + 0.08255631629428 R2
        r.combine(&Sum(2, Some(1), &[Scaled(Real(0.08255631629428, 6.14959762287981e-18, 1.4226636996624357e-34), 2)]));
        // Stage 4: R0 = h f(t + 0.71262082069638 h, R2)
        r.stage(&Stage(Sum(0, None, &[]), F(Exact(1.0), Real(0.71262082069638, 2.6278947916580364e-18, -3.741292049359758e-35), 2)));
        // R1 = R1 - 0.59203884581148 R0
        r.combine(&Sum(1, Some(1), &[Scaled(Real(-0.59203884581148, 3.0079110292717815e-17, -8.758868699940637e-34), 0)]));
        // R0 = R1 + 0.65804425034331 R0
        r.combine(&Sum(0, Some(1), &[Scaled(Real(0.65804425034331, -4.429333233929356e-17, 7.418744837029087e-34), 0)]));
        // Stage 5: R2 = h f(t + 0.69606990893393 h, R0)
        r.stage(&Stage(Sum(2, None, &[]), F(Exact(1.0), Real(0.69606990893393, 5.165301416127477e-17, -1.4692496433833377e-33), 0)));
        // R1 = R1 + 0.47385028714844 R2
        r.combine(&Sum(1, Some(1), &[Scaled(Real(0.47385028714844, -1.9180384297214916e-17, 1.5120239071356978e-33), 2)]));
        // R2 = R1 + 0.31862993413251 R2
        r.combine(&Sum(2, Some(1), &[Scaled(Real(0.31862993413251, -6.5169806384801635e-18, 2.9438582973321868e-34), 2)]));
        // Stage 6: R0 = R1 + 0.48812405426094 h f(t + 0.83050587987157 h, R2)
        r.stage(&Stage(Sum(0, Some(1), &[]), F(Real(0.48812405426094, -2.1254810972095584e-17, 6.991002199505485e-34), Real(0.83050587987157, 1.473783033361542e-17, -4.047143902173298e-34), 2)));
    }

    type StepSizes = __dsplit::Sizes<2, 2>;
    type TrialSizes = __dsplit::Sizes<2, 2>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "CalvoFrancoRandez4",
            title: "Calvo-Franco-Randez (6,4)",
            order: 4,
            stage_times: [0.0, 0.83050587987157],
            complex: false,
            fingerprint: 0x2e7bc8684c430cdc,
            step: [Footprint { registers: 3, evaluations: 6, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
