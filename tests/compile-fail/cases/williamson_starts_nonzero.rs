dsplit::scheme!(FromFile = "files/williamson_starts_nonzero.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "williamson",
    order = 1,
    A = [0.5],
    B = [1],
)]
struct Inline;

fn main() {}
