dsplit::scheme!(FromFile = "files/missing_key.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "splitting",
    a = [1],
)]
struct Inline;

fn main() {}
