dsplit::scheme!(FromFile = "/no/such/scheme.json");

#[derive(dsplit::Scheme)]
#[scheme(file = "/no/such/scheme.json")]
struct Derived;

fn main() {}
