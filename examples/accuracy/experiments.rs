//! The schemes that this project found, on the paper's experiments.

use crate::contest::Problem;
use crate::gross_pitaevskii::{CASES, Condensate};
use crate::ranking::{self, Entry};
use crate::{kepler, matrices, wave};
use dsplit::{Scheme, schemes};

const NAMES: [&str; 6] = [
    "wave",
    "symplectic",
    "unitary",
    "Kepler, energy",
    "Gross-Pitaevskii, strong",
    "Gross-Pitaevskii, weak",
];

pub fn report() -> Result<(), dsplit::Error> {
    let (symplectic, unitary) = (matrices::symplectic(100), matrices::unitary(100));
    let (strong, weak) = (Condensate::new(CASES[0], 8000)?, Condensate::new(CASES[1], 8000)?);
    fn error(problem: &impl Problem, scheme: impl Scheme, evaluations: usize) -> f64 {
        problem.at_cost(scheme, evaluations).map_or(f64::INFINITY, |errors| errors.solution)
    }
    macro_rules! entries {
        ($($name:ident = $file:literal;)*) => {
            [$({
                let (scheme, order) = (schemes::$name, schemes::$name::ORDER);
                // At the paper's costs, no published scheme of order 8 is stable on the wave or the condensates.
                let times = if order == 8 { 2 } else { 1 };
                let run = if const { matches!(schemes::$name::ORDER, 4 | 6 | 8) } { [
                    error(&wave::Wave, scheme, times * 109_200),
                    error(&symplectic, scheme, 400),
                    error(&unitary, scheme, 400),
                    kepler::solve(scheme).map_or(f64::INFINITY, |energy| energy.history.iter().fold(0.0, |worst, point| point.1.max(worst))),
                    error(&strong, scheme, times * 10_920),
                    error(&weak, scheme, times * 10_920),
                ] } else { [f64::NAN; 6] };
                Entry { name: stringify!($name), order, run }
            }),*]
        };
    }
    let entries = dsplit::__catalogue!(entries);
    for order in [4, 6, 8] {
        ranking::print(&entries, order, &NAMES, |errors, k| errors[k]);
    }
    Ok(())
}
