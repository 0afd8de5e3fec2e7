dsplit::scheme!(FromFile = "files/broken_json.json");

#[derive(dsplit::Scheme)]
#[scheme(file = "files/broken_json.json")]
struct Derived;

fn main() {}
