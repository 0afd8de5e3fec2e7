// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Berland-Bogey-Bailly (6,4), refined by Bazavov: williamson scheme of order 4, 6 evaluations a step, 2 registers.
///
/// Source: A. Bazavov (2025), arXiv:2506.07359, Appendix D; BIT Numer. Math. 66 (2026), article 38
///
/// Note: BerlandBogeyBailly4, with more digits. The digits are those in jcosborn/qex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bazavov4;
impl __dsplit::Scheme for Bazavov4 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R0 = R0 + 0.03291860514560574 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.03291860514560574, 8.020112385682904e-19, -4.066245659601953e-35), 1)]));
        // Stage 2: R1 = -0.73710139279591 R1 + h f(t + 0.03291860514560574 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-0.73710139279591, 2.4970049337804517e-17, 1.3356969930634376e-33), 1)]), F(Exact(1.0), Real(0.03291860514560574, 8.020112385682904e-19, -4.066245659601953e-35), 0)));
        // R0 = R0 + 0.823256998198844 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.823256998198844, -3.6542703479590424e-17, -6.436358844976187e-34), 1)]));
        // Stage 3: R1 = -1.634740794340907 R1 + h f(t + 0.24935172334310185 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.634740794340907, -5.0347280030792246e-17, 1.9376649506077314e-34), 1)]), F(Exact(1.0), Real(0.24935172334310185, 6.494553317566721e-19, -3.947371768249825e-35), 0)));
        // R0 = R0 + 0.3815309489002858 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.3815309489002858, -9.689413277454384e-18, -1.0408650363493322e-34), 1)]));
        // Stage 4: R1 = -0.7447390037800703 R1 + h f(t + 0.4669117050548577 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-0.7447390037800703, -3.474078889952337e-17, -2.4037365717296036e-33), 1)]), F(Exact(1.0), Real(0.4669117050548577, -2.0712849202012424e-17, 3.689359449896644e-35), 0)));
        // R0 = R0 + 0.20009221318402584 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.20009221318402584, 4.328700070574101e-18, 1.96474610627601e-34), 1)]));
        // Stage 5: R1 = R0 - 2.5261377230617232 R1 + 1.7185810427144035 h f(t + 0.5820304140439262 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Scaled(Real(-2.5261377230617232, -8.29509759658411e-18, -1.3385939645773728e-34), 1)]), F(Real(1.7185810427144035, 1.0269843475849432e-17, -6.132866927044529e-34), Real(0.5820304140439262, -3.2128049872491e-17, -2.6472246011939795e-33), 0)));
        // Stage 6: R0 = R1 + 0.4420927822929411 (R0 - R1) + 27/100 h f(t + 0.8472529837826966 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(0.4420927822929411, 2.7057323017769537e-17, 1.5046217172397557e-34), 0, 1)]), F(Real(0.27, -1.7763568394002505e-17, 3.6977854932234927e-34), Real(0.8472529837826966, 8.546794989141227e-18, 5.544774592971086e-34), 1)));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R0 = R0 + 0.03291860514560574 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.03291860514560574, 8.020112385682904e-19, -4.066245659601953e-35), 1)]));
        // Stage 2: R1 = -0.73710139279591 R1 + h f(t + 0.03291860514560574 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-0.73710139279591, 2.4970049337804517e-17, 1.3356969930634376e-33), 1)]), F(Exact(1.0), Real(0.03291860514560574, 8.020112385682904e-19, -4.066245659601953e-35), 0)));
        // R0 = R0 + 0.823256998198844 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.823256998198844, -3.6542703479590424e-17, -6.436358844976187e-34), 1)]));
        // Stage 3: R1 = -1.634740794340907 R1 + h f(t + 0.24935172334310185 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.634740794340907, -5.0347280030792246e-17, 1.9376649506077314e-34), 1)]), F(Exact(1.0), Real(0.24935172334310185, 6.494553317566721e-19, -3.947371768249825e-35), 0)));
        // R0 = R0 + 0.3815309489002858 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.3815309489002858, -9.689413277454384e-18, -1.0408650363493322e-34), 1)]));
        // Stage 4: R1 = -0.7447390037800703 R1 + h f(t + 0.4669117050548577 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-0.7447390037800703, -3.474078889952337e-17, -2.4037365717296036e-33), 1)]), F(Exact(1.0), Real(0.4669117050548577, -2.0712849202012424e-17, 3.689359449896644e-35), 0)));
        // R0 = R0 + 0.20009221318402584 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.20009221318402584, 4.328700070574101e-18, 1.96474610627601e-34), 1)]));
        // Stage 5: R1 = -1.4698973515219445 R1 + h f(t + 0.5820304140439262 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.4698973515219445, 7.953618141328428e-17, 3.4529149190986355e-33), 1)]), F(Exact(1.0), Real(0.5820304140439262, -3.2128049872491e-17, -2.6472246011939795e-33), 0)));
        // R0 = R0 + 1.7185810427144035 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(1.7185810427144035, 1.0269843475849432e-17, -6.132866927044529e-34), 1)]));
        // Stage 6: R1 = R0 - 0.7597722747695145 R1 + 27/100 h f(t + 0.8472529837826966 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Scaled(Real(-0.7597722747695145, -2.423844067517165e-17, -3.744153385880077e-34), 1)]), F(Real(0.27, -1.7763568394002505e-17, 3.6977854932234927e-34), Real(0.8472529837826966, 8.546794989141227e-18, 5.544774592971086e-34), 0)));
        // R0 = R1
        r.combine(&Sum(0, Some(1), &[]));
    }

    type StepSizes = __dsplit::Sizes<1, 1>;
    type TrialSizes = __dsplit::Sizes<1, 1>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "Bazavov4",
            title: "Berland-Bogey-Bailly (6,4), refined by Bazavov",
            order: 4,
            stage_times: [0.0, 0.8472529837826966],
            complex: false,
            fingerprint: 0x83edb5b887b204e9,
            step: [Footprint { registers: 2, evaluations: 6, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
