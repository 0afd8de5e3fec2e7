dsplit::scheme!(FromFile = "files/duplicate_key.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "splitting",
    order = 2,
    a = [1],
    b = [1],
    A = [1],
)]
struct Inline;

fn main() {}
