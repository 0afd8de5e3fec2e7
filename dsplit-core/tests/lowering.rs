//! The operations for random tables against their tableaus, by running them on symbols.

use dsplit_core::lower::{Mix, Op, Update, lower};

/// A register as its weights on the initial state and on each `h f`.
type Symbol = Vec<f64>;

/// Runs `ops`, and returns the argument and the clock of each evaluation, and the registers.
fn run(ops: &[Op], stages: usize) -> (Vec<(Symbol, f64)>, Vec<Symbol>) {
    let unit = |k: usize| (0..=stages).map(|j| f64::from(j == k)).collect::<Symbol>();
    let blend = |a: f64, x: &Symbol, b: f64, y: &Symbol| {
        x.iter().zip(y).map(|(x, y)| a * x + b * y).collect::<Symbol>()
    };
    // A register that is read before it is written spoils the result.
    let mut r = vec![vec![f64::NAN; stages + 1]; stages + 4];
    r[0] = unit(0);
    let mut arguments = Vec::new();
    for op in ops {
        match op {
            Op::Evaluate { dst, update, src, clock } => {
                assert_ne!(dst, src);
                arguments.push((r[*src].clone(), clock.value.re()));
                let k = unit(arguments.len());
                r[*dst] = match update {
                    Update::Set(w) => blend(0.0, &k, w.value.re(), &k),
                    Update::Add(w) => blend(1.0, &r[*dst], w.value.re(), &k),
                    Update::Subtract(w) => blend(1.0, &r[*dst], -w.value.re(), &k),
                    Update::Start(w) => blend(1.0, &r[*src], w.value.re(), &k),
                    Update::Blend(w) => blend(w.value.re(), &r[*dst], 1.0, &k),
                };
            }
            Op::Mix { dst, mix, src } => {
                assert_ne!(dst, src);
                r[*dst] = match mix {
                    Mix::Set(w) => blend(0.0, &r[*src], w.value.re(), &r[*src]),
                    Mix::Add(w) => blend(1.0, &r[*dst], w.value.re(), &r[*src]),
                    Mix::Rebase(w) => blend(w.value.re(), &r[*dst], 1.0, &r[*src]),
                    Mix::Mean => blend(0.5, &r[*dst], 0.5, &r[*src]),
                };
            }
        }
    }
    (arguments, r)
}

fn close(symbol: &Symbol, state: f64, weights: impl Iterator<Item = f64>) -> bool {
    symbol
        .iter()
        .zip([state].into_iter().chain(weights).chain(std::iter::repeat(0.0)))
        .all(|(x, y)| (x - y).abs() < 1e-12)
}

#[test]
fn a_lowered_step_equals_its_tableau() {
    let mut random = fastrand::Rng::with_seed(6);
    for case in 0..400 {
        let s = random.usize(2..9);
        let mut draw = |n: usize| {
            (0..n)
                .map(|_| if random.u8(..4) == 0 { 0.0 } else { f64::from(random.i8(-8..9)) / 8.0 })
                .collect::<Vec<_>>()
        };
        let closed = |mut list: Vec<f64>| {
            list.push(1.0 - list.iter().sum::<f64>());
            list
        };
        let (b, b_hat) = (closed(draw(s - 1)), closed(draw(s - 1)));
        let lists = match case % 5 {
            0 => format!("splitting, a: {b_hat:?}, b: {b:?}"),
            1 => format!("composition, w: {b:?}"),
            2 => {
                // With the last `A` zero, the last `B` can close the sum.
                let (a, mut b) = ([vec![0.0], draw(s - 2), vec![0.0]].concat(), draw(s - 1));
                let (_, sum) = a
                    .iter()
                    .zip(&b)
                    .fold((0.0, 0.0), |(d, y), (a, b)| (a * d + 1.0, y + b * (a * d + 1.0)));
                b.push(1.0 - sum);
                format!("williamson, A: {a:?}, B: {b:?}")
            }
            _ if b == b_hat => continue,
            3 => format!("van-der-houwen, a: {:?}, b: {b:?}, b_hat: {b_hat:?}", draw(s - 1)),
            _ => format!(
                "butcher, A: {:?}, b: {b:?}, b_hat: {b_hat:?}",
                (0..s).map(&mut draw).collect::<Vec<_>>()
            ),
        };
        let verified = dsplit_core::compile(&format!("{{order: 1, kind: {lists}}}")).unwrap();
        let (tableau, program) = (&verified.full.tableau, lower(&verified));
        let (arguments, registers) = run(&program.step, tableau.b.len());
        assert_eq!(arguments.len(), tableau.b.len());
        for ((argument, clock), row) in arguments.iter().zip(&tableau.a) {
            assert!(
                close(argument, 1.0, row.iter().map(|a| a.re()))
                    && (clock - argument[1..].iter().sum::<f64>()).abs() < 1e-12,
                "{lists}"
            );
        }
        assert!(close(&registers[0], 1.0, tableau.b.iter().map(|b| b.re())), "{lists}");
        if let Some(estimate) = &program.embedded {
            assert!(
                close(
                    &run(&estimate.ops, s).1[program.registers.len()],
                    0.0,
                    b.iter().zip(&b_hat).map(|(b, b_hat)| b - b_hat)
                ),
                "{lists}"
            );
        }
    }
}
