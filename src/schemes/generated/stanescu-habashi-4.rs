// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Stanescu-Habashi SHLDDRK64: williamson scheme of order 4, 6 evaluations a step, 2 registers.
///
/// Source: D. Stanescu, W. G. Habashi (1998), J. Comput. Phys. 143, 674-681
///
/// Note: Published with 7 decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StanescuHabashi4;
impl __dsplit::Scheme for StanescuHabashi4 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 0.1453095 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.1453095, -8.101963544504542e-18, -8.86482442242112e-35), Exact(0.0), 0)));
        // Stage 2: R0 = R1 + 1.5755820078023117 (R0 - R1) + 0.4653797 h f(t + 0.1453095 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(1.5755820078023117, -1.0604921994524812e-16, -4.583760899495092e-34), 0, 1)]), F(Real(0.4653797, -7.253930789374862e-18, -4.79469658193331e-34), Real(0.1453095, -8.101963544504542e-18, -8.86482442242112e-35), 1)));
        // Stage 3: R1 = R0 + 0.8987786933295113 (R1 - R0) + 0.4675397 h f(t + 0.38174216623725 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Difference(Real(0.8987786933295113, 4.006319301895411e-17, -3.114939265126848e-34), 1, 0)]), F(Real(0.4675397, -2.5110580281761942e-18, 1.7676400733739823e-34), Real(0.38174216623725, 8.688158231962007e-18, -6.178623225193012e-34), 0)));
        // Stage 4: R0 = R1 + 2.5887595631592784 (R0 - R1) + 0.7795279 h f(t + 0.636781223416122 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(2.5887595631592784, -1.152178639032007e-16, -1.1984281462854652e-32), 0, 1)]), F(Real(0.7795279, -5.1328186145838116e-17, -1.1415606159453262e-33), Real(0.636781223416122, -1.094301405439037e-17, 7.256223320896414e-34), 1)));
        // Stage 5: R1 = R0 + 1.5625588128298038 (R1 - R0) + 0.3574327 h f(t + 0.7560743251651912 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Difference(Real(1.5625588128298038, -1.7905856836661768e-17, -1.2948678953442846e-34), 1, 0)]), F(Real(0.3574327, 7.909051191745674e-18, 7.33305375970822e-34), Real(0.7560743251651912, -5.145404673242545e-17, 1.296846694300333e-33), 0)));
        // Stage 6: R0 = R1 + 0.4508250084561373 (R0 - R1) + 3/20 h f(t + 0.9271045377173806 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(0.4508250084561373, 1.5527458885117468e-17, 1.0789704059549666e-33), 0, 1)]), F(Real(0.15, 5.551115123125783e-18, -3.0814879110195775e-34), Real(0.9271045377173806, 4.513789413657574e-17, -1.629191207448652e-33), 1)));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R0 = R0 + 0.1453095 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.1453095, -8.101963544504542e-18, -8.86482442242112e-35), 1)]));
        // Stage 2: R1 = -0.4919575 R1 + h f(t + 0.1453095 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-0.4919575, -7.975842208907125e-18, 1.1980824998044116e-34), 1)]), F(Exact(1.0), Real(0.1453095, -8.101963544504542e-18, -8.86482442242112e-35), 0)));
        // R0 = R0 + 0.4653797 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.4653797, -7.253930789374862e-18, -4.79469658193331e-34), 1)]));
        // Stage 3: R1 = -0.8946264 R1 + h f(t + 0.38174216623725 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-0.8946264, 4.3810644001496257e-17, 5.215159444416109e-34), 1)]), F(Exact(1.0), Real(0.38174216623725, 8.688158231962007e-18, -6.178623225193012e-34), 0)));
        // R0 = R0 + 0.4675397 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.4675397, -2.5110580281761942e-18, 1.7676400733739823e-34), 1)]));
        // Stage 4: R1 = -1.5526678 R1 + h f(t + 0.636781223416122 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.5526678, 4.2359715735074133e-17, -4.183329380387026e-34), 1)]), F(Exact(1.0), Real(0.636781223416122, -1.094301405439037e-17, 7.256223320896414e-34), 0)));
        // R0 = R0 + 0.7795279 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.7795279, -5.1328186145838116e-17, -1.1415606159453262e-33), 1)]));
        // Stage 5: R1 = -3.4077973 R1 + h f(t + 0.7560743251651912 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-3.4077973, -8.181473276636097e-17, -5.0564406302856416e-33), 1)]), F(Exact(1.0), Real(0.7560743251651912, -5.145404673242545e-17, 1.296846694300333e-33), 0)));
        // R0 = R0 + 0.3574327 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.3574327, 7.909051191745674e-18, 7.33305375970822e-34), 1)]));
        // Stage 6: R1 = R0 - 0.1611396 R1 + 3/20 h f(t + 0.9271045377173806 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Scaled(Real(-0.1611396, -6.048850309525733e-18, 2.732121137619822e-34), 1)]), F(Real(0.15, 5.551115123125783e-18, -3.0814879110195775e-34), Real(0.9271045377173806, 4.513789413657574e-17, -1.629191207448652e-33), 0)));
        // R0 = R1
        r.combine(&Sum(0, Some(1), &[]));
    }

    type StepSizes = __dsplit::Sizes<1, 1>;
    type TrialSizes = __dsplit::Sizes<1, 1>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "StanescuHabashi4",
            title: "Stanescu-Habashi SHLDDRK64",
            order: 4,
            stage_times: [0.0, 0.9271045377173806],
            complex: false,
            fingerprint: 0xe0536759f9530416,
            step: [Footprint { registers: 2, evaluations: 6, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
