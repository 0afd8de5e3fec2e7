// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Yoshida / Forest-Ruth 4 (triple jump): composition scheme of order 4, 7 evaluations a step, 2 registers.
///
/// Source: E. Forest, R. D. Ruth (1990), Physica D 43, 105-117; H. Yoshida (1990), Phys. Lett. A 150, 262-268
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Yoshida4;
impl __dsplit::Scheme for Yoshida4 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 0.6756035959798288 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.6756035959798288, 4.21370887772588e-17, -1.8140204551044792e-33), Exact(0.0), 0)));
        // Stage 2: R0 = R0 + 1.3512071919596575 h f(t + 0.6756035959798288 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(1.3512071919596575, 8.42741775545176e-17, -3.6280409102089584e-33), Real(0.6756035959798288, 4.21370887772588e-17, -1.8140204551044792e-33), 1)));
        // Stage 3: R1 = R1 - 0.17560359597982883 h f(t + 1.3512071919596575 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(-0.17560359597982883, 1.337406245399903e-17, 2.732764995946905e-34), Real(1.3512071919596575, 8.42741775545176e-17, -3.6280409102089584e-33), 0)));
        // Stage 4: R0 = R0 - 1.7024143839193153 h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(-1.7024143839193153, 5.349624981599612e-17, 1.093105998378762e-33), Exact(0.5), 1)));
        // Stage 5: R1 = R1 - 0.17560359597982883 h f(t - 0.35120719195965766 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(-0.17560359597982883, 1.337406245399903e-17, 2.732764995946905e-34), Real(-0.35120719195965766, 2.674812490799806e-17, 5.46552999189381e-34), 0)));
        // Stage 6: R0 = R0 + 1.3512071919596575 h f(t + 0.32439640402017117 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(1.3512071919596575, 8.42741775545176e-17, -3.6280409102089584e-33), Real(0.32439640402017117, 1.337406245399903e-17, 2.732764995946905e-34), 1)));
        // Stage 7: R1 = R1 + 0.6756035959798288 h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(0.6756035959798288, 4.21370887772588e-17, -1.8140204551044792e-33), Exact(1.0), 0)));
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
        // Stage 1: R1 = R0 + 0.6756035959798288 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.6756035959798288, 4.21370887772588e-17, -1.8140204551044792e-33), Exact(0.0), 0)));
        // Stage 2: R0 = R0 + 1.3512071919596575 h f(t + 0.6756035959798288 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(1.3512071919596575, 8.42741775545176e-17, -3.6280409102089584e-33), Real(0.6756035959798288, 4.21370887772588e-17, -1.8140204551044792e-33), 1)));
        // Stage 3: R1 = R1 - 0.17560359597982883 h f(t + 1.3512071919596575 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(-0.17560359597982883, 1.337406245399903e-17, 2.732764995946905e-34), Real(1.3512071919596575, 8.42741775545176e-17, -3.6280409102089584e-33), 0)));
        // Stage 4: R0 = R0 - 1.7024143839193153 h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(-1.7024143839193153, 5.349624981599612e-17, 1.093105998378762e-33), Exact(0.5), 1)));
        // Stage 5: R1 = R1 - 0.17560359597982883 h f(t - 0.35120719195965766 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(-0.17560359597982883, 1.337406245399903e-17, 2.732764995946905e-34), Real(-0.35120719195965766, 2.674812490799806e-17, 5.46552999189381e-34), 0)));
        // Stage 6: R0 = R0 + 1.3512071919596575 h f(t + 0.32439640402017117 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(1.3512071919596575, 8.42741775545176e-17, -3.6280409102089584e-33), Real(0.32439640402017117, 1.337406245399903e-17, 2.732764995946905e-34), 1)));
        // Stage 7: R1 = R1 + 0.6756035959798288 h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(0.6756035959798288, 4.21370887772588e-17, -1.8140204551044792e-33), Exact(1.0), 0)));
    }

    // What undoes that.
    #[inline(always)]
    fn backward(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R1 - 0.6756035959798288 h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(-0.6756035959798288, -4.21370887772588e-17, 1.8140204551044792e-33), Exact(1.0), 0)));
        // Stage 2: R0 = R0 - 1.3512071919596575 h f(t + 0.32439640402017117 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(-1.3512071919596575, -8.42741775545176e-17, 3.6280409102089584e-33), Real(0.32439640402017117, 1.337406245399903e-17, 2.732764995946905e-34), 1)));
        // Stage 3: R1 = R1 + 0.17560359597982883 h f(t - 0.35120719195965766 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(0.17560359597982883, -1.337406245399903e-17, -2.732764995946905e-34), Real(-0.35120719195965766, 2.674812490799806e-17, 5.46552999189381e-34), 0)));
        // Stage 4: R0 = R0 + 1.7024143839193153 h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(1.7024143839193153, -5.349624981599612e-17, -1.093105998378762e-33), Exact(0.5), 1)));
        // Stage 5: R1 = R1 + 0.17560359597982883 h f(t + 1.3512071919596575 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(0.17560359597982883, -1.337406245399903e-17, -2.732764995946905e-34), Real(1.3512071919596575, 8.42741775545176e-17, -3.6280409102089584e-33), 0)));
        // Stage 6: R0 = R0 - 1.3512071919596575 h f(t + 0.6756035959798288 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(-1.3512071919596575, -8.42741775545176e-17, 3.6280409102089584e-33), Real(0.6756035959798288, 4.21370887772588e-17, -1.8140204551044792e-33), 1)));
        // Stage 7: R1 = R1 - 0.6756035959798288 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(-0.6756035959798288, -4.21370887772588e-17, 1.8140204551044792e-33), Exact(0.0), 0)));
    }

    // The same as `forward`, with the estimate from its stages in R2.
    #[inline(always)]
    fn guarded_forward(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // R2 = 0.5883671171050961 R0
        r.combine(&Sum(2, None, &[Scaled(Real(0.5883671171050961, 4.6291892148204134e-17, 2.104577457991022e-33), 0)]));
        // Stage 1: R1 = R0 + 0.6756035959798288 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.6756035959798288, 4.21370887772588e-17, -1.8140204551044792e-33), Exact(0.0), 0)));
        // R2 = R2 - 1.7613845875622665 R1
        r.combine(&Sum(2, Some(2), &[Scaled(Real(-1.7613845875622665, -7.884053855419514e-19, 2.9736917548846622e-36), 1)]));
        // Stage 2: R0 = R0 + 1.3512071919596575 h f(t + 0.6756035959798288 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(1.3512071919596575, 8.42741775545176e-17, -3.6280409102089584e-33), Real(0.6756035959798288, 4.21370887772588e-17, -1.8140204551044792e-33), 1)));
        // R2 = R2 - 0.03231593842183328 R0
        r.combine(&Sum(2, Some(2), &[Scaled(Real(-0.03231593842183328, -3.7770487472676114e-19, 9.460696506127361e-36), 0)]));
        // Stage 3: R1 = R1 - 0.17560359597982883 h f(t + 1.3512071919596575 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(-0.17560359597982883, 1.337406245399903e-17, 2.732764995946905e-34), Real(1.3512071919596575, 8.42741775545176e-17, -3.6280409102089584e-33), 0)));
        // R2 = R2 + 2.410666817758007 R1
        r.combine(&Sum(2, Some(2), &[Scaled(Real(2.410666817758007, 2.0770738686644808e-17, -1.8957080929087233e-34), 1)]));
        // Stage 4: R0 = R0 - 1.7024143839193153 h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(-1.7024143839193153, 5.349624981599612e-17, 1.093105998378762e-33), Exact(0.5), 1)));
        // R2 = R2 - 0.03231593842183328 R0
        r.combine(&Sum(2, Some(2), &[Scaled(Real(-0.03231593842183328, -3.7770487472676114e-19, 9.460696506127361e-36), 0)]));
        // Stage 5: R1 = R1 - 0.17560359597982883 h f(t - 0.35120719195965766 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(-0.17560359597982883, 1.337406245399903e-17, 2.732764995946905e-34), Real(-0.35120719195965766, 2.674812490799806e-17, 5.46552999189381e-34), 0)));
        // R2 = R2 - 1.7613845875622665 R1
        r.combine(&Sum(2, Some(2), &[Scaled(Real(-1.7613845875622665, -7.884053855419514e-19, 2.9736917548846622e-36), 1)]));
        // Stage 6: R0 = R0 + 1.3512071919596575 h f(t + 0.32439640402017117 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(1.3512071919596575, 8.42741775545176e-17, -3.6280409102089584e-33), Real(0.32439640402017117, 1.337406245399903e-17, 2.732764995946905e-34), 1)));
        // R2 = R2 + 0.4925846041786706 R0
        r.combine(&Sum(2, Some(2), &[Scaled(Real(0.4925846041786706, 1.137242212239477e-17, 4.868391653233807e-35), 0)]));
        // Stage 7: R1 = R1 + 0.6756035959798288 h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(0.6756035959798288, 4.21370887772588e-17, -1.8140204551044792e-33), Exact(1.0), 0)));
        // R2 = R2 + 0.09578251292642558 R1
        r.combine(&Sum(2, Some(2), &[Scaled(Real(0.09578251292642558, -6.713893397634005e-18, -2.552223918059993e-34), 1)]));
    }

    type StepSizes = __dsplit::Sizes<1, 1>;
    type TrialSizes = __dsplit::Sizes<1, 2>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "Yoshida4",
            title: "Yoshida / Forest-Ruth 4 (triple jump)",
            order: 4,
            stage_times: [-0.35120719195965766, 1.3512071919596575],
            complex: false,
            fingerprint: 0xba7790d2283659ca,
            step: [Footprint { registers: 2, evaluations: 7, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: Some(Estimate {
                order: 4,
                guard_order: 3,
                gains: None,
                lifts: true,
                trial: None,
            }),
            flows: Some(Flows {
                order: 4,
                starts_with_a: true,
                joined: Some(Real(1.3512071919596575, 8.42741775545176e-17, -3.6280409102089584e-33)),
            }),
            reversal: Some(Reversal { evaluations: 7, travel: 6.107243, scale: None }),
        }
    };
}
impl __dsplit::Adaptive for Yoshida4 {}
impl __dsplit::Reversible for Yoshida4 {}
impl __dsplit::Splitting for Yoshida4 {}
