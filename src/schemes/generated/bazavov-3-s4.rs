// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Bazavov (4,3) no. 1: williamson scheme of order 3, 4 evaluations a step, 2 registers.
///
/// Source: A. Bazavov (2025), arXiv:2506.07359, Tables 5-6; BIT Numer. Math. 66 (2026), article 38
///
/// Note: The digits are those in jcosborn/qex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bazavov3S4;
impl __dsplit::Scheme for Bazavov3S4 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1/4 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Exact(0.25), Exact(0.0), 0)));
        // Stage 2: R0 = R1 + 4/3 (R0 - R1) + 2/3 h f(t + 1/4 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(1.3333333333333333, 7.401486830834377e-17, 4.108650548026103e-33), 0, 1)]), F(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), Exact(0.25), 1)));
        // Stage 3: R1 = R0 + 169/100 (R1 - R0) + 39/50 h f(t + 7/12 h, R0)
        r.stage(&Stage(Sum(1, Some(0), &[Difference(Real(1.69, 5.329070518200751e-17, 1.9721522630525296e-33), 1, 0)]), F(Real(0.78, -2.6645352591003756e-17, -9.860761315262648e-34), Real(0.5833333333333334, -3.700743415417188e-17, -2.0543252740130515e-33), 0)));
        // Stage 4: R0 = R1 + 94/169 (R0 - R1) + 25/78 h f(t + 4/5 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(0.5562130177514792, 4.5985569067314177e-17, -6.564116260160047e-34), 0, 1)]), F(Real(0.32051282051282054, -2.7043894189587146e-17, -5.530875737727447e-34), Real(0.8, -4.4408920985006264e-17, 2.465190328815662e-33), 1)));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R0 = R0 + 1/4 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Exact(0.25), 1)]));
        // Stage 2: R1 = -1/2 R1 + h f(t + 1/4 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Exact(-0.5), 1)]), F(Exact(1.0), Exact(0.25), 0)));
        // R0 = R0 + 2/3 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), 1)]));
        // Stage 3: R1 = -13/9 R1 + h f(t + 7/12 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.4444444444444444, -2.4671622769447922e-17, -1.3695501826753676e-33), 1)]), F(Exact(1.0), Real(0.5833333333333334, -3.700743415417188e-17, -2.0543252740130515e-33), 0)));
        // R0 = R0 + 39/50 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.78, -2.6645352591003756e-17, -9.860761315262648e-34), 1)]));
        // Stage 4: R1 = -846/625 R1 + h f(t + 4/5 h, R0)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(-1.3536, -8.562039965909207e-17, -3.747089299799806e-34), 1)]), F(Exact(1.0), Real(0.8, -4.4408920985006264e-17, 2.465190328815662e-33), 0)));
        // R0 = R0 + 25/78 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.32051282051282054, -2.7043894189587146e-17, -5.530875737727447e-34), 1)]));
    }

    __dsplit::with_gradients! {
        // Carries the adjoint in R1 from t + h back to t, where the state is R0. It undoes its stages, in 4 registers.
        #[inline(always)]
        fn reverse_step(r: &mut impl __dsplit::Registers) {
            use __dsplit::operations::*;
            // R2 = R0 + 1/4 h f(t, R0)
            r.stage(&Stage(Sum(2, Some(0), &[]), F(Exact(0.25), Exact(0.0), 0)));
            // R0 = R2 + 4/3 (R0 - R2) + 2/3 h f(t + 1/4 h, R2)
            r.stage(&Stage(Sum(0, Some(2), &[Difference(Real(1.3333333333333333, 7.401486830834377e-17, 4.108650548026103e-33), 0, 2)]), F(Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33), Exact(0.25), 2)));
            // R2 = R0 + 169/100 (R2 - R0) + 39/50 h f(t + 7/12 h, R0)
            r.stage(&Stage(Sum(2, Some(0), &[Difference(Real(1.69, 5.329070518200751e-17, 1.9721522630525296e-33), 2, 0)]), F(Real(0.78, -2.6645352591003756e-17, -9.860761315262648e-34), Real(0.5833333333333334, -3.700743415417188e-17, -2.0543252740130515e-33), 0)));
            // R3 = R1 + 13/18 h f'(t + 4/5 h, R2)^T R1
            r.transposed(&Stage(Sum(3, Some(1), &[]), F(Real(0.7222222222222222, 1.2335811384723961e-17, 6.847750913376838e-34), Real(0.8, -4.4408920985006264e-17, 2.465190328815662e-33), 1)), 2, &Real(0.4437869822485207, 9.52558216394365e-18, 6.564116260160047e-34));
            // R1 = R3 + 376/169 (R1 - R3) + 18/13 h f'(t + 7/12 h, R0)^T R3
            r.transposed(&Stage(Sum(1, Some(3), &[Difference(Real(2.224852071005917, 1.839422762692567e-16, -2.6256465040640186e-33), 1, 3)]), F(Real(1.3846153846153846, 3.416070845000482e-17, -1.8963002529351246e-33), Real(0.5833333333333334, -3.700743415417188e-17, -2.0543252740130515e-33), 3)), 0, &Exact(0.25));
            // R2 = R0 + 100/169 (R2 - R0) - 6/13 h f(t + 7/12 h, R0)
            r.stage(&Stage(Sum(2, Some(0), &[Difference(Real(0.591715976331361, -2.430665793558035e-17, 8.752155013546729e-34), 2, 0)]), F(Real(-0.46153846153846156, 2.5620531337503614e-17, -1.4222251897013435e-33), Real(0.5833333333333334, -3.700743415417188e-17, -2.0543252740130515e-33), 0)));
            // R3 = R1 + 9/8 (R3 - R1) + 1/4 h f'(t + 1/4 h, R2)^T R1
            r.transposed(&Stage(Sum(3, Some(1), &[Difference(Exact(1.125), 3, 1)]), F(Exact(0.25), Exact(0.25), 1)), 2, &Real(0.6666666666666666, 3.700743415417188e-17, 2.0543252740130515e-33));
            // R0 = R2 + 3/4 (R0 - R2) - 1/2 h f(t + 1/4 h, R2)
            r.stage(&Stage(Sum(0, Some(2), &[Difference(Exact(0.75), 0, 2)]), F(Exact(-0.5), Exact(0.25), 2)));
            // R1 = R3 + 1/3 (R1 - R3) + 1/6 h f'(t, R0)^T R3
            r.transposed(&Stage(Sum(1, Some(3), &[Difference(Real(0.3333333333333333, 1.850371707708594e-17, 1.0271626370065257e-33), 1, 3)]), F(Real(0.16666666666666666, 9.25185853854297e-18, 5.135813185032629e-34), Exact(0.0), 3)), 0, &Exact(1.0));
        }
    }

    type StepSizes = __dsplit::Sizes<1, 1>;
    type TrialSizes = __dsplit::Sizes<1, 1>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "Bazavov3S4",
            title: "Bazavov (4,3) no. 1",
            order: 3,
            stage_times: [0.0, 0.8],
            complex: false,
            fingerprint: 0x9f339b3a956e3d17,
            step: [Footprint { registers: 2, evaluations: 4, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
