// Generated from `schemes/` by the test `generated` of dsplit-core. Do not edit.
include!("lie-trotter-2.rs");
include!("strang-2.rs");
include!("mclachlan-2.rs");
include!("ruth-3.rs");
include!("mclachlan-4-m4.rs");
include!("mclachlan-4-m5.rs");
include!("omelyan-mryglod-folk-4-p.rs");
include!("omelyan-mryglod-folk-4.rs");
include!("blanes-moan-4.rs");
include!("blanes-moan-6.rs");
include!("blanes-escorihuela-4.rs");
include!("blanes-escorihuela-6.rs");
include!("dsplit-4-e11.rs");
include!("dsplit-4-e13.rs");
include!("dsplit-4-e17.rs");
include!("dsplit-5-e12.rs");
include!("dsplit-6-e23.rs");
include!("dsplit-6-e33.rs");
include!("dsplit-8-e47.rs");
include!("yoshida-4.rs");
include!("suzuki-4.rs");
include!("yoshida-6.rs");
include!("mclachlan-6.rs");
include!("kahan-li-6.rs");
include!("yoshida-8-a.rs");
include!("yoshida-8-d.rs");
include!("mclachlan-8-m15.rs");
include!("mclachlan-8-m17.rs");
include!("kahan-li-8.rs");
include!("sofroniou-spaletta-10.rs");
include!("williamson-3.rs");
include!("carpenter-kennedy-4.rs");
include!("berland-bogey-bailly-4.rs");
include!("stanescu-habashi-4.rs");
include!("bernardini-pirozzoli-2.rs");
include!("toulorge-desmet-3.rs");
include!("toulorge-desmet-4-c.rs");
include!("toulorge-desmet-4-f.rs");
include!("niegemann-diehl-busch-4-s12.rs");
include!("niegemann-diehl-busch-4-s13.rs");
include!("niegemann-diehl-busch-4-s14.rs");
include!("yan-5.rs");
include!("bazavov-3-s4.rs");
include!("bazavov-3-s5-a.rs");
include!("bazavov-3-s5-b.rs");
include!("bazavov-3-s5-pair.rs");
include!("bazavov-4.rs");
include!("dsplit-4-e11-pair.rs");
include!("dsplit-4-e16-upwind.rs");
include!("dsplit-5-e10.rs");
include!("dsplit-5-e10-processed.rs");
include!("kennedy-carpenter-lewis-3.rs");
include!("kennedy-carpenter-lewis-4.rs");
include!("kennedy-carpenter-lewis-5-c.rs");
include!("kennedy-carpenter-lewis-5-s.rs");
include!("kennedy-carpenter-lewis-5-m.rs");
include!("calvo-franco-randez-4.rs");
include!("kennedy-carpenter-lewis-4-r3.rs");
include!("kennedy-carpenter-lewis-5-r3.rs");
include!("kennedy-carpenter-lewis-5-r4.rs");
include!("kennedy-carpenter-lewis-5-r5.rs");
include!("shu-osher-2.rs");
include!("shu-osher-3.rs");
include!("kraaijevanger-3.rs");
include!("ruuth-3.rs");
include!("spiteri-ruuth-4.rs");
include!("ketcheson-3-s9.rs");
include!("ketcheson-4-s10.rs");
include!("ketcheson-4-s4.rs");
include!("ketcheson-4-s5.rs");
include!("ketcheson-4-s5-pair.rs");
include!("ketcheson-5-s8-pair.rs");
include!("ketcheson-5-s8.rs");
include!("parsani-ketcheson-deconinck-2-s8.rs");
include!("parsani-ketcheson-deconinck-3-s5.rs");
include!("parsani-ketcheson-deconinck-4-s9.rs");
include!("parsani-ketcheson-deconinck-4-s18.rs");
include!("parsani-ketcheson-deconinck-5-s10.rs");
include!("parsani-ketcheson-deconinck-5-s20.rs");
include!("ranocha-dalcin-parsani-ketcheson-3-no-fsal.rs");
include!("ranocha-dalcin-parsani-ketcheson-3.rs");
include!("ranocha-dalcin-parsani-ketcheson-4-no-fsal.rs");
include!("ranocha-dalcin-parsani-ketcheson-4.rs");
include!("ranocha-dalcin-parsani-ketcheson-5-no-fsal.rs");
include!("ranocha-dalcin-parsani-ketcheson-5.rs");
include!("rk4.rs");
include!("butcher-6.rs");
include!("bogacki-shampine-3.rs");
include!("dormand-prince-5.rs");
include!("cash-karp-5.rs");
include!("tsitouras-5.rs");
include!("verner-6.rs");
include!("verner-7.rs");
include!("verner-8.rs");
include!("verner-9.rs");
include!("dormand-prince-8.rs");
include!("blanes-escorihuela-complex-4.rs");

/// Being inline, it compiles every scheme only into a program that calls it.
#[cfg(feature = "alloc")]
#[inline]
pub(crate) fn catalogue() -> &'static [__dsplit::Erased] {
    const { &[
        __dsplit::Erased::of::<LieTrotter2>(),
        __dsplit::Erased::of::<Strang2>(),
        __dsplit::Erased::of::<McLachlan2>(),
        __dsplit::Erased::of::<Ruth3>(),
        __dsplit::Erased::of::<McLachlan4M4>(),
        __dsplit::Erased::of::<McLachlan4M5>(),
        __dsplit::Erased::of::<OmelyanMryglodFolk4P>(),
        __dsplit::Erased::of::<OmelyanMryglodFolk4>(),
        __dsplit::Erased::of::<BlanesMoan4>(),
        __dsplit::Erased::of::<BlanesMoan6>(),
        __dsplit::Erased::of::<BlanesEscorihuela4>(),
        __dsplit::Erased::of::<BlanesEscorihuela6>(),
        __dsplit::Erased::of::<Dsplit4E11>(),
        __dsplit::Erased::of::<Dsplit4E13>(),
        __dsplit::Erased::of::<Dsplit4E17>(),
        __dsplit::Erased::of::<Dsplit5E12>(),
        __dsplit::Erased::of::<Dsplit6E23>(),
        __dsplit::Erased::of::<Dsplit6E33>(),
        __dsplit::Erased::of::<Dsplit8E47>(),
        __dsplit::Erased::of::<Yoshida4>(),
        __dsplit::Erased::of::<Suzuki4>(),
        __dsplit::Erased::of::<Yoshida6>(),
        __dsplit::Erased::of::<McLachlan6>(),
        __dsplit::Erased::of::<KahanLi6>(),
        __dsplit::Erased::of::<Yoshida8A>(),
        __dsplit::Erased::of::<Yoshida8D>(),
        __dsplit::Erased::of::<McLachlan8M15>(),
        __dsplit::Erased::of::<McLachlan8M17>(),
        __dsplit::Erased::of::<KahanLi8>(),
        __dsplit::Erased::of::<SofroniouSpaletta10>(),
        __dsplit::Erased::of::<Williamson3>(),
        __dsplit::Erased::of::<CarpenterKennedy4>(),
        __dsplit::Erased::of::<BerlandBogeyBailly4>(),
        __dsplit::Erased::of::<StanescuHabashi4>(),
        __dsplit::Erased::of::<BernardiniPirozzoli2>(),
        __dsplit::Erased::of::<ToulorgeDesmet3>(),
        __dsplit::Erased::of::<ToulorgeDesmet4C>(),
        __dsplit::Erased::of::<ToulorgeDesmet4F>(),
        __dsplit::Erased::of::<NiegemannDiehlBusch4S12>(),
        __dsplit::Erased::of::<NiegemannDiehlBusch4S13>(),
        __dsplit::Erased::of::<NiegemannDiehlBusch4S14>(),
        __dsplit::Erased::of::<Yan5>(),
        __dsplit::Erased::of::<Bazavov3S4>(),
        __dsplit::Erased::of::<Bazavov3S5A>(),
        __dsplit::Erased::of::<Bazavov3S5B>(),
        __dsplit::Erased::of::<Bazavov3S5Pair>(),
        __dsplit::Erased::of::<Bazavov4>(),
        __dsplit::Erased::of::<Dsplit4E11Pair>(),
        __dsplit::Erased::of::<Dsplit4E16Upwind>(),
        __dsplit::Erased::of::<Dsplit5E10>(),
        __dsplit::Erased::of::<Dsplit5E10Processed>(),
        __dsplit::Erased::of::<KennedyCarpenterLewis3>(),
        __dsplit::Erased::of::<KennedyCarpenterLewis4>(),
        __dsplit::Erased::of::<KennedyCarpenterLewis5C>(),
        __dsplit::Erased::of::<KennedyCarpenterLewis5S>(),
        __dsplit::Erased::of::<KennedyCarpenterLewis5M>(),
        __dsplit::Erased::of::<CalvoFrancoRandez4>(),
        __dsplit::Erased::of::<KennedyCarpenterLewis4R3>(),
        __dsplit::Erased::of::<KennedyCarpenterLewis5R3>(),
        __dsplit::Erased::of::<KennedyCarpenterLewis5R4>(),
        __dsplit::Erased::of::<KennedyCarpenterLewis5R5>(),
        __dsplit::Erased::of::<ShuOsher2>(),
        __dsplit::Erased::of::<ShuOsher3>(),
        __dsplit::Erased::of::<Kraaijevanger3>(),
        __dsplit::Erased::of::<Ruuth3>(),
        __dsplit::Erased::of::<SpiteriRuuth4>(),
        __dsplit::Erased::of::<Ketcheson3S9>(),
        __dsplit::Erased::of::<Ketcheson4S10>(),
        __dsplit::Erased::of::<Ketcheson4S4>(),
        __dsplit::Erased::of::<Ketcheson4S5>(),
        __dsplit::Erased::of::<Ketcheson4S5Pair>(),
        __dsplit::Erased::of::<Ketcheson5S8Pair>(),
        __dsplit::Erased::of::<Ketcheson5S8>(),
        __dsplit::Erased::of::<ParsaniKetchesonDeconinck2S8>(),
        __dsplit::Erased::of::<ParsaniKetchesonDeconinck3S5>(),
        __dsplit::Erased::of::<ParsaniKetchesonDeconinck4S9>(),
        __dsplit::Erased::of::<ParsaniKetchesonDeconinck4S18>(),
        __dsplit::Erased::of::<ParsaniKetchesonDeconinck5S10>(),
        __dsplit::Erased::of::<ParsaniKetchesonDeconinck5S20>(),
        __dsplit::Erased::of::<RanochaDalcinParsaniKetcheson3NoFsal>(),
        __dsplit::Erased::of::<RanochaDalcinParsaniKetcheson3>(),
        __dsplit::Erased::of::<RanochaDalcinParsaniKetcheson4NoFsal>(),
        __dsplit::Erased::of::<RanochaDalcinParsaniKetcheson4>(),
        __dsplit::Erased::of::<RanochaDalcinParsaniKetcheson5NoFsal>(),
        __dsplit::Erased::of::<RanochaDalcinParsaniKetcheson5>(),
        __dsplit::Erased::of::<Rk4>(),
        __dsplit::Erased::of::<Butcher6>(),
        __dsplit::Erased::of::<BogackiShampine3>(),
        __dsplit::Erased::of::<DormandPrince5>(),
        __dsplit::Erased::of::<CashKarp5>(),
        __dsplit::Erased::of::<Tsitouras5>(),
        __dsplit::Erased::of::<Verner6>(),
        __dsplit::Erased::of::<Verner7>(),
        __dsplit::Erased::of::<Verner8>(),
        __dsplit::Erased::of::<Verner9>(),
        __dsplit::Erased::of::<DormandPrince8>(),
        __dsplit::Erased::of::<BlanesEscorihuelaComplex4>(),
    ] }
}

/// The name and the file's text of every scheme, for the `dsplit` command.
#[doc(hidden)]
pub const __FILES: &[(&str, &str)] = &[
    ("LieTrotter2", include_str!("../../../schemes/splitting/lie-trotter-2.json")),
    ("Strang2", include_str!("../../../schemes/splitting/strang-2.json")),
    ("McLachlan2", include_str!("../../../schemes/splitting/mclachlan-2.json")),
    ("Ruth3", include_str!("../../../schemes/splitting/ruth-3.json")),
    ("McLachlan4M4", include_str!("../../../schemes/splitting/mclachlan-4-m4.json")),
    ("McLachlan4M5", include_str!("../../../schemes/splitting/mclachlan-4-m5.json")),
    ("OmelyanMryglodFolk4P", include_str!("../../../schemes/splitting/omelyan-mryglod-folk-4-p.json")),
    ("OmelyanMryglodFolk4", include_str!("../../../schemes/splitting/omelyan-mryglod-folk-4.json")),
    ("BlanesMoan4", include_str!("../../../schemes/splitting/blanes-moan-4.json")),
    ("BlanesMoan6", include_str!("../../../schemes/splitting/blanes-moan-6.json")),
    ("BlanesEscorihuela4", include_str!("../../../schemes/splitting/blanes-escorihuela-4.json")),
    ("BlanesEscorihuela6", include_str!("../../../schemes/splitting/blanes-escorihuela-6.json")),
    ("Dsplit4E11", include_str!("../../../schemes/splitting/dsplit-4-e11.json")),
    ("Dsplit4E13", include_str!("../../../schemes/splitting/dsplit-4-e13.json")),
    ("Dsplit4E17", include_str!("../../../schemes/splitting/dsplit-4-e17.json")),
    ("Dsplit5E12", include_str!("../../../schemes/splitting/dsplit-5-e12.json")),
    ("Dsplit6E23", include_str!("../../../schemes/splitting/dsplit-6-e23.json")),
    ("Dsplit6E33", include_str!("../../../schemes/splitting/dsplit-6-e33.json")),
    ("Dsplit8E47", include_str!("../../../schemes/splitting/dsplit-8-e47.json")),
    ("Yoshida4", include_str!("../../../schemes/composition/yoshida-4.json")),
    ("Suzuki4", include_str!("../../../schemes/composition/suzuki-4.json")),
    ("Yoshida6", include_str!("../../../schemes/composition/yoshida-6.json")),
    ("McLachlan6", include_str!("../../../schemes/composition/mclachlan-6.json")),
    ("KahanLi6", include_str!("../../../schemes/composition/kahan-li-6.json")),
    ("Yoshida8A", include_str!("../../../schemes/composition/yoshida-8-a.json")),
    ("Yoshida8D", include_str!("../../../schemes/composition/yoshida-8-d.json")),
    ("McLachlan8M15", include_str!("../../../schemes/composition/mclachlan-8-m15.json")),
    ("McLachlan8M17", include_str!("../../../schemes/composition/mclachlan-8-m17.json")),
    ("KahanLi8", include_str!("../../../schemes/composition/kahan-li-8.json")),
    ("SofroniouSpaletta10", include_str!("../../../schemes/composition/sofroniou-spaletta-10.json")),
    ("Williamson3", include_str!("../../../schemes/williamson/williamson-3.json")),
    ("CarpenterKennedy4", include_str!("../../../schemes/williamson/carpenter-kennedy-4.json")),
    ("BerlandBogeyBailly4", include_str!("../../../schemes/williamson/berland-bogey-bailly-4.json")),
    ("StanescuHabashi4", include_str!("../../../schemes/williamson/stanescu-habashi-4.json")),
    ("BernardiniPirozzoli2", include_str!("../../../schemes/williamson/bernardini-pirozzoli-2.json")),
    ("ToulorgeDesmet3", include_str!("../../../schemes/williamson/toulorge-desmet-3.json")),
    ("ToulorgeDesmet4C", include_str!("../../../schemes/williamson/toulorge-desmet-4-c.json")),
    ("ToulorgeDesmet4F", include_str!("../../../schemes/williamson/toulorge-desmet-4-f.json")),
    ("NiegemannDiehlBusch4S12", include_str!("../../../schemes/williamson/niegemann-diehl-busch-4-s12.json")),
    ("NiegemannDiehlBusch4S13", include_str!("../../../schemes/williamson/niegemann-diehl-busch-4-s13.json")),
    ("NiegemannDiehlBusch4S14", include_str!("../../../schemes/williamson/niegemann-diehl-busch-4-s14.json")),
    ("Yan5", include_str!("../../../schemes/williamson/yan-5.json")),
    ("Bazavov3S4", include_str!("../../../schemes/williamson/bazavov-3-s4.json")),
    ("Bazavov3S5A", include_str!("../../../schemes/williamson/bazavov-3-s5-a.json")),
    ("Bazavov3S5B", include_str!("../../../schemes/williamson/bazavov-3-s5-b.json")),
    ("Bazavov3S5Pair", include_str!("../../../schemes/williamson/bazavov-3-s5-pair.json")),
    ("Bazavov4", include_str!("../../../schemes/williamson/bazavov-4.json")),
    ("Dsplit4E11Pair", include_str!("../../../schemes/williamson/dsplit-4-e11-pair.json")),
    ("Dsplit4E16Upwind", include_str!("../../../schemes/williamson/dsplit-4-e16-upwind.json")),
    ("Dsplit5E10", include_str!("../../../schemes/williamson/dsplit-5-e10.json")),
    ("Dsplit5E10Processed", include_str!("../../../schemes/williamson/dsplit-5-e10-processed.json")),
    ("KennedyCarpenterLewis3", include_str!("../../../schemes/van-der-houwen/kennedy-carpenter-lewis-3.json")),
    ("KennedyCarpenterLewis4", include_str!("../../../schemes/van-der-houwen/kennedy-carpenter-lewis-4.json")),
    ("KennedyCarpenterLewis5C", include_str!("../../../schemes/van-der-houwen/kennedy-carpenter-lewis-5-c.json")),
    ("KennedyCarpenterLewis5S", include_str!("../../../schemes/van-der-houwen/kennedy-carpenter-lewis-5-s.json")),
    ("KennedyCarpenterLewis5M", include_str!("../../../schemes/van-der-houwen/kennedy-carpenter-lewis-5-m.json")),
    ("CalvoFrancoRandez4", include_str!("../../../schemes/van-der-houwen/calvo-franco-randez-4.json")),
    ("KennedyCarpenterLewis4R3", include_str!("../../../schemes/van-der-houwen/kennedy-carpenter-lewis-4-r3.json")),
    ("KennedyCarpenterLewis5R3", include_str!("../../../schemes/van-der-houwen/kennedy-carpenter-lewis-5-r3.json")),
    ("KennedyCarpenterLewis5R4", include_str!("../../../schemes/van-der-houwen/kennedy-carpenter-lewis-5-r4.json")),
    ("KennedyCarpenterLewis5R5", include_str!("../../../schemes/van-der-houwen/kennedy-carpenter-lewis-5-r5.json")),
    ("ShuOsher2", include_str!("../../../schemes/shu-osher/shu-osher-2.json")),
    ("ShuOsher3", include_str!("../../../schemes/shu-osher/shu-osher-3.json")),
    ("Kraaijevanger3", include_str!("../../../schemes/shu-osher/kraaijevanger-3.json")),
    ("Ruuth3", include_str!("../../../schemes/shu-osher/ruuth-3.json")),
    ("SpiteriRuuth4", include_str!("../../../schemes/shu-osher/spiteri-ruuth-4.json")),
    ("Ketcheson3S9", include_str!("../../../schemes/shu-osher/ketcheson-3-s9.json")),
    ("Ketcheson4S10", include_str!("../../../schemes/shu-osher/ketcheson-4-s10.json")),
    ("Ketcheson4S4", include_str!("../../../schemes/ketcheson/ketcheson-4-s4.json")),
    ("Ketcheson4S5", include_str!("../../../schemes/ketcheson/ketcheson-4-s5.json")),
    ("Ketcheson4S5Pair", include_str!("../../../schemes/ketcheson/ketcheson-4-s5-pair.json")),
    ("Ketcheson5S8Pair", include_str!("../../../schemes/ketcheson/ketcheson-5-s8-pair.json")),
    ("Ketcheson5S8", include_str!("../../../schemes/ketcheson/ketcheson-5-s8.json")),
    ("ParsaniKetchesonDeconinck2S8", include_str!("../../../schemes/ketcheson/parsani-ketcheson-deconinck-2-s8.json")),
    ("ParsaniKetchesonDeconinck3S5", include_str!("../../../schemes/ketcheson/parsani-ketcheson-deconinck-3-s5.json")),
    ("ParsaniKetchesonDeconinck4S9", include_str!("../../../schemes/ketcheson/parsani-ketcheson-deconinck-4-s9.json")),
    ("ParsaniKetchesonDeconinck4S18", include_str!("../../../schemes/ketcheson/parsani-ketcheson-deconinck-4-s18.json")),
    ("ParsaniKetchesonDeconinck5S10", include_str!("../../../schemes/ketcheson/parsani-ketcheson-deconinck-5-s10.json")),
    ("ParsaniKetchesonDeconinck5S20", include_str!("../../../schemes/ketcheson/parsani-ketcheson-deconinck-5-s20.json")),
    ("RanochaDalcinParsaniKetcheson3NoFsal", include_str!("../../../schemes/ketcheson/ranocha-dalcin-parsani-ketcheson-3-no-fsal.json")),
    ("RanochaDalcinParsaniKetcheson3", include_str!("../../../schemes/ketcheson/ranocha-dalcin-parsani-ketcheson-3.json")),
    ("RanochaDalcinParsaniKetcheson4NoFsal", include_str!("../../../schemes/ketcheson/ranocha-dalcin-parsani-ketcheson-4-no-fsal.json")),
    ("RanochaDalcinParsaniKetcheson4", include_str!("../../../schemes/ketcheson/ranocha-dalcin-parsani-ketcheson-4.json")),
    ("RanochaDalcinParsaniKetcheson5NoFsal", include_str!("../../../schemes/ketcheson/ranocha-dalcin-parsani-ketcheson-5-no-fsal.json")),
    ("RanochaDalcinParsaniKetcheson5", include_str!("../../../schemes/ketcheson/ranocha-dalcin-parsani-ketcheson-5.json")),
    ("Rk4", include_str!("../../../schemes/butcher/rk4.json")),
    ("Butcher6", include_str!("../../../schemes/butcher/butcher-6.json")),
    ("BogackiShampine3", include_str!("../../../schemes/butcher/bogacki-shampine-3.json")),
    ("DormandPrince5", include_str!("../../../schemes/butcher/dormand-prince-5.json")),
    ("CashKarp5", include_str!("../../../schemes/butcher/cash-karp-5.json")),
    ("Tsitouras5", include_str!("../../../schemes/butcher/tsitouras-5.json")),
    ("Verner6", include_str!("../../../schemes/butcher/verner-6.json")),
    ("Verner7", include_str!("../../../schemes/butcher/verner-7.json")),
    ("Verner8", include_str!("../../../schemes/butcher/verner-8.json")),
    ("Verner9", include_str!("../../../schemes/butcher/verner-9.json")),
    ("DormandPrince8", include_str!("../../../schemes/butcher/dormand-prince-8.json")),
    ("BlanesEscorihuelaComplex4", include_str!("../../../schemes/complex/blanes-escorihuela-complex-4.json")),
];

/// Calls `$apply!` with `Name = "file";` for every built-in scheme with real coefficients.
#[doc(hidden)]
#[macro_export]
macro_rules! __catalogue { ($apply:ident) => { $apply! {
    LieTrotter2 = "schemes/splitting/lie-trotter-2.json";
    Strang2 = "schemes/splitting/strang-2.json";
    McLachlan2 = "schemes/splitting/mclachlan-2.json";
    Ruth3 = "schemes/splitting/ruth-3.json";
    McLachlan4M4 = "schemes/splitting/mclachlan-4-m4.json";
    McLachlan4M5 = "schemes/splitting/mclachlan-4-m5.json";
    OmelyanMryglodFolk4P = "schemes/splitting/omelyan-mryglod-folk-4-p.json";
    OmelyanMryglodFolk4 = "schemes/splitting/omelyan-mryglod-folk-4.json";
    BlanesMoan4 = "schemes/splitting/blanes-moan-4.json";
    BlanesMoan6 = "schemes/splitting/blanes-moan-6.json";
    BlanesEscorihuela4 = "schemes/splitting/blanes-escorihuela-4.json";
    BlanesEscorihuela6 = "schemes/splitting/blanes-escorihuela-6.json";
    Dsplit4E11 = "schemes/splitting/dsplit-4-e11.json";
    Dsplit4E13 = "schemes/splitting/dsplit-4-e13.json";
    Dsplit4E17 = "schemes/splitting/dsplit-4-e17.json";
    Dsplit5E12 = "schemes/splitting/dsplit-5-e12.json";
    Dsplit6E23 = "schemes/splitting/dsplit-6-e23.json";
    Dsplit6E33 = "schemes/splitting/dsplit-6-e33.json";
    Dsplit8E47 = "schemes/splitting/dsplit-8-e47.json";
    Yoshida4 = "schemes/composition/yoshida-4.json";
    Suzuki4 = "schemes/composition/suzuki-4.json";
    Yoshida6 = "schemes/composition/yoshida-6.json";
    McLachlan6 = "schemes/composition/mclachlan-6.json";
    KahanLi6 = "schemes/composition/kahan-li-6.json";
    Yoshida8A = "schemes/composition/yoshida-8-a.json";
    Yoshida8D = "schemes/composition/yoshida-8-d.json";
    McLachlan8M15 = "schemes/composition/mclachlan-8-m15.json";
    McLachlan8M17 = "schemes/composition/mclachlan-8-m17.json";
    KahanLi8 = "schemes/composition/kahan-li-8.json";
    SofroniouSpaletta10 = "schemes/composition/sofroniou-spaletta-10.json";
    Williamson3 = "schemes/williamson/williamson-3.json";
    CarpenterKennedy4 = "schemes/williamson/carpenter-kennedy-4.json";
    BerlandBogeyBailly4 = "schemes/williamson/berland-bogey-bailly-4.json";
    StanescuHabashi4 = "schemes/williamson/stanescu-habashi-4.json";
    BernardiniPirozzoli2 = "schemes/williamson/bernardini-pirozzoli-2.json";
    ToulorgeDesmet3 = "schemes/williamson/toulorge-desmet-3.json";
    ToulorgeDesmet4C = "schemes/williamson/toulorge-desmet-4-c.json";
    ToulorgeDesmet4F = "schemes/williamson/toulorge-desmet-4-f.json";
    NiegemannDiehlBusch4S12 = "schemes/williamson/niegemann-diehl-busch-4-s12.json";
    NiegemannDiehlBusch4S13 = "schemes/williamson/niegemann-diehl-busch-4-s13.json";
    NiegemannDiehlBusch4S14 = "schemes/williamson/niegemann-diehl-busch-4-s14.json";
    Yan5 = "schemes/williamson/yan-5.json";
    Bazavov3S4 = "schemes/williamson/bazavov-3-s4.json";
    Bazavov3S5A = "schemes/williamson/bazavov-3-s5-a.json";
    Bazavov3S5B = "schemes/williamson/bazavov-3-s5-b.json";
    Bazavov3S5Pair = "schemes/williamson/bazavov-3-s5-pair.json";
    Bazavov4 = "schemes/williamson/bazavov-4.json";
    Dsplit4E11Pair = "schemes/williamson/dsplit-4-e11-pair.json";
    Dsplit4E16Upwind = "schemes/williamson/dsplit-4-e16-upwind.json";
    Dsplit5E10 = "schemes/williamson/dsplit-5-e10.json";
    Dsplit5E10Processed = "schemes/williamson/dsplit-5-e10-processed.json";
    KennedyCarpenterLewis3 = "schemes/van-der-houwen/kennedy-carpenter-lewis-3.json";
    KennedyCarpenterLewis4 = "schemes/van-der-houwen/kennedy-carpenter-lewis-4.json";
    KennedyCarpenterLewis5C = "schemes/van-der-houwen/kennedy-carpenter-lewis-5-c.json";
    KennedyCarpenterLewis5S = "schemes/van-der-houwen/kennedy-carpenter-lewis-5-s.json";
    KennedyCarpenterLewis5M = "schemes/van-der-houwen/kennedy-carpenter-lewis-5-m.json";
    CalvoFrancoRandez4 = "schemes/van-der-houwen/calvo-franco-randez-4.json";
    KennedyCarpenterLewis4R3 = "schemes/van-der-houwen/kennedy-carpenter-lewis-4-r3.json";
    KennedyCarpenterLewis5R3 = "schemes/van-der-houwen/kennedy-carpenter-lewis-5-r3.json";
    KennedyCarpenterLewis5R4 = "schemes/van-der-houwen/kennedy-carpenter-lewis-5-r4.json";
    KennedyCarpenterLewis5R5 = "schemes/van-der-houwen/kennedy-carpenter-lewis-5-r5.json";
    ShuOsher2 = "schemes/shu-osher/shu-osher-2.json";
    ShuOsher3 = "schemes/shu-osher/shu-osher-3.json";
    Kraaijevanger3 = "schemes/shu-osher/kraaijevanger-3.json";
    Ruuth3 = "schemes/shu-osher/ruuth-3.json";
    SpiteriRuuth4 = "schemes/shu-osher/spiteri-ruuth-4.json";
    Ketcheson3S9 = "schemes/shu-osher/ketcheson-3-s9.json";
    Ketcheson4S10 = "schemes/shu-osher/ketcheson-4-s10.json";
    Ketcheson4S4 = "schemes/ketcheson/ketcheson-4-s4.json";
    Ketcheson4S5 = "schemes/ketcheson/ketcheson-4-s5.json";
    Ketcheson4S5Pair = "schemes/ketcheson/ketcheson-4-s5-pair.json";
    Ketcheson5S8Pair = "schemes/ketcheson/ketcheson-5-s8-pair.json";
    Ketcheson5S8 = "schemes/ketcheson/ketcheson-5-s8.json";
    ParsaniKetchesonDeconinck2S8 = "schemes/ketcheson/parsani-ketcheson-deconinck-2-s8.json";
    ParsaniKetchesonDeconinck3S5 = "schemes/ketcheson/parsani-ketcheson-deconinck-3-s5.json";
    ParsaniKetchesonDeconinck4S9 = "schemes/ketcheson/parsani-ketcheson-deconinck-4-s9.json";
    ParsaniKetchesonDeconinck4S18 = "schemes/ketcheson/parsani-ketcheson-deconinck-4-s18.json";
    ParsaniKetchesonDeconinck5S10 = "schemes/ketcheson/parsani-ketcheson-deconinck-5-s10.json";
    ParsaniKetchesonDeconinck5S20 = "schemes/ketcheson/parsani-ketcheson-deconinck-5-s20.json";
    RanochaDalcinParsaniKetcheson3NoFsal = "schemes/ketcheson/ranocha-dalcin-parsani-ketcheson-3-no-fsal.json";
    RanochaDalcinParsaniKetcheson3 = "schemes/ketcheson/ranocha-dalcin-parsani-ketcheson-3.json";
    RanochaDalcinParsaniKetcheson4NoFsal = "schemes/ketcheson/ranocha-dalcin-parsani-ketcheson-4-no-fsal.json";
    RanochaDalcinParsaniKetcheson4 = "schemes/ketcheson/ranocha-dalcin-parsani-ketcheson-4.json";
    RanochaDalcinParsaniKetcheson5NoFsal = "schemes/ketcheson/ranocha-dalcin-parsani-ketcheson-5-no-fsal.json";
    RanochaDalcinParsaniKetcheson5 = "schemes/ketcheson/ranocha-dalcin-parsani-ketcheson-5.json";
    Rk4 = "schemes/butcher/rk4.json";
    Butcher6 = "schemes/butcher/butcher-6.json";
    BogackiShampine3 = "schemes/butcher/bogacki-shampine-3.json";
    DormandPrince5 = "schemes/butcher/dormand-prince-5.json";
    CashKarp5 = "schemes/butcher/cash-karp-5.json";
    Tsitouras5 = "schemes/butcher/tsitouras-5.json";
    Verner6 = "schemes/butcher/verner-6.json";
    Verner7 = "schemes/butcher/verner-7.json";
    Verner8 = "schemes/butcher/verner-8.json";
    Verner9 = "schemes/butcher/verner-9.json";
    DormandPrince8 = "schemes/butcher/dormand-prince-8.json";
} } }
