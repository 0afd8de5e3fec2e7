// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// SSP(5,3): shu-osher scheme of order 3, 5 evaluations a step, 3 registers.
///
/// Source: S. J. Ruuth (2006), Math. Comp. 75, 183-207
///
/// Note: The digits are those in SciML/OrdinaryDiffEq.jl.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ruuth3;
impl __dsplit::Scheme for Ruuth3 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 0.377268915331368 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.377268915331368, -2.658887631878315e-17, -1.1706309020520542e-33), Exact(0.0), 0)));
        // Stage 2: R2 = R1 + 0.377268915331368 h f(t + 0.377268915331368 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[]), F(Real(0.377268915331368, -2.658887631878315e-17, -1.1706309020520542e-33), Real(0.377268915331368, -2.658887631878315e-17, -1.1706309020520542e-33), 1)));
        // Stage 3: R1 = R0 + 0.25905052059195016 h f(t + 0.754537830662736 h, R2)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.25905052059195016, 2.261796623865123e-17, 1.5140083255221822e-33), Real(0.754537830662736, -5.31777526375663e-17, -2.3412618041041083e-33), 2)));
        // R0 = R2 - 0.5821127387773465 (R0 - R2) + 0.9380225138406725 (R1 - R2)
        r.combine(&Sum(0, Some(2), &[Difference(Real(-0.5821127387773465, 1.592100242924786e-17, -2.7570125769862845e-34), 0, 2), Difference(Real(0.9380225138406725, -1.0813695844997678e-17, -3.977227593533138e-34), 1, 2)]));
        // Stage 4: R1 = R2 + 0.592892333681337 (R1 - R2) + 0.23845893284629 h f(t + 0.7289856616121877 h, R0)
        r.stage(&Stage(Sum(1, Some(2), &[Difference(Real(0.592892333681337, 2.3188318681019572e-17, -3.274616280484878e-34), 1, 2)]), F(Real(0.23845893284629, 5.1331492522876946e-18, -3.421312188720737e-34), Real(0.7289856616121877, -2.974321027205465e-17, -2.124046475918721e-33), 0)));
        // Stage 5: R0 = R1 + 0.237593836598569 (R2 - R1) + 0.287632146308408 h f(t + 0.6992261359316696 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(0.237593836598569, -2.6160881416217308e-18, 2.9700381901149655e-35), 2, 1)]), F(Real(0.287632146308408, 1.2084768586646533e-18, 5.914170203248602e-36), Real(0.6992261359316696, -3.768229899043282e-17, 1.971794372570747e-34), 1)));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 0.377268915331368 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.377268915331368, -2.658887631878315e-17, -1.1706309020520542e-33), Exact(0.0), 0)));
        // Stage 2: R2 = R1 + 0.377268915331368 h f(t + 0.377268915331368 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[]), F(Real(0.377268915331368, -2.658887631878315e-17, -1.1706309020520542e-33), Real(0.377268915331368, -2.658887631878315e-17, -1.1706309020520542e-33), 1)));
        // Stage 3: R1 = R2 + 0.355909775063326 (R0 - R2) + 0.242995220537396 h f(t + 0.754537830662736 h, R2)
        r.stage(&Stage(Sum(1, Some(2), &[Difference(Real(0.355909775063326, 5.107306584250182e-18, 9.694796070295208e-35), 0, 2)]), F(Real(0.242995220537396, -5.818645413455669e-19, -4.5976053333234656e-35), Real(0.754537830662736, -5.31777526375663e-17, -2.3412618041041083e-33), 2)));
        // Stage 4: R0 = R1 + 0.367933791638137 (R0 - R1) + 0.23845893284629 h f(t + 0.7289856616121877 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(0.367933791638137, 2.2741058382962366e-18, -1.2890182472881788e-34), 0, 1)]), F(Real(0.23845893284629, 5.1331492522876946e-18, -3.421312188720737e-34), Real(0.7289856616121877, -2.974321027205465e-17, -2.124046475918721e-33), 1)));
        // Stage 5: R1 = R2 + 0.762406163401431 (R0 - R2) + 0.287632146308408 h f(t + 0.6992261359316696 h, R0)
        r.stage(&Stage(Sum(1, Some(2), &[Difference(Real(0.762406163401431, 3.0371663757250646e-17, -1.5704443374109384e-33), 0, 2)]), F(Real(0.287632146308408, 1.2084768586646533e-18, 5.914170203248602e-36), Real(0.6992261359316696, -3.768229899043282e-17, 1.971794372570747e-34), 0)));
        // R0 = R1
        r.combine(&Sum(0, Some(1), &[]));
    }

    type StepSizes = __dsplit::Sizes<2, 2>;
    type TrialSizes = __dsplit::Sizes<2, 2>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "Ruuth3",
            title: "SSP(5,3)",
            order: 3,
            stage_times: [0.0, 0.754537830662736],
            complex: false,
            fingerprint: 0x4e29be6da87afb15,
            step: [Footprint { registers: 3, evaluations: 5, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
