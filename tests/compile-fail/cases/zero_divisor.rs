dsplit::scheme!(FromFile = "files/zero_divisor.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "splitting",
    order = 2,
    a = ["1/(b1 - 1)"],
    b = [1],
)]
struct Inline;

fn main() {}
