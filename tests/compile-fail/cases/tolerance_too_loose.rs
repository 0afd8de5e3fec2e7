dsplit::scheme!(FromFile = "files/tolerance_too_loose.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "splitting",
    order = 2,
    tolerance = 0.1,
    a = [1],
    b = [1],
)]
struct Inline;

fn main() {}
