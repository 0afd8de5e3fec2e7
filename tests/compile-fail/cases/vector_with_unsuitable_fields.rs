#[derive(Clone, dsplit::Vector)]
struct Heap {
    mass: f64,
    cells: Vec<f64>,
}

#[derive(Clone, dsplit::Vector)]
struct Mixed {
    position: [f64; 3],
    charge: f32,
}

#[derive(Clone, dsplit::Vector)]
enum Choice {
    One(f64),
}

fn main() {}
