dsplit::scheme!(FromFile = "/");

#[derive(dsplit::Scheme)]
#[scheme(file = "/")]
struct Derived;

fn main() {}
