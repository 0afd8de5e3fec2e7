// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Berland RK46-NL: williamson scheme of order 4, 6 evaluations a step, 2 registers.
///
/// Source: J. Berland, C. Bogey, C. Bailly (2006), Comput. Fluids 35, 1459-1463
///
/// Note: Published with 12 decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BerlandBogeyBailly4;
impl __dsplit::Scheme for BerlandBogeyBailly4 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R0 = R0 + 0.032918605146 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.032918605146, -3.721084738117497e-19, 2.3789498852894116e-36), 1)]));
        // Stage 2: R1 = -0.737101392796 R1 + h f(t + 0.032918605146 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-0.737101392796, -4.545638239505934e-17, 2.6743399982531755e-33), 1)]), F(Exact(1.0), Real(0.032918605146, -3.721084738117497e-19, 2.3789498852894116e-36), 0)));
        // R0 = R0 + 0.8232569982 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.8232569982, 2.1361825019994285e-17, -1.5791165165224543e-34), 1)]));
        // Stage 3: R1 = -1.634740794343 R1 + h f(t + 0.24935172334372593 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.634740794343, -9.667864378570812e-17, 1.2755975753167877e-33), 1)]), F(Exact(1.0), Real(0.24935172334372593, 1.0871084914024803e-18, 1.0942450931825333e-35), 0)));
        // R0 = R0 + 0.3815309489 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.3815309489, 1.651244474487612e-19, 4.5893166452590194e-36), 1)]));
        // Stage 4: R1 = -0.74473900378 R1 + h f(t + 0.46691170505516494 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-0.74473900378, 1.9538931610441068e-17, -2.3099526000877535e-34), 1)]), F(Exact(1.0), Real(0.46691170505516494, 2.0834827615785005e-17, -2.962367102888293e-34), 0)));
        // R0 = R0 + 0.200092213184 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.200092213184, -6.697266599076101e-19, -1.9781429516528684e-35), 1)]));
        // Stage 5: R1 = R0 - 2.526137723062696 R1 + 1.718581042715 h f(t + 0.5820304140442867 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Scaled(Real(-2.526137723062696, 1.4233358109404097e-16, 7.550886639875347e-33), 1)]), F(Real(1.718581042715, 1.0420702892588451e-16, 9.753148066016019e-35), Real(0.5820304140442867, 2.736144624099584e-18, -1.9139534984075634e-35), 0)));
        // Stage 6: R0 = R1 + 0.4420927822927501 (R0 - R1) + 27/100 h f(t + 0.8472529837822345 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(0.4420927822927501, 6.643571213045194e-18, 1.4358369239081544e-34), 0, 1)]), F(Real(0.27, -1.7763568394002505e-17, 3.6977854932234927e-34), Real(0.8472529837822345, 4.2679305264965306e-17, 2.571051301317275e-33), 1)));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R0 = R0 + 0.032918605146 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.032918605146, -3.721084738117497e-19, 2.3789498852894116e-36), 1)]));
        // Stage 2: R1 = -0.737101392796 R1 + h f(t + 0.032918605146 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-0.737101392796, -4.545638239505934e-17, 2.6743399982531755e-33), 1)]), F(Exact(1.0), Real(0.032918605146, -3.721084738117497e-19, 2.3789498852894116e-36), 0)));
        // R0 = R0 + 0.8232569982 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.8232569982, 2.1361825019994285e-17, -1.5791165165224543e-34), 1)]));
        // Stage 3: R1 = -1.634740794343 R1 + h f(t + 0.24935172334372593 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.634740794343, -9.667864378570812e-17, 1.2755975753167877e-33), 1)]), F(Exact(1.0), Real(0.24935172334372593, 1.0871084914024803e-18, 1.0942450931825333e-35), 0)));
        // R0 = R0 + 0.3815309489 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.3815309489, 1.651244474487612e-19, 4.5893166452590194e-36), 1)]));
        // Stage 4: R1 = -0.74473900378 R1 + h f(t + 0.46691170505516494 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-0.74473900378, 1.9538931610441068e-17, -2.3099526000877535e-34), 1)]), F(Exact(1.0), Real(0.46691170505516494, 2.0834827615785005e-17, -2.962367102888293e-34), 0)));
        // R0 = R0 + 0.200092213184 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.200092213184, -6.697266599076101e-19, -1.9781429516528684e-35), 1)]));
        // Stage 5: R1 = -1.469897351522 R1 + h f(t + 0.5820304140442867 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.469897351522, -3.8068103094701656e-17, 1.1381824989790036e-33), 1)]), F(Exact(1.0), Real(0.5820304140442867, 2.736144624099584e-18, -1.9139534984075634e-35), 0)));
        // R0 = R0 + 1.718581042715 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(1.718581042715, 1.0420702892588451e-16, 9.753148066016019e-35), 1)]));
        // Stage 6: R1 = R0 - 0.75977227476945 R1 + 27/100 h f(t + 0.8472529837822345 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Scaled(Real(-0.75977227476945, -2.6580544908938463e-17, -6.51915096361106e-34), 1)]), F(Real(0.27, -1.7763568394002505e-17, 3.6977854932234927e-34), Real(0.8472529837822345, 4.2679305264965306e-17, 2.571051301317275e-33), 0)));
        // R0 = R1
        r.combine(&Sum(0, Some(1), &[]));
    }

    type StepSizes = __dsplit::Sizes<1, 1>;
    type TrialSizes = __dsplit::Sizes<1, 1>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "BerlandBogeyBailly4",
            title: "Berland RK46-NL",
            order: 4,
            stage_times: [0.0, 0.8472529837822345],
            complex: false,
            fingerprint: 0xefea1d6de44ea22b,
            step: [Footprint { registers: 2, evaluations: 6, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
