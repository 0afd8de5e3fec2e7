dsplit::scheme!(FromFile = "files/newer_format.json");

#[derive(dsplit::Scheme)]
#[scheme(
    format = 2,
    kind = "splitting",
    order = 2,
    a = [1],
    b = [1],
    future = 1,
)]
struct Inline;

fn main() {}
