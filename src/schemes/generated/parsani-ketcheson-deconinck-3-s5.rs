// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Parsani-Ketcheson-Deconinck ERK(5,3): 3S\* scheme of order 3, 5 evaluations a step, 4 registers.
///
/// Source: M. Parsani, D. I. Ketcheson, W. Deconinck (2013), SIAM J. Sci. Comput. 35, A957-A986
///
/// Note: The digits are those in SciML/OrdinaryDiffEq.jl.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ParsaniKetchesonDeconinck3S5;
impl __dsplit::Scheme for ParsaniKetchesonDeconinck3S5 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 0.2300285982485206 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.2300285982485206, -3.783084109418269e-18, 1.7276285330706303e-34), Exact(0.0), 0)));
        // Stage 2: R2 = R1 + 0.5528401390961118 (R0 - R1) + 0.3021449816516716 h f(t + 0.2300285982485206 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[Difference(Real(0.5528401390961118, 1.5358874189350347e-17, 1.4452052437613333e-33), 0, 1)]), F(Real(0.3021449816516716, -4.721441377041629e-18, 2.4493692690886448e-34), Real(0.2300285982485206, -3.783084109418269e-18, 1.7276285330706303e-34), 1)));
        // Stage 3: R3 = R2 + 0.6731851332603275 (R0 - R2) + 0.22940048273636265 (R1 - R2) + 0.8025601023885668 h f(t + 0.4050045376483964 h, R2)
        r.stage(&Stage(Sum(3, Some(2), &[Difference(Real(0.6731851332603275, 1.234141098123709e-17, -5.213468713744195e-34), 0, 2), Difference(Real(0.22940048273636265, 9.245475502679723e-18, -7.0922543792738905e-34), 1, 2)]), F(Real(0.8025601023885668, 2.7096417934808416e-18, -1.5369659975854696e-34), Real(0.4050045376483964, 2.3144974173963223e-17, -1.2161768686539862e-33), 2)));
        // R0 = R1 + 2.2158903404363097 (R0 - R1)
        r.combine(&Sum(0, Some(1), &[Difference(Real(2.2158903404363097, 1.0645066862312038e-16, -1.7704060594364274e-33), 0, 1)]));
        // Stage 4: R1 = R3 + 0.400369388730433 (R1 - R3) + 0.25072022698071167 (R0 - R3) + 0.09570887428977398 (R2 - R3) + 0.4362161887151175 h f(t + 0.8947820414235101 h, R3)
        r.stage(&Stage(Sum(1, Some(3), &[Difference(Real(0.400369388730433, 1.7798786283321122e-17, 1.4826123090224555e-33), 1, 3), Difference(Real(0.25072022698071167, -2.787223387024235e-19, -2.5002772473693024e-36), 0, 3), Difference(Real(0.09570887428977398, -1.390816444206188e-18, 1.5845810592777868e-35), 2, 3)]), F(Real(0.4362161887151175, 4.534896346085588e-18, 2.6091343133646755e-34), Real(0.8947820414235101, -5.345352800569969e-17, -1.124276992958323e-33), 3)));
        // Stage 5: R0 = R1 - 0.15474741046742396 (R0 - R1) + 0.18852578274421514 (R2 - R1) + 0.39916654889296177 (R3 - R1) + 0.11292705979513513 h f(t + 0.7235114627562576 h, R1)
        r.stage(&Stage(Sum(0, Some(1), &[Difference(Real(-0.15474741046742396, -9.333775915249246e-18, -5.156270292178814e-35), 0, 1), Difference(Real(0.18852578274421514, 3.3998606259949004e-18, -1.892047146753193e-34), 2, 1), Difference(Real(0.39916654889296177, -1.8333812622865534e-17, -1.0081467658672014e-33), 3, 1)]), F(Real(0.11292705979513513, -4.59000506600205e-18, 2.1429371974420385e-34), Real(0.7235114627562576, -4.990835119925615e-17, 1.637320713861903e-33), 1)));
    }

    type StepSizes = __dsplit::Sizes<3, 3>;
    type TrialSizes = __dsplit::Sizes<3, 3>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "ParsaniKetchesonDeconinck3S5",
            title: "Parsani-Ketcheson-Deconinck ERK(5,3)",
            order: 3,
            stage_times: [0.0, 0.8947820414235101],
            complex: false,
            fingerprint: 0x93f2ad7939eda81b,
            step: [Footprint { registers: 4, evaluations: 5, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: None,
            flows: None,
            reversal: None,
        }
    };
}
