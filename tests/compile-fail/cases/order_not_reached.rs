dsplit::scheme!(FromFile = "files/order_not_reached.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "splitting",
    order = 4,
    a = [0.5, 0.5],
    b = [1, 0],
)]
struct Inline;

fn main() {}
