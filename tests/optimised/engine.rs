//! Every feature of the tile engine at once, cut up at random, against the same in one piece.

use crate::scenario::{self, Scenario};
use crate::threading::{Sharing, shared};
use dsplit::{AnyScheme, Control, Integrator, Tolerance, pace};
use fastrand::Rng;
use std::sync::Arc;

fn check<const D: usize>() {
    let pool = Arc::new(rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap());
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let case = Scenario::<D>::random(rng);
        let names = ["BogackiShampine3", "BlanesMoan4", "KennedyCarpenterLewis4", "Tsitouras5"];
        let scheme: AnyScheme = names[rng.usize(..4)].parse().unwrap();
        let run = |sharing: Sharing, tile: usize, cache: usize| {
            let f = shared!(scenario::build!(&case).tile(tile).caches(cache, 8 * cache), sharing);
            let mut run = Integrator::new(scheme, f.parallel_in(pool.clone()), 0.0, case.x.clone());
            run.drive(0.02, pace::cfl(0.06), ()).unwrap();
            let tolerance = Tolerance { relative: 0.1, absolute: 0.1 };
            let outcome = run.adapt(0.03, Control::new(tolerance).step_limit(3));
            format!("{outcome:?} {:?} {:?}", run.state(), run.trace())
        };
        let (whole, sharing) =
            (Sharing { depth: 99, division: Some(([1; 3], 1)) }, Sharing::random(rng));
        assert!(
            run(sharing, rng.usize(..12), 64 << rng.u8(..10)) == run(whole, 1000, 1 << 20),
            "{case:?} {sharing:?}"
        );
    }
}

#[test]
fn a_simulation_has_the_same_bits_however_it_is_cut_up() {
    check::<1>();
    check::<2>();
    check::<3>();
}
