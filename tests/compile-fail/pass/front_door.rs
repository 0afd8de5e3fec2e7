//! Generated code draws no warning, however strict the crate.
#![forbid(unsafe_code, warnings, missing_docs, missing_debug_implementations, unused_qualifications)]

use dsplit::Scheme;

#[derive(Scheme)]
#[scheme(kind = "splitting", order = 2, a = [0.5, 0.5], b = [1, 0])]
struct Strang;

const _: () = assert!(Strang::ORDER == 2 && Strang::EVALUATIONS == 3 && Strang::REGISTERS == 2);

dsplit::scheme!(pub Euler = { kind = "butcher", order = 1, A = [[]], b = [1] });

fn main() {}
