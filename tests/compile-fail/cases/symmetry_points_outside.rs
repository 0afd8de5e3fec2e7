dsplit::scheme!(FromFile = "files/symmetry_points_outside.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "splitting",
    order = 2,
    stages = 2,
    symmetry = ["b_3 = 0"],
    a = [0.5, 0.5],
    b = [1, 0],
)]
struct Inline;

fn main() {}
