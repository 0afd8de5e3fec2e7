// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Bazavov (5,3) no. 1: williamson scheme of order 3, 5 evaluations a step, 2 registers.
///
/// Source: A. Bazavov (2025), arXiv:2506.07359, Table 7; BIT Numer. Math. 66 (2026), article 38
///
/// Note: The digits are those in jcosborn/qex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bazavov3S5A;
impl __dsplit::Scheme for Bazavov3S5A {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1/4 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Exact(0.25), Exact(0.0), 0)));
        // Stage 2: R0 = R1 + 289/225 (R0 - R1) + 136/225 h f(t + 1/4 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(1.2844444444444445, -5.5264435003563346e-17, -1.5886782119034265e-33), 0, 1)]), F(Real(0.6044444444444445, -6.41462192005646e-18, -2.9445328927520407e-34), Exact(0.25), 1)));
        // Stage 3: R1 = R0 + 2.7995661829261995 (R1 - R0) + 0.9657594381035997 h f(t + 8/15 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Difference(Real(2.7995661829261995, -6.758926310117929e-17, -2.3553179302323888e-35), 1, 0)]), F(Real(0.9657594381035997, -5.65346228518517e-18, 2.319908589727206e-34), Real(0.5333333333333333, 7.401486830834377e-18, 1.0271626370065258e-34), 0)));
        // Stage 4: R0 = R1 + 1.1646435950413223 (R0 - R1) + 289/880 h f(t + 12/17 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(1.1646435950413223, 3.670158759091427e-18, -1.0186736895932487e-34), 0, 1)]), F(Real(0.32840909090909093, -1.9176579516252704e-17, 2.241082117105147e-34), Real(0.7058823529411765, -4.5715065719859385e-17, -2.17516793719029e-33), 1)));
        // Stage 5: R1 = R0 + 17/47 (R1 - R0) + 10/47 h f(t + 5/6 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Difference(Real(0.3617021276595745, -2.2440678157316992e-17, -1.5079621692223463e-33), 1, 0)]), F(Real(0.2127659574468085, -1.771632486103973e-18, -1.3932259172162984e-34), Real(0.8333333333333334, -3.700743415417188e-17, -2.0543252740130515e-33), 0)));
        // R0 = R1
        r.combine(&Sum(0, Some(1), &[]));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R0 = R0 + 1/4 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Exact(0.25), 1)]));
        // Stage 2: R1 = -17/32 R1 + h f(t + 1/4 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Exact(-0.53125), 1)]), F(Exact(1.0), Exact(0.25), 0)));
        // R0 = R0 + 136/225 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.6044444444444445, -6.41462192005646e-18, -2.9445328927520407e-34), 1)]));
        // Stage 3: R1 = -1.7521777777777778 R1 + h f(t + 8/15 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.7521777777777778, 5.621182531791015e-17, -5.0048841875688636e-33), 1)]), F(Exact(1.0), Real(0.5333333333333333, 7.401486830834377e-18, 1.0271626370065258e-34), 0)));
        // R0 = R0 + 0.9657594381035997 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.9657594381035997, -5.65346228518517e-18, 2.319908589727206e-34), 1)]));
        // Stage 4: R1 = -3.424891621679917 R1 + h f(t + 12/17 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-3.424891621679917, -1.1645012542847944e-16, 3.6203745431890026e-33), 1)]), F(Exact(1.0), Real(0.7058823529411765, -4.5715065719859385e-17, -2.17516793719029e-33), 0)));
        // R0 = R0 + 289/880 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.32840909090909093, -1.9176579516252704e-17, 2.241082117105147e-34), 1)]));
        // Stage 5: R1 = -0.5582954545454546 R1 + h f(t + 5/6 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-0.5582954545454546, 4.925353054700695e-17, -2.8461742887235368e-33), 1)]), F(Exact(1.0), Real(0.8333333333333334, -3.700743415417188e-17, -2.0543252740130515e-33), 0)));
        // R0 = R0 + 10/47 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.2127659574468085, -1.771632486103973e-18, -1.3932259172162984e-34), 1)]));
    }

    type StepSizes = __dsplit::Sizes<1, 1>;
    type TrialSizes = __dsplit::Sizes<1, 1>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "Bazavov3S5A",
            title: "Bazavov (5,3) no. 1",
            order: 3,
            stage_times: [0.0, 0.8333333333333334],
            complex: false,
            fingerprint: 0xf62b9e8d167bc13d,
            step: [Footprint { registers: 2, evaluations: 5, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
