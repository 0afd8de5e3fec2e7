// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Spiteri-Ruuth SSP(5,4): shu-osher scheme of order 4, 5 evaluations a step, 3 registers.
///
/// Source: R. J. Spiteri, S. J. Ruuth (2002), SIAM J. Numer. Anal. 40, 469-491; digits: S. J. Ruuth (2006), Math. Comp. 75, 183-207
///
/// Note: The attribution to the paper of 2002 has not been checked against it. The digits are those in SciML/OrdinaryDiffEq.jl.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SpiteriRuuth4;
impl __dsplit::Scheme for SpiteriRuuth4 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 0.39175222657189 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.39175222657189, -1.6515453680767678e-17, 5.7732665492229255e-34), Exact(0.0), 0)));
        // Stage 2: R2 = R1 + 0.444370493651235 (R0 - R1) + 0.368410593050371 h f(t + 0.39175222657189 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[Difference(Real(0.444370493651235, 1.2102575155950035e-17, 4.125316859912725e-34), 0, 1)]), F(Real(0.368410593050371, 6.4158472432609414e-18, 8.19437110488474e-35), Real(0.39175222657189, -1.6515453680767678e-17, 5.7732665492229255e-34), 1)));
        // Stage 3: R1 = R2 + 0.620101851488403 (R0 - R2) + 0.251891774271694 h f(t + 0.5860796893115398 h, R2)
        r.stage(&Stage(Sum(1, Some(2), &[Difference(Real(0.620101851488403, -2.193917750628316e-17, 5.613465211943135e-34), 0, 2)]), F(Real(0.251891774271694, -1.3354050412090146e-17, -2.527664744514863e-34), Real(0.5860796893115398, 2.6259675774233754e-17, -7.902996534338047e-34), 2)));
        // R0 = (R0 - R1) - 24.851829968591204 (R2 - R1)
        r.combine(&Sum(0, None, &[Difference(Exact(1.0), 0, 1), Difference(Real(-24.851829968591204, -1.0974363776285496e-15, -9.434010675642953e-32), 2, 1)]));
        // Stage 4: R2 = R1 + 4.425612747392593 (R2 - R1) + 0.178079954393132 R0 + 0.544974750228521 h f(t + 0.47454236312139997 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[Difference(Real(4.425612747392593, -3.674048473293951e-16, 1.8765809499625777e-33), 2, 1), Scaled(Real(0.178079954393132, -1.1691847083056927e-17, -2.629944894184383e-34), 0)]), F(Real(0.544974750228521, -4.3204921170399756e-17, -1.335781540117707e-33), Real(0.47454236312139997, -1.60750371730344e-19, -7.663032349131454e-36), 1)));
        // Stage 5: R0 = R2 - 0.020812619136067013 R0 + 0.4964190528345178 (R1 - R2) + 0.226007483236906 h f(t + 0.935010630967653 h, R2)
        r.stage(&Stage(Sum(0, Some(2), &[Scaled(Real(-0.020812619136067013, -5.662961380516977e-19, 2.2131847382012358e-35), 0), Difference(Real(0.4964190528345178, -6.757201885830196e-18, 3.678959160464408e-34), 1, 2)]), F(Real(0.226007483236906, -3.831734324194258e-18, -1.9002215066251801e-34), Real(0.935010630967653, -4.547588088649561e-17, -1.202948668915357e-34), 2)));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 0.39175222657189 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.39175222657189, -1.6515453680767678e-17, 5.7732665492229255e-34), Exact(0.0), 0)));
        // Stage 2: R2 = R1 + 0.444370493651235 (R0 - R1) + 0.368410593050371 h f(t + 0.39175222657189 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[Difference(Real(0.444370493651235, 1.2102575155950035e-17, 4.125316859912725e-34), 0, 1)]), F(Real(0.368410593050371, 6.4158472432609414e-18, 8.19437110488474e-35), Real(0.39175222657189, -1.6515453680767678e-17, 5.7732665492229255e-34), 1)));
        // Stage 3: R1 = R2 + 0.620101851488403 (R0 - R2) + 0.251891774271694 h f(t + 0.5860796893115398 h, R2)
        r.stage(&Stage(Sum(1, Some(2), &[Difference(Real(0.620101851488403, -2.193917750628316e-17, 5.613465211943135e-34), 0, 2)]), F(Real(0.251891774271694, -1.3354050412090146e-17, -2.527664744514863e-34), Real(0.5860796893115398, 2.6259675774233754e-17, -7.902996534338047e-34), 2)));
        // R2 = R0 + 1.0419255043037297 (R2 - R0)
        r.combine(&Sum(2, Some(0), &[Difference(Real(1.0419255043037297, 6.157912300994555e-17, -1.9590402492505726e-33), 2, 0)]));
        // Stage 4: R0 = R0 + 3.060281276944998 h f(t + 0.47454236312139997 h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Real(3.060281276944998, 1.2875938131472945e-16, -4.02551202038323e-33), Real(0.47454236312139997, -1.60750371730344e-19, -7.663032349131454e-36), 1)));
        // R0 = (R0 - R1) + 23.85182996859235 (R2 - R1)
        r.combine(&Sum(0, None, &[Difference(Exact(1.0), 0, 1), Difference(Real(23.85182996859235, -4.0176966324871324e-16, 1.7383118755564856e-32), 2, 1)]));
        // R2 = R1 - 4.247532792999665 (R2 - R1) + 0.178079954393132 R0
        r.combine(&Sum(2, Some(1), &[Difference(Real(-4.247532792999665, -2.8040922913415573e-16, -2.1951126901950266e-32), 2, 1), Scaled(Real(0.178079954393132, -1.1691847083056927e-17, -2.629944894184383e-34), 0)]));
        // Stage 5: R0 = R2 + 0.020812619136066014 R0 + 0.613291382496731 (R1 - R2) + 0.226007483236906 h f(t + 0.935010630967653 h, R2)
        r.stage(&Stage(Sum(0, Some(2), &[Scaled(Real(0.020812619136066014, -2.3298169930741597e-19, 2.0143021863781106e-35), 0), Difference(Real(0.613291382496731, 1.42927549459273e-17, 1.0843221512367255e-33), 1, 2)]), F(Real(0.226007483236906, -3.831734324194258e-18, -1.9002215066251801e-34), Real(0.935010630967653, -4.547588088649561e-17, -1.202948668915357e-34), 2)));
    }

    type StepSizes = __dsplit::Sizes<2, 2>;
    type TrialSizes = __dsplit::Sizes<2, 2>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "SpiteriRuuth4",
            title: "Spiteri-Ruuth SSP(5,4)",
            order: 4,
            stage_times: [0.0, 0.935010630967653],
            complex: false,
            fingerprint: 0x00557c06839e2e99,
            step: [Footprint { registers: 3, evaluations: 5, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
