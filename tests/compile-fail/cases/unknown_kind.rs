dsplit::scheme!(FromFile = "files/unknown_kind.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "spliting",
    order = 2,
    a = [1],
    b = [1],
)]
struct Inline;

fn main() {}
