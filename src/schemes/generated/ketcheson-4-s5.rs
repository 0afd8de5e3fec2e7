// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Ketcheson RK4()5\[2S\*\]: 2S\* scheme of order 4, 5 evaluations a step, 3 registers.
///
/// Source: D. I. Ketcheson (2010), J. Comput. Phys. 229, 1763-1773, Table 4
///
/// Note: The digits are those in parthenon-hpc-lab/parthenon.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ketcheson4S5;
impl __dsplit::Scheme for Ketcheson4S5 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 0.357534921136978 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.357534921136978, 9.958427815945469e-18, 6.4348330177190634e-34), Exact(0.0), 0)));
        // Stage 2: R2 = R1 + 4.666545952121251 (R0 - R1) + 2.364680399061355 h f(t + 0.357534921136978 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[Difference(Real(4.666545952121251, -3.394061716098804e-16, -1.0493185545156644e-32), 0, 1)]), F(Real(2.364680399061355, 3.4915452924906277e-17, -6.605212472342534e-34), Real(0.357534921136978, 9.958427815945469e-18, 6.4348330177190634e-34), 1)));
        // Stage 3: R1 = R2 + 0.964197464041912 (R0 - R2) + 0.016239790859612 h f(t + 1.0537621812245777 h, R2)
        r.stage(&Stage(Sum(1, Some(2), &[Difference(Real(0.964197464041912, 2.2027823171811177e-17, 1.506690975074779e-33), 0, 2)]), F(Real(0.016239790859612, -1.123441767276745e-19, -3.2021695388849034e-36), Real(1.0537621812245777, -4.438410019945275e-17, 6.8791853454288544e-34), 2)));
        // Stage 4: R2 = R1 - 3.398279365655791 (R0 - R1) + 0.498173799587251 h f(t + 0.053967149244178184 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[Difference(Real(-3.398279365655791, 2.889955720456783e-17, -2.5996885354865723e-33), 0, 1)]), F(Real(0.498173799587251, 1.6891499635676154e-18, 8.306449849591223e-35), Real(0.053967149244178184, -1.7555958467252437e-19, 3.16980499525231e-36), 1)));
        // Stage 5: R0 = R2 + 0.229588412671583 (R0 - R2) + 0.433334235669763 h f(t + 0.7355363985311865 h, R2)
        r.stage(&Stage(Sum(0, Some(2), &[Difference(Real(0.229588412671583, -3.143993551020685e-18, -1.241465666987939e-34), 0, 2)]), F(Real(0.433334235669763, 2.0640623768485966e-17, 2.426159430939629e-34), Real(0.7355363985311865, -4.2555872897928883e-17, -2.1917007850469173e-33), 2)));
    }

    type StepSizes = __dsplit::Sizes<2, 2>;
    type TrialSizes = __dsplit::Sizes<2, 2>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "Ketcheson4S5",
            title: "Ketcheson RK4()5[2S*]",
            order: 4,
            stage_times: [0.0, 1.0537621812245777],
            complex: false,
            fingerprint: 0x64ca63fdc1f3db30,
            step: [Footprint { registers: 3, evaluations: 5, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
