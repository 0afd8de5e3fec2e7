dsplit::scheme!(FromFile = "files/symmetry_leaves_gap.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "splitting",
    order = 2,
    stages = 3,
    symmetry = "aba",
    a = [0.25],
    b = [0.5],
)]
struct Inline;

fn main() {}
