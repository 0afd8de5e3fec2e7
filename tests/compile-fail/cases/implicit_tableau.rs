dsplit::scheme!(FromFile = "files/implicit_tableau.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "butcher",
    order = 2,
    A = [[0.5]],
    b = [1],
)]
struct Inline;

fn main() {}
