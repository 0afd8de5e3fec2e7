dsplit::scheme!(FromFile = "files/overflow.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "splitting",
    order = 2,
    a = ["10^200 * 10^200"],
    b = [1],
)]
struct Inline;

fn main() {}
