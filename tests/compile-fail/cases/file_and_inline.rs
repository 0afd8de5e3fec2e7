#[derive(dsplit::Scheme)]
#[scheme(file = "files/any.json", order = 2)]
struct Both;

fn main() {}
