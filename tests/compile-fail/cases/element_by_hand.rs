// The engine takes an element for an array of its fields, so safe code must not be able to say what those are.
#[derive(Clone, Copy)]
struct Pointer(&'static u8);

impl dsplit::__private::Scalar<f64> for Pointer {}
impl dsplit::__private::Packed<f64> for Pointer {}

fn main() {}
