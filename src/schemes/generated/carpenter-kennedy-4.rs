// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Carpenter-Kennedy (5,4), solution 3: williamson scheme of order 4, 5 evaluations a step, 2 registers.
///
/// Source: M. H. Carpenter, C. A. Kennedy (1994), NASA TM-109112
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CarpenterKennedy4;
impl __dsplit::Scheme for CarpenterKennedy4 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 0.14965902199922912 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.14965902199922912, -1.977584252390524e-18, -9.341713718858966e-35), Exact(0.0), 0)));
        // Stage 2: R0 = R1 + 1.0588628438014775 (R0 - R1) + 0.37921031299962726 h f(t + 0.14965902199922912 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(1.0588628438014775, -5.235540961477822e-17, 2.3627778475447492e-33), 0, 1)]), F(Real(0.37921031299962726, 1.7221589258431796e-17, -9.52335330285969e-34), Real(0.14965902199922912, -1.977584252390524e-18, -9.341713718858966e-35), 1)));
        // Stage 3: R1 = R0 + 2.5871849980497985 (R1 - R0) + 0.8229550293869817 h f(t + 0.37040095736420475 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Difference(Real(2.5871849980497985, 1.4273749806886728e-16, -7.2054763879154e-33), 1, 0)]), F(Real(0.8229550293869817, -1.1841266659720822e-17, -1.977722371273127e-35), Real(0.37040095736420475, 2.036127033248737e-17, 1.2758929976056359e-34), 0)));
        // Stage 4: R0 = R1 + 1.4429904853212085 (R0 - R1) + 0.6994504559491221 h f(t + 0.6222557631344432 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(1.4429904853212085, 1.5136426606237136e-17, -2.1085339231475263e-34), 0, 1)]), F(Real(0.6994504559491221, -3.3670578323663336e-17, -1.0919700472695329e-33), Real(0.6222557631344432, -2.8303784287732923e-17, 2.1456047082351507e-33), 1)));
        // Stage 5: R1 = R0 + 0.3313411964003293 (R1 - R0) + 0.15305724796815198 h f(t + 0.9582821306746903 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Difference(Real(0.3313411964003293, 2.192475026250772e-17, -5.734687863541034e-34), 1, 0)]), F(Real(0.15305724796815198, 1.0043029275055339e-17, -4.001689889054636e-34), Real(0.9582821306746903, -3.55824017331314e-18, 8.727104891261575e-35), 0)));
        // R0 = R1
        r.combine(&Sum(0, Some(1), &[]));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R0 = R0 + 0.14965902199922912 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.14965902199922912, -1.977584252390524e-18, -9.341713718858966e-35), 1)]));
        // Stage 2: R1 = -0.41789047449985195 R1 + h f(t + 0.14965902199922912 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-0.41789047449985195, -1.2838537621465825e-17, -7.069405074278018e-35), 1)]), F(Exact(1.0), Real(0.14965902199922912, -1.977584252390524e-18, -9.341713718858966e-35), 0)));
        // R0 = R0 + 0.37921031299962726 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.37921031299962726, 1.7221589258431796e-17, -9.52335330285969e-34), 1)]));
        // Stage 3: R1 = -1.192151694642677 R1 + h f(t + 0.37040095736420475 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.192151694642677, -3.040820338618601e-17, -3.036136398924838e-33), 1)]), F(Exact(1.0), Real(0.37040095736420475, 2.036127033248737e-17, 1.2758929976056359e-34), 0)));
        // R0 = R0 + 0.8229550293869817 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.8229550293869817, -1.1841266659720822e-17, -1.977722371273127e-35), 1)]));
        // Stage 4: R1 = -1.6977846924715279 R1 + h f(t + 0.6222557631344432 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.6977846924715279, 2.025702700799566e-17, -1.027519515973643e-33), 1)]), F(Exact(1.0), Real(0.6222557631344432, -2.8303784287732923e-17, 2.1456047082351507e-33), 0)));
        // R0 = R0 + 0.6994504559491221 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.6994504559491221, -3.3670578323663336e-17, -1.0919700472695329e-33), 1)]));
        // Stage 5: R1 = -1.5141834442571558 R1 + h f(t + 0.9582821306746903 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.5141834442571558, 4.5121375834181344e-18, -1.0330125387133299e-34), 1)]), F(Exact(1.0), Real(0.9582821306746903, -3.55824017331314e-18, 8.727104891261575e-35), 0)));
        // R0 = R0 + 0.15305724796815198 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.15305724796815198, 1.0043029275055339e-17, -4.001689889054636e-34), 1)]));
    }

    type StepSizes = __dsplit::Sizes<1, 1>;
    type TrialSizes = __dsplit::Sizes<1, 1>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "CarpenterKennedy4",
            title: "Carpenter-Kennedy (5,4), solution 3",
            order: 4,
            stage_times: [0.0, 0.9582821306746903],
            complex: false,
            fingerprint: 0x2659f46303c60a38,
            step: [Footprint { registers: 2, evaluations: 5, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
