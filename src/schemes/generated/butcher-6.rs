// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Butcher (7,6): butcher scheme of order 6, 7 evaluations a step, 5 registers.
///
/// Source: J. C. Butcher (2008), Numerical Methods for Ordinary Differential Equations, 2nd ed., Wiley, p. 194
///
/// Note: The page number comes from a secondary source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Butcher6;
impl __dsplit::Scheme for Butcher6 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1/3 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), Exact(0.0), 0)));
        // Stage 2: R2 = R0 + 2/3 h f(t + 1/3 h, R1)
        r.stage(&Stage(Sum(2, Some(0), &[]), F(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 1)));
        // Stage 3: R3 = h f(t + 2/3 h, R2)
        r.stage(&Stage(Sum(3, None, &[]), F(Exact(1.0), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 2)));
        // R4 = R2 + 1/4 (R0 - R2) + 1/4 (R1 - R2) - 1/12 R3
        r.combine(&Sum(4, Some(2), &[Difference(Exact(0.25), 0, 2), Difference(Exact(0.25), 1, 2), Scaled(Real(-0.08333333333333333, -4.625929269271485e-18, -2.5679065925163143e-34), 3)]));
        // Stage 4: R2 = R4 + 147/32 (R0 - R4) + 105/32 (R1 - R4) + 5/32 R3 + 15/8 h f(t + 1/3 h, R4)
        r.stage(&Stage(Sum(2, Some(4), &[Difference(Exact(4.59375), 0, 4), Difference(Exact(3.28125), 1, 4), Scaled(Exact(0.15625), 3)]), F(Exact(1.875), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 4)));
        // R0 = (R0 - R2) - 0.7922539572444203 (R4 - R2)
        r.combine(&Sum(0, None, &[Difference(Exact(1.0), 0, 2), Difference(Real(-0.7922539572444203, 4.7017198417081614e-17, -1.602688205795711e-33), 4, 2)]));
        // R3 = R3 - 0.10340855607025193 (R4 - R2)
        r.combine(&Sum(3, None, &[Scaled(Exact(1.0), 3), Difference(Real(-0.10340855607025193, 1.9890728097305963e-18, 1.3479458160647269e-34), 4, 2)]));
        // Stage 5: R4 = 7.114901492068997 (R4 - R2) + h f(t + 5/6 h, R2)
        r.stage(&Stage(Sum(4, None, &[Difference(Real(7.114901492068997, 3.527573301921113e-17, 2.036208902600615e-33), 4, 2)]), F(Exact(1.0), Real(0.8333333333333334, -3.700743415417188e-17, -2.0543252740130515e-33), 2)));
        // R0 = R2 + 57/160 R0 - 13/160 (R1 - R2) - 9/32 R3 + 1/10 R4
        r.combine(&Sum(0, Some(2), &[Scaled(Real(0.35625, -1.1102230246251566e-17, 6.162975822039155e-34), 0), Difference(Real(-0.08125, 2.7755575615628915e-18, -1.5407439555097888e-34), 1, 2), Scaled(Exact(-0.28125), 3), Scaled(Real(0.1, -5.551115123125783e-18, 3.0814879110195775e-34), 4)]));
        // R2 = (R2 - R0) - 0.03957899791900112 R3
        r.combine(&Sum(2, None, &[Difference(Exact(1.0), 2, 0), Scaled(Real(-0.03957899791900112, 2.3692429481405663e-18, 5.894634310338394e-35), 3)]));
        // Stage 6: R3 = R0 + 5.0108171580478285 R3 + 1.6824111560953665 (R1 - R0) - 16.718398560503825 R2 - 1.4394961763382816 R4 + 80/39 h f(t + 1/6 h, R0)
        r.stage(&Stage(Sum(3, Some(0), &[Scaled(Real(5.0108171580478285, 3.1297365073779914e-16, -5.039666751926548e-34), 3), Difference(Real(1.6824111560953665, 1.1047293434416762e-16, 5.184329638872343e-33), 1, 0), Scaled(Real(-16.718398560503825, 1.56140407745753e-15, 5.633453382988557e-32), 2), Scaled(Real(-1.4394961763382816, 3.965438963348512e-17, 1.727185756693834e-33), 4)]), F(Real(2.051282051282051, 1.8219044506669235e-16, 6.321000843117081e-33), Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 0)));
        // Stage 7: R0 = R3 + 1.309543859649123 (R0 - R3) - 0.3875438596491228 (R1 - R3) + 2.1919298245614036 R2 + 0.23543859649122806 R4 + 13/200 h f(t + h, R3)
        r.stage(&Stage(Sum(0, Some(3), &[Difference(Real(1.309543859649123, -9.184076501250067e-17, 5.452828011527696e-33), 0, 3), Difference(Real(-0.3875438596491228, -5.414771944663044e-18, 3.8383445909191226e-35), 1, 3), Scaled(Real(2.1919298245614036, -1.081396181178749e-16, 8.99578225252031e-34), 2), Scaled(Real(0.23543859649122806, 1.1959244510874493e-17, 1.092036066712201e-34), 4)]), F(Real(0.065, -2.220446049250313e-18, 4.622231866529366e-35), Exact(1.0), 3)));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R2 = R0 + 1/3 R1
        r.combine(&Sum(2, Some(0), &[Scaled(Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 1)]));
        // Stage 2: R3 = h f(t + 1/3 h, R2)
        r.stage(&Stage(Sum(3, None, &[]), F(Exact(1.0), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 2)));
        // R4 = R0 + 2/3 R3
        r.combine(&Sum(4, Some(0), &[Scaled(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 3)]));
        // Stage 3: R2 = h f(t + 2/3 h, R4)
        r.stage(&Stage(Sum(2, None, &[]), F(Exact(1.0), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 4)));
        // R4 = R0 + 1/12 R1 - 1/12 R2 + 1/3 R3
        r.combine(&Sum(4, Some(0), &[Scaled(Real(0.08333333333333333, 4.625929269271485e-18, 2.5679065925163143e-34), 1), Scaled(Real(-0.08333333333333333, -4.625929269271485e-18, -2.5679065925163143e-34), 2), Scaled(Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 3)]));
        // R0 = R0 - 0.016241318718098904 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(-0.016241318718098904, 5.148867135791925e-19, 6.597571075492715e-36), 1)]));
        // R2 = R2 - 0.055322567149192536 R1
        r.combine(&Sum(2, None, &[Scaled(Exact(1.0), 2), Scaled(Real(-0.055322567149192536, 1.8375208289754495e-19, -5.922101628425599e-36), 1)]));
        // R3 = R3 + 0.035011143989472165 R1
        r.combine(&Sum(3, None, &[Scaled(Exact(1.0), 3), Scaled(Real(0.035011143989472165, -2.5918941539512376e-18, -1.4341139397086913e-34), 1)]));
        // Stage 4: R1 = 0.3507455443059158 R1 + h f(t + 1/3 h, R4)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(0.3507455443059158, 1.0055456499998008e-17, -3.51167404027613e-34), 1)]), F(Exact(1.0), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 4)));
        // R3 = R3 - 1.300486778055519 R1
        r.combine(&Sum(3, None, &[Scaled(Exact(1.0), 3), Scaled(Real(-1.300486778055519, -7.793908774371576e-17, -4.133515424385687e-33), 1)]));
        // R0 = R0 + 0.019898697539797394 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.019898697539797394, 8.83679686749401e-19, 7.776186027265395e-35), 1)]));
        // R2 = R2 + 641/691 R1
        r.combine(&Sum(2, None, &[Scaled(Exact(1.0), 2), Scaled(Real(0.9276410998552822, -3.2133806790887308e-18, -1.427027686723972e-34), 1)]));
        // R1 = R0 - 1.8015858658948385 R1 + 35/48 R2 - 55/24 R3
        r.combine(&Sum(1, Some(0), &[Scaled(Real(-1.8015858658948385, 9.1152898596817e-17, 7.6108143291945184e-34), 1), Scaled(Real(0.7291666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 2), Scaled(Real(-2.2916666666666665, -1.4802973661668753e-16, -8.217301096052206e-33), 3)]));
        // Stage 5: R4 = h f(t + 5/6 h, R1)
        r.stage(&Stage(Sum(4, None, &[]), F(Exact(1.0), Real(0.8333333333333334, -3.700743415417188e-17, -2.0543252740130515e-33), 1)));
        // R3 = R3 + 0.0016161616161616162 R4
        r.combine(&Sum(3, None, &[Scaled(Exact(1.0), 3), Scaled(Real(0.0016161616161616162, 1.4017967482640865e-21, 1.2158648638808307e-39), 4)]));
        // R0 = R0 + 4/25 R4
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.16, -3.3306690738754695e-18, -1.232595164407831e-34), 4)]));
        // R4 = R0 - 8/135 R4 - 1/8 R2 - 11/24 R3
        r.combine(&Sum(4, Some(0), &[Scaled(Real(-0.05925925925925926, 2.2615654205327265e-18, -1.8260669102338237e-34), 4), Scaled(Exact(-0.125), 2), Scaled(Real(-0.4583333333333333, -1.850371707708594e-17, -1.0271626370065257e-33), 3)]));
        // Stage 6: R1 = h f(t + 1/6 h, R4)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 4)));
        // R3 = R0 + 33/13 R3 + 80/39 R1 + 43/156 R2
        r.combine(&Sum(3, Some(0), &[Scaled(Real(2.5384615384615383, 1.3664283380001927e-16, -7.585201011740499e-33), 3), Scaled(Real(2.051282051282051, 1.8219044506669235e-16, 6.321000843117081e-33), 1), Scaled(Real(0.27564102564102566, -1.9927079929169476e-17, 7.901251053896352e-35), 2)]));
        // Stage 7: R0 = R0 + 4/25 R1 + 11/40 R2 + 13/200 h f(t + h, R3)
        r.stage(&Stage(Sum(0, Some(0), &[Scaled(Real(0.16, -3.3306690738754695e-18, -1.232595164407831e-34), 1), Scaled(Real(0.275, -2.2204460492503132e-17, 1.232595164407831e-33), 2)]), F(Real(0.065, -2.220446049250313e-18, 4.622231866529366e-35), Exact(1.0), 3)));
    }

    type StepSizes = __dsplit::Sizes<4, 4>;
    type TrialSizes = __dsplit::Sizes<4, 4>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "Butcher6",
            title: "Butcher (7,6)",
            order: 6,
            stage_times: [0.0, 1.0],
            complex: false,
            fingerprint: 0xad2d3d8a53745f21,
            step: [Footprint { registers: 5, evaluations: 7, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
