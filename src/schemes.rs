//! The catalogue, generated from the files in `schemes/` by the same macro that users call.
//!
//! A name is the authors and the order of the step's result, then a variant if there are several.
//! Those named `Dsplit` were found by this project, and their variant is the evaluations in a step.

/// Calls `$apply!` with `Name = "file";` for every built-in scheme with real coefficients.
#[doc(hidden)]
#[macro_export]
macro_rules! __catalogue {
    ($apply:ident) => {
        $apply! {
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
            KennedyCarpenterLewis3 = "schemes/van-der-houwen/kennedy-carpenter-lewis-3.json";
            KennedyCarpenterLewis4 = "schemes/van-der-houwen/kennedy-carpenter-lewis-4.json";
            KennedyCarpenterLewis5C = "schemes/van-der-houwen/kennedy-carpenter-lewis-5-c.json";
            KennedyCarpenterLewis5S = "schemes/van-der-houwen/kennedy-carpenter-lewis-5-s.json";
            KennedyCarpenterLewis5M = "schemes/van-der-houwen/kennedy-carpenter-lewis-5-m.json";
            CalvoFrancoRandez4 = "schemes/van-der-houwen/calvo-franco-randez-4.json";
            Rk4 = "schemes/butcher/rk4.json";
            Butcher6 = "schemes/butcher/butcher-6.json";
        }
    };
}

macro_rules! declare {
    ($($name:ident = $file:literal;)*) => {
        crate::scheme!($(pub $name = $file;)*);

        /// The name and the file's text of every scheme, for the `dsplit` command.
        #[doc(hidden)]
        pub const __FILES: &[(&str, &str)] = &[$((stringify!($name), include_str!(concat!("../", $file)))),*];
    };
}

macro_rules! with_complex {
    ($($real:tt)*) => {
        declare! { $($real)* BlanesEscorihuelaComplex4 = "schemes/complex/blanes-escorihuela-complex-4.json"; }
    };
}

__catalogue!(with_complex);
