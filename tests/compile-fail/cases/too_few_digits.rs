dsplit::scheme!(FromFile = "files/too_few_digits.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "composition",
    order = 4,
    w = [1.3512072, -1.7024144, 1.3512072],
)]
struct Inline;

fn main() {}
