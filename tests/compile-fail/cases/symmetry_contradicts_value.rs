dsplit::scheme!(FromFile = "files/symmetry_contradicts_value.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "splitting",
    order = 2,
    stages = 2,
    symmetry = "aba",
    a = [0.5, 0.4],
    b = [1],
)]
struct Inline;

fn main() {}
