dsplit::scheme!(FromFile = "files/unknown_key.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "splitting",
    order = 2,
    a = [1],
    b = [1],
    tolerence = 1e-9,
)]
struct Inline;

fn main() {}
