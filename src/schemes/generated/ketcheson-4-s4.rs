// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Ketcheson RK4()4\[2S\]: 2S scheme of order 4, 4 evaluations a step, 3 registers.
///
/// Source: D. I. Ketcheson (2010), J. Comput. Phys. 229, 1763-1773, Table 2
///
/// Note: The digits are those in PrincetonUniversity/athena.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ketcheson4S4;
impl __dsplit::Scheme for Ketcheson4S4 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1.193743905974738 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(1.193743905974738, 1.0445216747757513e-16, 3.725646415526248e-34), Exact(0.0), 0)));
        // Stage 2: R2 = R1 + 0.7217816781114106 (R0 - R1) + 0.099279895495783 h f(t + 1.193743905974738 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[Difference(Real(0.7217816781114106, -3.9308539529849534e-17, -1.6720143519316835e-33), 0, 1)]), F(Real(0.099279895495783, -4.87731041812367e-18, -7.23457004441828e-35), Real(1.193743905974738, 1.0445216747757513e-16, 3.725646415526248e-34), 1)));
        // R0 = (R0 - R2) + 0.21768333430854284 (R1 - R2)
        r.combine(&Sum(0, None, &[Difference(Exact(1.0), 0, 2), Difference(Real(0.21768333430854284, 1.212214259757743e-17, -6.415774545703774e-35), 1, 2)]));
        // Stage 3: R1 = R2 + 2.1212092653387233 R0 + 1.131678018054042 h f(t + 0.4314013217808047 h, R2)
        r.stage(&Stage(Sum(1, Some(2), &[Scaled(Real(2.1212092653387233, 1.3963237682315525e-16, -2.8571662241233164e-33), 0)]), F(Real(1.131678018054042, -8.838964349706657e-19, -3.665556202918543e-35), Real(0.4314013217808047, 1.7747674984846695e-17, -6.247568951901859e-34), 2)));
        // Stage 4: R0 = R1 + 0.19865303568270523 R0 + 0.453629108878137 (R2 - R1) + 0.310665766509336 h f(t + 0.9999999999999966 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Scaled(Real(0.19865303568270523, 8.953582948500106e-19, -4.7546239206132385e-35), 0), Difference(Real(0.453629108878137, 9.759223501585676e-18, 2.7132615407519554e-34), 2, 1)]), F(Real(0.310665766509336, -2.7656473788738367e-17, -3.4959996830689072e-34), Real(0.9999999999999966, -5.022184881705103e-17, -2.1492006855738275e-33), 1)));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1.193743905974738 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(1.193743905974738, 1.0445216747757513e-16, 3.725646415526248e-34), Exact(0.0), 0)));
        // Stage 2: R2 = R1 + 0.7217816781114106 (R0 - R1) + 0.099279895495783 h f(t + 1.193743905974738 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[Difference(Real(0.7217816781114106, -3.9308539529849534e-17, -1.6720143519316835e-33), 0, 1)]), F(Real(0.099279895495783, -4.87731041812367e-18, -7.23457004441828e-35), Real(1.193743905974738, 1.0445216747757513e-16, 3.725646415526248e-34), 1)));
        // R0 = R1 + 0.821231572958865 (R0 - R1)
        r.combine(&Sum(0, Some(1), &[Difference(Real(0.821231572958865, -4.0345166325172133e-17, -6.258330889669024e-34), 0, 1)]));
        // Stage 3: R1 = R2 + 2.5829611709838316 (R0 - R2) + 1.131678018054042 h f(t + 0.4314013217808047 h, R2)
        r.stage(&Stage(Sum(1, Some(2), &[Difference(Real(2.5829611709838316, -2.0838551767900665e-16, -1.1192356529640116e-32), 0, 2)]), F(Real(1.131678018054042, -8.838964349706657e-19, -3.665556202918543e-35), Real(0.4314013217808047, 1.7747674984846695e-17, -6.247568951901859e-34), 2)));
        // Stage 4: R2 = R2 + 1.4672551136341656 h f(t + 0.9999999999999966 h, R1)
        r.stage(&Stage(Sum(2, Some(2), &[]), F(Real(1.4672551136341656, 5.500042661624628e-17, 5.481447283828017e-34), Real(0.9999999999999966, -5.022184881705103e-17, -2.1492006855738275e-33), 1)));
        // R0 = R1 + 0.24189649086063045 (R0 - R1) + 0.21173261801750656 (R2 - R1)
        r.combine(&Sum(0, Some(1), &[Difference(Real(0.24189649086063045, -8.702920666136082e-19, 6.147813748456238e-35), 0, 1), Difference(Real(0.21173261801750656, 1.0629515568199285e-17, -3.6793096672553757e-34), 2, 1)]));
    }

    type StepSizes = __dsplit::Sizes<2, 2>;
    type TrialSizes = __dsplit::Sizes<2, 2>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "Ketcheson4S4",
            title: "Ketcheson RK4()4[2S]",
            order: 4,
            stage_times: [0.0, 1.193743905974738],
            complex: false,
            fingerprint: 0xb7d5fde6c98bbeed,
            step: [Footprint { registers: 3, evaluations: 4, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
