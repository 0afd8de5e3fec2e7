//! A random way to cut up a tiled form, which a cost model would not choose for a grid as small as a test's.

use fastrand::Rng;

#[derive(Clone, Copy, Debug)]
pub struct Sharing {
    pub depth: usize,
    /// Parts along each axis, and threads on each.
    pub division: Option<([usize; 3], usize)>,
}

impl Sharing {
    pub fn random(rng: &mut Rng) -> Self {
        let cuts = [(); 3].map(|()| [1, 1, 1, 2, 3][rng.usize(..5)]);
        let (depth, members) =
            ([0, 1, 2, 3, 5, 99, 99][rng.usize(..7)], [1, 1, 2, 3][rng.usize(..4)]);
        Self { depth, division: (rng.u8(..5) > 0).then_some((cuts, members)) }
    }
}

/// The form `$f`, cut up as a [`Sharing`] says.
macro_rules! shared {
    ($f:expr, $sharing:expr) => {{
        let (f, sharing) = ($f, $sharing);
        match sharing.division {
            Some((cuts, members)) => f.depth(sharing.depth).divided(cuts, members),
            None => f.depth(sharing.depth),
        }
    }};
}
pub(crate) use shared;
