dsplit::scheme!(FromFile = "files/unknown_name.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "splitting",
    order = 2,
    a = ["a3", "pi"],
    b = [1, 0],
)]
struct Inline;

fn main() {}
