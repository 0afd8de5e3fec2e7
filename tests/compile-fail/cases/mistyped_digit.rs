dsplit::scheme!(FromFile = "files/mistyped_digit.json");

#[derive(dsplit::Scheme)]
#[scheme(
    kind = "splitting",
    order = 4,
    stages = 7,
    symmetry = "aba",
    a = [0.07920369643119565, 0.353272906049774, -0.04206508035771952, "1 - 2*(a1 + a2 + a3)"],
    b = [0.209515106613362, -0.143851773179818, "1/2 - (b1 + b2)"],
)]
struct Inline;

fn main() {
    let f = || dsplit::rhs::returning(|_: f64, x: &[f64; 1]| *x);
    dsplit::Integrator::new(FromFile, f(), 0.0, [1.0]).step(0.1);
    dsplit::Integrator::new(Inline, f(), 0.0, [1.0]).step(0.1);
}

const _: () = assert!(<FromFile as dsplit::Scheme>::ORDER == 4);
