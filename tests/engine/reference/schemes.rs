//! A scheme of each kind, as its authors wrote it, on whole arrays.

use super::problem::{Cell, Problem};

pub const FIXED: [&str; 6] =
    ["BogackiShampine3", "BlanesMoan4", "Strang2", "ShuOsher3", "Rk4", "Williamson3"];
/// The first so many have an estimate.
pub const CONTROLLED: usize = 3;

fn sum(terms: &[(f64, &[Cell])]) -> Vec<Cell> {
    let cell = |i: usize| [0, 1].map(|k| terms.iter().map(|(weight, x)| weight * x[i][k]).sum());
    (0..terms[0].1.len()).map(cell).collect()
}

/// The result of a step, and its estimate if it has one. Error control limits a splitting's stages `apart` from its registers.
pub fn step<const D: usize>(
    (scheme, apart): (&str, bool),
    problem: &Problem<D>,
    [t, h]: [f64; 2],
    x: &[Cell],
) -> (Vec<Cell>, Vec<Cell>) {
    let (f, limited) = (
        |c: f64, x: &[Cell]| problem.derivative(t + c * h, x),
        |c: f64, x: &[Cell]| problem.limited(t + c * h, x),
    );
    let euler = |x: &[Cell], c: f64, k: &[Cell]| limited(c, &sum(&[(1.0, x), (c * h, k)]));
    let splitting = |flows: &[f64]| {
        let (mut registers, mut clocks) = ([x.to_vec(), x.to_vec()], [0.0; 2]);
        for (k, &weight) in flows.iter().enumerate() {
            let (dst, src) = (k % 2, 1 - k % 2);
            let argument = if k > 0 { limited(clocks[src], &registers[src]) } else { x.to_vec() };
            registers[dst] =
                sum(&[(1.0, &registers[dst]), (weight * h, &f(clocks[src], &argument))]);
            clocks[dst] += weight;
            if !apart {
                registers[src] = argument;
            }
        }
        let [u, v] = &registers;
        (limited(1.0, &sum(&[(0.5, u), (0.5, v)])), sum(&[(1.0, u), (-1.0, v)]))
    };
    let result = match scheme {
        "Strang2" => return splitting(&[0.5, 1.0, 0.5]),
        // Blanes and Moan (2002), J. Comput. Appl. Math. 142, 313-330.
        "BlanesMoan4" => {
            let ([a1, a2, a3], [b1, b2]) = (
                [0.07920369643119565, 0.353172906049774, -0.04206508035771952],
                [0.209515106613362, -0.143851773179818],
            );
            let (a4, b3) = (1.0 - 2.0 * (a1 + a2 + a3), 0.5 - b1 - b2);
            return splitting(&[a1, b1, a2, b2, a3, b3, a4, b3, a3, b2, a2, b1, a1]);
        }
        // Bogacki and Shampine (1989), Appl. Math. Lett. 2, 321-325.
        "BogackiShampine3" => {
            let k1 = f(0.0, x);
            let k2 = f(0.5, &euler(x, 0.5, &k1));
            let k3 = f(0.75, &euler(x, 0.75, &k2));
            let y = euler(x, 1.0, &sum(&[(2.0 / 9.0, &k1), (1.0 / 3.0, &k2), (4.0 / 9.0, &k3)]));
            let error = sum(&[
                (-5.0 * h / 72.0, &k1),
                (h / 12.0, &k2),
                (h / 9.0, &k3),
                (-h / 8.0, &f(1.0, &y)),
            ]);
            return (y, error);
        }
        "ShuOsher3" => {
            let u = euler(x, 1.0, &f(0.0, x));
            let u = limited(0.5, &sum(&[(0.75, x), (0.25, &u), (0.25 * h, &f(1.0, &u))]));
            sum(&[(1.0 / 3.0, x), (2.0 / 3.0, &u), (2.0 / 3.0 * h, &f(0.5, &u))])
        }
        "Rk4" => {
            let k1 = f(0.0, x);
            let k2 = f(0.5, &euler(x, 0.5, &k1));
            let k3 = f(0.5, &euler(x, 0.5, &k2));
            let k4 = f(1.0, &euler(x, 1.0, &k3));
            sum(&[(1.0, x), (h / 6.0, &k1), (h / 3.0, &k2), (h / 3.0, &k3), (h / 6.0, &k4)])
        }
        // Williamson (1980), J. Comput. Phys. 35, 48-56.
        _ => {
            let (mut q, mut dq) = (x.to_vec(), x.to_vec());
            for [a, b, c] in [
                [0.0, 1.0 / 3.0, 0.0],
                [-5.0 / 9.0, 15.0 / 16.0, 1.0 / 3.0],
                [-153.0 / 128.0, 8.0 / 15.0, 0.75],
            ] {
                q = if c > 0.0 { limited(c, &q) } else { q };
                dq = sum(&[(a, &dq), (h, &f(c, &q))]);
                q = sum(&[(1.0, &q), (b, &dq)]);
            }
            q
        }
    };
    (limited(1.0, &result), Vec::new())
}
