dsplit::scheme!("files/any.json");

#[derive(dsplit::Scheme)]
#[scheme("files/any.json")]
struct Derived;

fn main() {}
