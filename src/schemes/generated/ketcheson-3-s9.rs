// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// SSP(9,3): shu-osher scheme of order 3, 9 evaluations a step, 3 registers.
///
/// Source: D. I. Ketcheson (2008), SIAM J. Sci. Comput. 30, 2113-2136
///
/// Note: The attribution to the paper of 2008 has not been checked against it. The digits are those in SciML/OrdinaryDiffEq.jl.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ketcheson3S9;
impl __dsplit::Scheme for Ketcheson3S9 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1/6 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.0), 0)));
        // Stage 2: R0 = R1 + 1/6 h f(t + 1/6 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), 1)));
        // Stage 3: R2 = R0 + 1/6 h f(t + 1/3 h, R0)
        r.stage(&Stage(Sum(2, Some(0), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 0)));
        // Stage 4: R0 = R2 + 1/6 h f(t + 1/2 h, R2)
        r.stage(&Stage(Sum(0, Some(2), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.5), 2)));
        // Stage 5: R2 = R0 + 1/6 h f(t + 2/3 h, R0)
        r.stage(&Stage(Sum(2, Some(0), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 0)));
        // Stage 6: R1 = R2 + 3/5 (R1 - R2) + 1/15 h f(t + 5/6 h, R2)
        r.stage(&Stage(Sum(1, Some(2), &[Difference(Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), 1, 2)]), F(Real(0.06666666666666667, 9.251858538542971e-19, 1.2839532962581572e-35), Real(0.8333333333333334, -3.700743415417188e-17, -2.0543252740130515e-33), 2)));
        // Stage 7: R0 = R1 + 1/6 h f(t + 1/2 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.5), 1)));
        // Stage 8: R1 = R0 + 1/6 h f(t + 2/3 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 0)));
        // Stage 9: R0 = R1 + 1/6 h f(t + 5/6 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Real(0.8333333333333334, -3.700743415417188e-17, -2.0543252740130515e-33), 1)));
    }

    type StepSizes = __dsplit::Sizes<2, 2>;
    type TrialSizes = __dsplit::Sizes<2, 2>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "Ketcheson3S9",
            title: "SSP(9,3)",
            order: 3,
            stage_times: [0.0, 0.8333333333333334],
            complex: false,
            fingerprint: 0x6bbc03fbe073ac05,
            step: [Footprint { registers: 3, evaluations: 9, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
