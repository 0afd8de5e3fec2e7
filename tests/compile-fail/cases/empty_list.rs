dsplit::scheme!(FromFile = "files/empty_list.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "splitting",
    order = 2,
    a = [],
    b = [],
)]
struct Inline;

fn main() {}
