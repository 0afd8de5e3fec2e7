dsplit::scheme!(FromFile = "files/expression_cycle.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "splitting",
    order = 2,
    a = ["1 - a2", "1 - a1"],
    b = [1, 0],
)]
struct Inline;

fn main() {}
