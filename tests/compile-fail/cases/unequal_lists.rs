dsplit::scheme!(FromFile = "files/unequal_lists.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "splitting",
    order = 2,
    a = [0.5, 0.5],
    b = [1],
)]
struct Inline;

fn main() {}
