dsplit::scheme!(FromFile = "files/sum_is_not_one.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "splitting",
    order = 2,
    a = [0.5, 0.4],
    b = [0.9991, 0],
)]
struct Inline;

fn main() {}
