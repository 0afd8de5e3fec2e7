// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
/// Cash-Karp 5(4): butcher scheme of order 5, 6 evaluations a step, 4 registers.
///
/// Source: J. R. Cash, A. H. Karp (1990), ACM Trans. Math. Software 16, 201-222
///
/// Note: The digits are those in ketch/nodepy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CashKarp5;
impl __dsplit::Scheme for CashKarp5 {
    // Steps R0 from t to t + h.
    #[inline(always)]
    fn step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = R0 + 1/5 h f(t, R0)
        r.stage(&Stage(Sum(1, Some(0), &[]), F(Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), Exact(0.0), 0)));
        // Stage 2: R2 = R1 + 5/8 (R0 - R1) + 9/40 h f(t + 1/5 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[Difference(Exact(0.625), 0, 1)]), F(Real(0.225, -5.551115123125783e-18, 3.0814879110195775e-34), Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 1)));
        // Stage 3: R3 = R2 + 2 (R0 - R2) + 3 (R1 - R2) + 6/5 h f(t + 3/10 h, R2)
        r.stage(&Stage(Sum(3, Some(2), &[Difference(Exact(2.0), 0, 2), Difference(Exact(3.0), 1, 2)]), F(Real(1.2, 4.4408920985006264e-17, -2.465190328815662e-33), Real(0.3, 1.1102230246251566e-17, -6.162975822039155e-34), 2)));
        // R2 = R1 + 30.6211322484529 (R2 - R1)
        r.combine(&Sum(2, Some(1), &[Difference(Real(30.6211322484529, 8.867534256735607e-16, 4.58797741691111e-33), 2, 1)]));
        // R0 = R1 - 0.5150346954510409 (R0 - R1)
        r.combine(&Sum(0, Some(1), &[Difference(Real(-0.5150346954510409, -5.392756403345016e-18, -3.801372904881514e-35), 0, 1)]));
        // Stage 4: R1 = R3 + 1.9053005100909293 (R1 - R3) + 1.174558290825756 (R0 - R3) + 0.08063502624380868 (R2 - R3) + 35/27 h f(t + 3/5 h, R3)
        r.stage(&Stage(Sum(1, Some(3), &[Difference(Real(1.9053005100909293, -1.4231734491757384e-17, -9.191841295900047e-34), 1, 3), Difference(Real(1.174558290825756, -1.7317739202772828e-17, 8.46970655220728e-34), 0, 3), Difference(Real(0.08063502624380868, -1.1746926177236307e-18, -1.1005720758566817e-35), 2, 3)]), F(Real(1.2962962962962963, 1.644774851296528e-17, 9.130334551169118e-34), Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), 3)));
        // R0 = (R0 - R1) + 5.684351141771705 (R3 - R1)
        r.combine(&Sum(0, None, &[Difference(Exact(1.0), 0, 1), Difference(Real(5.684351141771705, -1.8588403671297116e-16, -1.3466296387363313e-33), 3, 1)]));
        // Stage 5: R3 = R1 + 0.9291437471750967 (R3 - R1) - 0.039976321770521454 R0 + 0.029234134270521458 (R2 - R1) + 0.061767578125 h f(t + h, R1)
        r.stage(&Stage(Sum(3, Some(1), &[Difference(Real(0.9291437471750967, -3.1069813538114033e-17, -1.264519088948498e-33), 3, 1), Scaled(Real(-0.039976321770521454, -2.7284672636122236e-18, 6.535091627661279e-35), 0), Difference(Real(0.029234134270521458, -7.409796883413907e-19, 3.0945580942749e-35), 2, 1)]), F(Exact(0.061767578125), Exact(1.0), 1)));
        // Stage 6: R2 = R2 + 9.40681182672473 h f(t + 7/8 h, R3)
        r.stage(&Stage(Sum(2, Some(2), &[]), F(Real(9.40681182672473, -1.7490783823203016e-17, -6.3175092978427495e-34), Exact(0.875), 3)));
        // R0 = R1 + 0.1207191301567766 R0 + 0.030733282165200937 (R2 - R1)
        r.combine(&Sum(0, Some(1), &[Scaled(Real(0.1207191301567766, 3.487271151875985e-18, -2.321633609766973e-34), 0), Difference(Real(0.030733282165200937, -5.652650107739512e-19, 2.3264183841753305e-35), 2, 1)]));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_step(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = h f(t, R0)
        r.stage(&Stage(Sum(1, None, &[]), F(Exact(1.0), Exact(0.0), 0)));
        // R2 = R0 + 1/5 R1
        r.combine(&Sum(2, Some(0), &[Scaled(Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 1)]));
        // Stage 2: R3 = h f(t + 1/5 h, R2)
        r.stage(&Stage(Sum(3, None, &[]), F(Exact(1.0), Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 2)));
        // R4 = R0 + 3/40 R1 + 9/40 R3
        r.combine(&Sum(4, Some(0), &[Scaled(Real(0.075, 2.7755575615628915e-18, -1.5407439555097888e-34), 1), Scaled(Real(0.225, -5.551115123125783e-18, 3.0814879110195775e-34), 3)]));
        // Stage 3: R2 = -0.5597429960639037 R1 + h f(t + 3/10 h, R4)
        r.stage(&Stage(Sum(2, None, &[Scaled(Real(-0.5597429960639037, -2.8604116065799706e-17, 2.8826573828781242e-33), 1)]), F(Exact(1.0), Real(0.3, 1.1102230246251566e-17, -6.162975822039155e-34), 4)));
        // R0 = R0 + 0.3232229682796944 R1
        r.combine(&Sum(0, Some(0), &[Scaled(Real(0.3232229682796944, -4.459914210985521e-18, -9.09677491676305e-36), 1)]));
        // R3 = R3 - 0.7912448869337038 R1
        r.combine(&Sum(3, None, &[Scaled(Exact(1.0), 3), Scaled(Real(-0.7912448869337038, -2.787956208754622e-17, -3.021546704483082e-33), 1)]));
        // R1 = R0 - 0.06365177124334337 R1 + 6/5 R2 - 9/10 R3
        r.combine(&Sum(1, Some(0), &[Scaled(Real(-0.06365177124334337, 2.5910173649019977e-18, -8.354549430809433e-35), 1), Scaled(Real(1.2, 4.4408920985006264e-17, -2.465190328815662e-33), 2), Scaled(Real(-0.9, 2.2204460492503132e-17, -1.232595164407831e-33), 3)]));
        // Stage 4: R4 = h f(t + 3/5 h, R1)
        r.stage(&Stage(Sum(4, None, &[]), F(Exact(1.0), Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), 1)));
        // R2 = R0 + 0.8025826930707355 R2
        r.combine(&Sum(2, Some(0), &[Scaled(Real(0.8025826930707355, 3.680319444614648e-18, -3.3323596859058158e-34), 2)]));
        // R4 = R0 + 0.4222276126545349 R4
        r.combine(&Sum(4, Some(0), &[Scaled(Real(0.4222276126545349, -6.950664599756842e-18, -5.232527276614301e-34), 4)]));
        // R0 = R2 + 1.1601758671226186 (R0 - R2) + 5/2 R3 + 3.070136242740053 (R4 - R2)
        r.combine(&Sum(0, Some(2), &[Difference(Real(1.1601758671226186, -8.770273765216723e-17, -7.086067364314291e-34), 0, 2), Scaled(Exact(2.5), 3), Difference(Real(3.070136242740053, 4.9192829392260425e-17, -8.806870036439864e-34), 4, 2)]));
        // Stage 5: R1 = R2 + 175/512 R3 + 0.948174401139201 (R4 - R2) + 0.061767578125 h f(t + h, R0)
        r.stage(&Stage(Sum(1, Some(2), &[Scaled(Exact(0.341796875), 3), Difference(Real(0.948174401139201, -4.086064265411937e-17, -1.271065675157139e-33), 4, 2)]), F(Exact(0.061767578125), Exact(1.0), 0)));
        // Stage 6: R0 = R2 + 0.4983987407045541 (R4 - R2) + 0.2891022021456804 h f(t + 7/8 h, R1)
        r.stage(&Stage(Sum(0, Some(2), &[Difference(Real(0.4983987407045541, 1.4975325496355176e-18, -6.543123010323893e-35), 4, 2)]), F(Real(0.2891022021456804, 1.9558982703729466e-17, -2.174963234768194e-34), Exact(0.875), 1)));
    }

    // Steps from R4 to R0, and estimates the error in R2.
    #[inline(always)]
    fn trial(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = f(t, R4)
        r.stage(&Stage(Sum(1, None, &[]), Bare(Exact(0.0), 4)));
        // R1 = R4 + 1/5 h R1
        r.combine(&Sum(1, Some(4), &[Kept(Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 1)]));
        // Stage 2: R2 = R1 + 5/8 (R4 - R1) + 9/40 h f(t + 1/5 h, R1)
        r.stage(&Stage(Sum(2, Some(1), &[Difference(Exact(0.625), 4, 1)]), F(Real(0.225, -5.551115123125783e-18, 3.0814879110195775e-34), Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 1)));
        // Stage 3: R0 = R2 + 2 (R4 - R2) + 3 (R1 - R2) + 6/5 h f(t + 3/10 h, R2)
        r.stage(&Stage(Sum(0, Some(2), &[Difference(Exact(2.0), 4, 2), Difference(Exact(3.0), 1, 2)]), F(Real(1.2, 4.4408920985006264e-17, -2.465190328815662e-33), Real(0.3, 1.1102230246251566e-17, -6.162975822039155e-34), 2)));
        // Stage 4: R3 = R0 - 49/81 (R4 - R0) + 35/27 (R1 - R0) + 200/81 (R2 - R0) + 35/27 h f(t + 3/5 h, R0)
        r.stage(&Stage(Sum(3, Some(0), &[Difference(Real(-0.6049382716049383, 2.1930331350620375e-17, 1.2173779401558823e-33), 4, 0), Difference(Real(1.2962962962962963, 1.644774851296528e-17, 9.130334551169118e-34), 1, 0), Difference(Real(2.4691358024691357, 1.3706457094137734e-16, 7.608612125974265e-33), 2, 0)]), F(Real(1.2962962962962963, 1.644774851296528e-17, 9.130334551169118e-34), Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), 0)));
        // R2 = (R2 - R4) - 207/250 (R1 - R4)
        r.combine(&Sum(2, None, &[Difference(Exact(1.0), 2, 4), Difference(Real(-0.828, -4.1744385725905886e-17, 9.860761315262648e-35), 1, 4)]));
        // R0 = (R0 - R4) + 66/875 (R1 - R4)
        r.combine(&Sum(0, None, &[Difference(Exact(1.0), 0, 4), Difference(Real(0.07542857142857143, 4.1236855200362957e-19, 5.172497564925719e-36), 1, 4)]));
        // Stage 5: R1 = R3 - 0.23824637276785715 (R1 - R3) + 0.9294084821428571 (R4 - R3) + 0.8951822916666666 R2 + 0.701904296875 R0 + 0.061767578125 h f(t + h, R3)
        r.stage(&Stage(Sum(1, Some(3), &[Difference(Real(-0.23824637276785715, 7.93016446160826e-18, 4.4021255871708246e-34), 1, 3), Difference(Real(0.9294084821428571, 4.7580986769649563e-17, 2.6412753523024947e-33), 4, 3), Scaled(Real(0.8951822916666666, 3.700743415417188e-17, 2.0543252740130515e-33), 2), Scaled(Exact(0.701904296875), 0)]), F(Exact(0.061767578125), Exact(1.0), 3)));
        // R3 = R3 + 400/69 R2
        r.combine(&Sum(3, Some(3), &[Scaled(Real(5.797101449275362, 1.2872151010146743e-17, -1.563073578053409e-34), 2)]));
        // Stage 6: R2 = 0.24255584768492378 (R4 - R1) + 0.17820013998682477 R0 + 0.07026176948051949 (R3 - R1) + 0.03910220214568041 h f(t + 7/8 h, R1)
        r.stage(&Stage(Sum(2, None, &[Difference(Real(0.24255584768492378, -3.573275686258268e-18, -4.915416910576119e-35), 4, 1), Scaled(Real(0.17820013998682477, 1.2433327680255377e-18, -7.637745892760975e-35), 0), Difference(Real(0.07026176948051949, -6.488316377679486e-18, -1.500724631990054e-34), 3, 1)]), F(Real(0.03910220214568041, -1.2576990079922192e-18, -2.4903329038095823e-35), Exact(0.875), 1)));
        // R0 = R1 - 125/198 R0 - 0.9556747600225861 (R4 - R1) + 2048/277 R2 - 5/14 (R3 - R1)
        r.combine(&Sum(0, Some(1), &[Scaled(Real(-0.6313131313131313, -4.261462114722823e-17, -2.925857208442831e-33), 0), Difference(Real(-0.9556747600225861, 2.131427602329493e-18, 1.4420006246513126e-34), 4, 1), Scaled(Real(7.393501805054152, -2.6292646359353887e-16, -1.0679524890176152e-32), 2), Difference(Real(-0.35714285714285715, 7.93016446160826e-18, 4.4021255871708246e-34), 3, 1)]));
    }

    // The same under a limiter, which changes each stage before f reads it.
    #[inline(always)]
    fn limited_trial(r: &mut impl __dsplit::Registers) {
        use __dsplit::operations::*;
        // Stage 1: R1 = f(t, R5)
        r.stage(&Stage(Sum(1, None, &[]), Bare(Exact(0.0), 5)));
        // R1 = h R1
        r.combine(&Sum(1, None, &[Kept(Exact(1.0), 1)]));
        // R0 = R5 + 1/5 R1
        r.combine(&Sum(0, Some(5), &[Scaled(Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 1)]));
        // Stage 2: R2 = h f(t + 1/5 h, R0)
        r.stage(&Stage(Sum(2, None, &[]), F(Exact(1.0), Real(0.2, -1.1102230246251566e-17, 6.162975822039155e-34), 0)));
        // R3 = R5 + 3/40 R1 + 9/40 R2
        r.combine(&Sum(3, Some(5), &[Scaled(Real(0.075, 2.7755575615628915e-18, -1.5407439555097888e-34), 1), Scaled(Real(0.225, -5.551115123125783e-18, 3.0814879110195775e-34), 2)]));
        // Stage 3: R0 = h f(t + 3/10 h, R3)
        r.stage(&Stage(Sum(0, None, &[]), F(Exact(1.0), Real(0.3, 1.1102230246251566e-17, -6.162975822039155e-34), 3)));
        // R4 = R5 + 3/10 R1 + 6/5 R0 - 9/10 R2
        r.combine(&Sum(4, Some(5), &[Scaled(Real(0.3, 1.1102230246251566e-17, -6.162975822039155e-34), 1), Scaled(Real(1.2, 4.4408920985006264e-17, -2.465190328815662e-33), 0), Scaled(Real(-0.9, 2.2204460492503132e-17, -1.232595164407831e-33), 2)]));
        // Stage 4: R3 = h f(t + 3/5 h, R4)
        r.stage(&Stage(Sum(3, None, &[]), F(Exact(1.0), Real(0.6, 2.2204460492503132e-17, -1.232595164407831e-33), 4)));
        // R0 = R0 + 69/500 R1
        r.combine(&Sum(0, None, &[Scaled(Exact(1.0), 0), Scaled(Real(0.138, -1.1546319456101627e-17, -5.300159206953673e-34), 1)]));
        // R3 = R3 + 176/875 R1
        r.combine(&Sum(3, None, &[Scaled(Exact(1.0), 3), Scaled(Real(0.20114285714285715, -8.152209066533292e-18, -2.4299733241182954e-34), 1)]));
        // R2 = R2 - 0.1660952380952381 R1
        r.combine(&Sum(2, None, &[Scaled(Exact(1.0), 2), Scaled(Real(-0.1660952380952381, 6.100939859130622e-18, -1.7285679805624105e-34), 1)]));
        // R1 = R5 + 54/175 R1 - 70/27 R0 + 5/2 R2 + 35/27 R3
        r.combine(&Sum(1, Some(5), &[Scaled(Real(0.30857142857142855, 1.9349601286324158e-17, -8.980336197828483e-34), 1), Scaled(Real(-2.5925925925925926, -3.289549702593056e-17, -1.8260669102338235e-33), 0), Scaled(Exact(2.5), 2), Scaled(Real(1.2962962962962963, 1.644774851296528e-17, 9.130334551169118e-34), 3)]));
        // Stage 5: R4 = h f(t + h, R1)
        r.stage(&Stage(Sum(4, None, &[]), F(Exact(1.0), Exact(1.0), 1)));
        // R2 = R5 + 175/512 R2 + 0.041594328703703706 R0 + 0.40034541377314814 R3 + 0.061767578125 R4
        r.combine(&Sum(2, Some(5), &[Scaled(Exact(0.341796875), 2), Scaled(Real(0.041594328703703706, -2.569960705150825e-18, -1.4266147736201746e-34), 0), Scaled(Real(0.40034541377314814, 8.22387425648264e-18, 4.565167275584559e-34), 3), Scaled(Exact(0.061767578125), 4)]));
        // Stage 6: R1 = 0.018668586093857832 R0 - 0.03415502683080808 R3 - 0.019321986607142856 R4 + 0.03910220214568041 h f(t + 7/8 h, R2)
        r.stage(&Stage(Sum(1, None, &[Scaled(Real(0.018668586093857832, 8.571856513453374e-19, -2.3592309532693882e-35), 0), Scaled(Real(-0.03415502683080808, -7.008983741320433e-19, -1.264499458436064e-35), 3), Scaled(Real(-0.019321986607142856, -9.912705577010326e-19, -5.502656983963531e-35), 4)]), F(Real(0.03910220214568041, -1.2576990079922192e-18, -2.4903329038095823e-35), Exact(0.875), 2)));
        // R0 = R5 + 50/189 R0 + 2048/277 R1 + 25/54 R3 + 1/7 R4
        r.combine(&Sum(0, Some(5), &[Scaled(Real(0.26455026455026454, 1.4685489743719e-17, 8.152084420686712e-34), 0), Scaled(Real(7.393501805054152, -2.6292646359353887e-16, -1.0679524890176152e-32), 1), Scaled(Real(0.46296296296296297, -2.05596856412066e-18, -1.1412918188961397e-34), 3), Scaled(Real(0.14285714285714285, 7.93016446160826e-18, 4.4021255871708246e-34), 4)]));
    }

    type StepSizes = __dsplit::Sizes<3, 4>;
    type TrialSizes = __dsplit::Sizes<3, 4>;
    const FACTS: &'static __dsplit::Facts = {
        use __dsplit::facts::*;
        &Facts {
            name: "CashKarp5",
            title: "Cash-Karp 5(4)",
            order: 5,
            stage_times: [0.0, 1.0],
            complex: false,
            fingerprint: 0xd7c548fdc3da2022,
            step: [
                Footprint { registers: 4, evaluations: 6, errors: &[], opening: None, kept: None },
                Footprint { registers: 5, evaluations: 6, errors: &[], opening: None, kept: None },
            ],
            pieces: None,
            estimate: Some(Estimate {
                order: 4,
                guard_order: 4,
                gains: None,
                lifts: false,
                trial: Some([
                    Footprint { registers: 5, evaluations: 6, errors: &[2], opening: Some([1, 4]), kept: None },
                    Footprint { registers: 6, evaluations: 6, errors: &[1], opening: Some([1, 5]), kept: None },
                ]),
            }),
            flows: None,
            reversal: None,
        }
    };
}
impl __dsplit::Adaptive for CashKarp5 {}
