#[derive(dsplit::Scheme)]
struct Neither;

fn main() {}
