// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Ruth 3: splitting scheme of order 3, 6 evaluations a step, 2 registers.
///
/// Source: R. D. Ruth (1983), IEEE Trans. Nucl. Sci. 30, 2669-2671
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ruth3;
impl __dsplit::Scheme for Ruth3 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 7/24 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.2916666666666667, -1.850371707708594e-17, -1.0271626370065257e-33), Exact(0.0), 0)));
        // Stage 2: R0 = R0 + 2/3 h f(t + 7/24 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), Real(0.2916666666666667, -1.850371707708594e-17, -1.0271626370065257e-33), 1)));
        // Stage 3: R1 = R1 + 3/4 h f(t + 2/3 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Exact(0.75), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 0)));
        // Stage 4: R0 = R0 - 2/3 h f(t + 25/24 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(-0.6666666666666666, -3.700743415417188e-17, -2.0543252740130515e-33), Real(1.0416666666666667, -7.401486830834377e-17, -4.108650548026103e-33), 1)));
        // Stage 5: R1 = R1 - 1/24 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(-0.041666666666666664, -2.3129646346357427e-18, -1.2839532962581572e-34), Exact(0.0), 0)));
        // Stage 6: R0 = R0 + h f(t + h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(1.0), Exact(1.0), 1)));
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
        // Stage 1: R1 = R0 + 7/24 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.2916666666666667, -1.850371707708594e-17, -1.0271626370065257e-33), Exact(0.0), 0)));
        // Stage 2: R0 = R0 + 2/3 h f(t + 7/24 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), Real(0.2916666666666667, -1.850371707708594e-17, -1.0271626370065257e-33), 1)));
        // Stage 3: R1 = R1 + 3/4 h f(t + 2/3 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Exact(0.75), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 0)));
        // Stage 4: R0 = R0 - 2/3 h f(t + 25/24 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(-0.6666666666666666, -3.700743415417188e-17, -2.0543252740130515e-33), Real(1.0416666666666667, -7.401486830834377e-17, -4.108650548026103e-33), 1)));
        // Stage 5: R1 = R1 - 1/24 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(-0.041666666666666664, -2.3129646346357427e-18, -1.2839532962581572e-34), Exact(0.0), 0)));
        // Stage 6: R0 = R0 + h f(t + h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(1.0), Exact(1.0), 1)));
    }

    // What undoes that.
    #[inline(always)]
    fn backward(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R0 = R0 - h f(t + h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(-1.0), Exact(1.0), 1)));
        // Stage 2: R1 = R1 + 1/24 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(0.041666666666666664, 2.3129646346357427e-18, 1.2839532962581572e-34), Exact(0.0), 0)));
        // Stage 3: R0 = R0 + 2/3 h f(t + 25/24 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), Real(1.0416666666666667, -7.401486830834377e-17, -4.108650548026103e-33), 1)));
        // Stage 4: R1 = R1 - 3/4 h f(t + 2/3 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Exact(-0.75), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 0)));
        // Stage 5: R0 = R0 - 2/3 h f(t + 7/24 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(-0.6666666666666666, -3.700743415417188e-17, -2.0543252740130515e-33), Real(0.2916666666666667, -1.850371707708594e-17, -1.0271626370065257e-33), 1)));
        // Stage 6: R1 = R1 - 7/24 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(-0.2916666666666667, 1.850371707708594e-17, 1.0271626370065257e-33), Exact(0.0), 0)));
    }

    // The same as `forward`, with the estimate from its stages in R2.
    #[inline(always)]
    fn guarded_forward(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // R2 = 1.5193591455273698 R0
        r.combine(&Sum(2, None, &[Scaled(Real(1.5193591455273698, -1.0079461371763772e-17, 6.788324503581179e-34), 0)]));
        // Stage 1: R1 = R0 + 7/24 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.2916666666666667, -1.850371707708594e-17, -1.0271626370065257e-33), Exact(0.0), 0)));
        // R2 = R2 - 2.559857587894971 R1
        r.combine(&Sum(2, Some(2), &[Scaled(Real(-2.559857587894971, -9.64466107729553e-17, 1.9034736183779143e-33), 1)]));
        // Stage 2: R0 = R0 + 2/3 h f(t + 7/24 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), Real(0.2916666666666667, -1.850371707708594e-17, -1.0271626370065257e-33), 1)));
        // R2 = R2 - 0.22429906542056074 R0
        r.combine(&Sum(2, Some(2), &[Scaled(Real(-0.22429906542056074, -2.853376932447832e-18, -6.839751204365884e-35), 0)]));
        // Stage 3: R1 = R1 + 3/4 h f(t + 2/3 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Exact(0.75), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 0)));
        // R2 = R2 + 5.283489096573208 R1
        r.combine(&Sum(2, Some(2), &[Scaled(Real(5.283489096573208, 3.0159329516297086e-16, 1.5820224540063125e-32), 1)]));
        // Stage 4: R0 = R0 - 2/3 h f(t + 25/24 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(-0.6666666666666666, -3.700743415417188e-17, -2.0543252740130515e-33), Real(1.0416666666666667, -7.401486830834377e-17, -4.108650548026103e-33), 1)));
        // R2 = R2 + 0.5887850467289719 R0
        r.combine(&Sum(2, Some(2), &[Scaled(Real(0.5887850467289719, 4.5654030919165315e-17, 1.0943601926985414e-33), 0)]));
        // Stage 5: R1 = R1 - 1/24 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Real(-0.041666666666666664, -2.3129646346357427e-18, -1.2839532962581572e-34), Exact(0.0), 0)));
        // R2 = R2 - 4.883177570093458 R1
        r.combine(&Sum(2, Some(2), &[Scaled(Real(-4.883177570093458, -2.9052565130377926e-16, -1.7048979844145698e-32), 1)]));
        // Stage 6: R0 = R0 + h f(t + h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(1.0), Exact(1.0), 1)));
        // R2 = R2 + 0.2757009345794392 R0
        r.combine(&Sum(2, Some(2), &[Scaled(Real(0.2757009345794392, 2.490219868318108e-17, 3.167884768337883e-34), 0)]));
    }

    __dsplit::with_gradients! {
        // Carries the adjoint in R1 from t + h back to t, where the state is R0. It undoes its stages, in 4 registers.
        #[inline(always)]
        fn reverse_step(r: &mut impl __dsplit::Registers) {
            use __dsplit::operations::*;
            // R2 = R0 + 7/24 h f(t, R0)
            r.stage(&Stage(Sum(2, Some(0), &[]), F(Real(0.2916666666666667, -1.850371707708594e-17, -1.0271626370065257e-33), Exact(0.0), 0)));
            // R0 = R0 + 2/3 h f(t + 7/24 h, R2)
            r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), Real(0.2916666666666667, -1.850371707708594e-17, -1.0271626370065257e-33), 2)));
            // R2 = R2 + 3/4 h f(t + 2/3 h, R0)
            r.stage(&Stage(Sum(2, Some(2), &[]), F(Exact(0.75), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 0)));
            // R0 = R0 - 2/3 h f(t + 25/24 h, R2)
            r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(-0.6666666666666666, -3.700743415417188e-17, -2.0543252740130515e-33), Real(1.0416666666666667, -7.401486830834377e-17, -4.108650548026103e-33), 2)));
            // R2 = R2 - 1/24 h f(t, R0)
            r.stage(&Stage(Sum(2, Some(2), &[]), F(Real(-0.041666666666666664, -2.3129646346357427e-18, -1.2839532962581572e-34), Exact(0.0), 0)));
            // R3 = R1 + h f'(t + h, R2)^T R1
            r.transposed(&Stage(Sum(3, Some(1), &[]), F(Exact(1.0), Exact(1.0), 1)), 2, &Exact(0.5));
            // R1 = R1 - 1/24 h f'(t, R0)^T R3
            r.transposed(&Stage(Sum(1, Some(1), &[]), F(Real(-0.041666666666666664, -2.3129646346357427e-18, -1.2839532962581572e-34), Exact(0.0), 3)), 0, &Exact(0.5));
            // R2 = R2 + 1/24 h f(t, R0)
            r.stage(&Stage(Sum(2, Some(2), &[]), F(Real(0.041666666666666664, 2.3129646346357427e-18, 1.2839532962581572e-34), Exact(0.0), 0)));
            // R3 = R3 - 2/3 h f'(t + 25/24 h, R2)^T R1
            r.transposed(&Stage(Sum(3, Some(3), &[]), F(Real(-0.6666666666666666, -3.700743415417188e-17, -2.0543252740130515e-33), Real(1.0416666666666667, -7.401486830834377e-17, -4.108650548026103e-33), 1)), 2, &Exact(0.5));
            // R0 = R0 + 2/3 h f(t + 25/24 h, R2)
            r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), Real(1.0416666666666667, -7.401486830834377e-17, -4.108650548026103e-33), 2)));
            // R1 = R1 + 3/4 h f'(t + 2/3 h, R0)^T R3
            r.transposed(&Stage(Sum(1, Some(1), &[]), F(Exact(0.75), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 3)), 0, &Exact(0.5));
            // R2 = R2 - 3/4 h f(t + 2/3 h, R0)
            r.stage(&Stage(Sum(2, Some(2), &[]), F(Exact(-0.75), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 0)));
            // R3 = R3 + 2/3 h f'(t + 7/24 h, R2)^T R1
            r.transposed(&Stage(Sum(3, Some(3), &[]), F(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), Real(0.2916666666666667, -1.850371707708594e-17, -1.0271626370065257e-33), 1)), 2, &Exact(0.5));
            // R0 = R0 - 2/3 h f(t + 7/24 h, R2)
            r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(-0.6666666666666666, -3.700743415417188e-17, -2.0543252740130515e-33), Real(0.2916666666666667, -1.850371707708594e-17, -1.0271626370065257e-33), 2)));
            // R1 = R3 + 1/2 (R1 - R3) + 7/48 h f'(t, R0)^T R3
            r.transposed(&Stage(Sum(1, Some(3), &[Difference(Exact(0.5), 1, 3)]), F(Real(0.14583333333333334, -9.25185853854297e-18, -5.135813185032629e-34), Exact(0.0), 3)), 0, &Exact(1.0));
        }
    }

    type StepSizes = __dsplit::Sizes<1, 1>;
    type TrialSizes = __dsplit::Sizes<1, 2>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "Ruth3",
            title: "Ruth 3",
            order: 3,
            stage_times: [0.0, 1.0416666666666667],
            complex: false,
            fingerprint: 0xed73ecb4ce7e13fe,
            step: [Footprint { registers: 2, evaluations: 6, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: Some(Estimate {
                order: 3,
                guard_order: 2,
                gains: None,
                lifts: true,
                trial: None,
            }),
            flows: Some(Flows {
                order: 3,
                starts_with_a: true,
                joined: None,
            }),
            reversal: Some(Reversal { evaluations: 6, travel: 3.4166667, scale: None }),
        }
    };
}
impl __dsplit::Adaptive for Ruth3 {}
impl __dsplit::Reversible for Ruth3 {}
impl __dsplit::Splitting for Ruth3 {}
