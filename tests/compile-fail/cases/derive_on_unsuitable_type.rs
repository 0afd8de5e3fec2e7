#[derive(dsplit::Scheme)]
#[scheme(kind = "composition", order = 2, w = [1])]
enum Choice {}

#[derive(dsplit::Scheme)]
#[scheme(kind = "composition", order = 2, w = [1])]
struct Fields(f64);

#[derive(dsplit::Scheme)]
#[scheme(kind = "composition", order = 2, w = [1])]
struct Generic<const N: usize>;

fn main() {}
