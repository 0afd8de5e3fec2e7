dsplit::scheme!(FromFile = "files/decimal_comma.json");

#[derive(dsplit::Scheme)]
#[scheme(file = "files/decimal_comma.json")]
struct Derived;

fn main() {}
