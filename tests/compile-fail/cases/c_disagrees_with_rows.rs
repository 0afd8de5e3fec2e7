dsplit::scheme!(FromFile = "files/c_disagrees_with_rows.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "butcher",
    order = 2,
    A = [[], [1]],
    b = [0.5, 0.5],
    c = [0, 0.5],
)]
struct Inline;

fn main() {}
