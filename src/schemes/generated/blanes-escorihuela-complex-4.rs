// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Blanes-Escorihuela complex: splitting scheme of order 4, 5 evaluations a step, 2 registers.
///
/// Source: S. Blanes, A. Escorihuela-Tomàs, D-splitting methods: 2N-storage embedded explicit pseudo-geometric Runge-Kutta methods using splitting methods
///
/// Note: U and V have order 2. It needs a complex state and an analytic right-hand side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BlanesEscorihuelaComplex4;
impl __dsplit::Scheme for BlanesEscorihuelaComplex4 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + (0.25 + 0.14433756729740644*i) h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Complex([0.25, 0.0, 0.0], [0.14433756729740643, 8.362570184839086e-18, -6.38244172467712e-34]), Exact(0.0), 0)));
        // Stage 2: R0 = R0 + 1/2 h f(t + (0.25 + 0.14433756729740644*i) h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(0.5), Complex([0.25, 0.0, 0.0], [0.14433756729740643, 8.362570184839086e-18, -6.38244172467712e-34]), 1)));
        // Stage 3: R1 = R1 + (0.5 - 0.28867513459481288*i) h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Complex([0.5, 0.0, 0.0], [-0.28867513459481287, -1.6725140369678172e-17, 1.276488344935424e-33]), Exact(0.5), 0)));
        // Stage 4: R0 = R0 + 1/2 h f(t + (0.75 - 0.14433756729740644*i) h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(0.5), Complex([0.75, 0.0, 0.0], [-0.14433756729740643, -8.362570184839086e-18, 6.38244172467712e-34]), 1)));
        // Stage 5: R1 = R1 + (0.25 + 0.14433756729740644*i) h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Complex([0.25, 0.0, 0.0], [0.14433756729740643, 8.362570184839086e-18, -6.38244172467712e-34]), Exact(1.0), 0)));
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
        // Stage 1: R1 = R0 + (0.25 + 0.14433756729740644*i) h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Complex([0.25, 0.0, 0.0], [0.14433756729740643, 8.362570184839086e-18, -6.38244172467712e-34]), Exact(0.0), 0)));
        // Stage 2: R0 = R0 + 1/2 h f(t + (0.25 + 0.14433756729740644*i) h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(0.5), Complex([0.25, 0.0, 0.0], [0.14433756729740643, 8.362570184839086e-18, -6.38244172467712e-34]), 1)));
        // Stage 3: R1 = R1 + (0.5 - 0.28867513459481288*i) h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Complex([0.5, 0.0, 0.0], [-0.28867513459481287, -1.6725140369678172e-17, 1.276488344935424e-33]), Exact(0.5), 0)));
        // Stage 4: R0 = R0 + 1/2 h f(t + (0.75 - 0.14433756729740644*i) h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(0.5), Complex([0.75, 0.0, 0.0], [-0.14433756729740643, -8.362570184839086e-18, 6.38244172467712e-34]), 1)));
        // Stage 5: R1 = R1 + (0.25 + 0.14433756729740644*i) h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Complex([0.25, 0.0, 0.0], [0.14433756729740643, 8.362570184839086e-18, -6.38244172467712e-34]), Exact(1.0), 0)));
    }

    // What undoes that.
    #[inline(always)]
    fn backward(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R1 + (-0.25 - 0.14433756729740644*i) h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Complex([-0.25, 0.0, 0.0], [-0.14433756729740643, -8.362570184839086e-18, 6.38244172467712e-34]), Exact(1.0), 0)));
        // Stage 2: R0 = R0 - 1/2 h f(t + (0.75 - 0.14433756729740644*i) h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(-0.5), Complex([0.75, 0.0, 0.0], [-0.14433756729740643, -8.362570184839086e-18, 6.38244172467712e-34]), 1)));
        // Stage 3: R1 = R1 + (-0.5 + 0.28867513459481288*i) h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Complex([-0.5, 0.0, 0.0], [0.28867513459481287, 1.6725140369678172e-17, -1.276488344935424e-33]), Exact(0.5), 0)));
        // Stage 4: R0 = R0 - 1/2 h f(t + (0.25 + 0.14433756729740644*i) h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(-0.5), Complex([0.25, 0.0, 0.0], [0.14433756729740643, 8.362570184839086e-18, -6.38244172467712e-34]), 1)));
        // Stage 5: R1 = R1 + (-0.25 - 0.14433756729740644*i) h f(t, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Complex([-0.25, 0.0, 0.0], [-0.14433756729740643, -8.362570184839086e-18, 6.38244172467712e-34]), Exact(0.0), 0)));
    }

    // The same as `forward`, with the estimate from its stages in R2.
    #[inline(always)]
    fn guarded_forward(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // R2 = (2 - 1.73205080756887729*i) R0
        r.combine(&Sum(2, None, &[Scaled(Complex([2.0, -4.167715265877116e-68, 4.9303045802333874e-85], [-1.7320508075688772, -1.0035084221806903e-16, 1.4959542475733896e-33]), 0)]));
        // Stage 1: R1 = R0 + (0.25 + 0.14433756729740644*i) h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Complex([0.25, 0.0, 0.0], [0.14433756729740643, 8.362570184839086e-18, -6.38244172467712e-34]), Exact(0.0), 0)));
        // R2 = R2 + (-3 + 1.73205080756887729*i) R1
        r.combine(&Sum(2, Some(2), &[Scaled(Complex([-3.0, 6.424533508737595e-68, 3.7222196118171525e-84], [1.7320508075688772, 1.0035084221806903e-16, -1.4959542475733896e-33]), 1)]));
        // Stage 2: R0 = R0 + 1/2 h f(t + (0.25 + 0.14433756729740644*i) h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(0.5), Complex([0.25, 0.0, 0.0], [0.14433756729740643, 8.362570184839086e-18, -6.38244172467712e-34]), 1)));
        // R2 = R2 + 0 R0
        r.combine(&Sum(2, Some(2), &[Scaled(Exact(0.0), 0)]));
        // Stage 3: R1 = R1 + (0.5 - 0.28867513459481288*i) h f(t + 1/2 h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Complex([0.5, 0.0, 0.0], [-0.28867513459481287, -1.6725140369678172e-17, 1.276488344935424e-33]), Exact(0.5), 0)));
        // R2 = R2 + (0) R1
        r.combine(&Sum(2, Some(2), &[Scaled(Complex([-6.424533508737595e-68, -3.7222196118194933e-84, 0.0], [-3.3097707318969296e-68, 2.0396045134276565e-84, 0.0]), 1)]));
        // Stage 4: R0 = R0 + 1/2 h f(t + (0.75 - 0.14433756729740644*i) h, R1)
        r.stage(&Stage(Sum(0, Some(0), &[]), F(Exact(0.5), Complex([0.75, 0.0, 0.0], [-0.14433756729740643, -8.362570184839086e-18, 6.38244172467712e-34]), 1)));
        // R2 = R2 + (0.5) R0
        r.combine(&Sum(2, Some(2), &[Scaled(Complex([0.5, 0.0, 0.0], [7.418412301374843e-68, 0.0, 0.0]), 0)]));
        // Stage 5: R1 = R1 + (0.25 + 0.14433756729740644*i) h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(1), &[]), F(Complex([0.25, 0.0, 0.0], [0.14433756729740643, 8.362570184839086e-18, -6.38244172467712e-34]), Exact(1.0), 0)));
        // R2 = R2 + (0.5) R1
        r.combine(&Sum(2, Some(2), &[Scaled(Complex([0.5, 4.167715265877116e-68, -4.930304580214661e-85], [7.2186945919795965e-68, 3.098243814860595e-84, 3.4730605460704336e-164]), 1)]));
    }

    type StepSizes = __dsplit::Sizes<1, 1>;
    type TrialSizes = __dsplit::Sizes<1, 2>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "BlanesEscorihuelaComplex4",
            title: "Blanes-Escorihuela complex",
            order: 4,
            stage_times: [0.0, 1.0],
            complex: true,
            fingerprint: 0x86578ac7f6b326d9,
            step: [Footprint { registers: 2, evaluations: 5, errors: &[], opening: None, kept: None }; 2],
            pieces: None,
            estimate: Some(Estimate {
                order: 2,
                guard_order: 1,
                gains: None,
                lifts: true,
                trial: None,
            }),
            flows: Some(Flows {
                order: 2,
                starts_with_a: true,
                joined: Some(Complex([0.5, 0.0, 0.0], [0.28867513459481287, 1.6725140369678172e-17, -1.276488344935424e-33])),
            }),
            reversal: Some(Reversal { evaluations: 5, travel: 2.5773504, scale: None }),
        }
    };
}
impl __dsplit::Adaptive for BlanesEscorihuelaComplex4 {}
impl __dsplit::Reversible for BlanesEscorihuelaComplex4 {}
impl __dsplit::Splitting for BlanesEscorihuelaComplex4 {}
