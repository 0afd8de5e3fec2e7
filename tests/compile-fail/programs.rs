//! Random programs for `#[kernel]`, which is tested as a compiler's pass is: each runs with it and without, and logs all that it does.

use fastrand::Rng;

const PRELUDE: &str = r#"
#![allow(unused, unreachable_code)]
use std::array::from_fn;
use std::cell::RefCell;

thread_local!(static LOG: RefCell<Vec<i64>> = RefCell::default());

fn note(value: i64) -> i64 {
    LOG.with_borrow_mut(|log| {
        log.push(value);
        (value + log.len() as i64) % 7
    })
}

struct Guard(i64);

impl Drop for Guard {
    fn drop(&mut self) {
        note(100 + self.0);
    }
}

mod array {
    pub fn from_fn(mut item: impl FnMut(usize) -> i64) -> [i64; 2] {
        [item(4), item(3)]
    }
}

macro_rules! next { () => { continue }; }
macro_rules! leave { () => { return None }; }
macro_rules! visits {
    () => {{
        static COUNT: std::sync::atomic::AtomicI64 = std::sync::atomic::AtomicI64::new(0);
        COUNT.fetch_add(1, std::sync::atomic::Ordering::Relaxed)
    }};
}
"#;

fn number(random: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return ["x", "k", "3", "note(k)"][random.usize(..4)].into();
    }
    let (a, b, end) = (number(random, depth - 1), number(random, depth - 1), random.u8(1..4));
    match random.u8(..12) {
        0 => format!("from_fn::<i64, 2, _>(|j| note(j as i64 + {a}))[1]"),
        1 => format!("{{ let [p, q] = from_fn(|j| note(j as i64) + {a}); p - q }}"),
        2 => format!("array::from_fn(|j| note(j as i64 + {a}))[0]"),
        3 => format!("[{a}, {b}].map(|k: i64| note(k))[0]"),
        4 => format!("[Guard({a}), Guard({b})].map(|guard| note(guard.0))[1]"),
        5 => format!("((0..{end}).map(|k| note(k + {a}) as f64).sum::<f64>() as i64)"),
        6 => format!(
            "(0..={end}).map(|k| Some(note(k + {a})).filter(|&k| k > 2)).sum::<Option<i64>>().unwrap_or(9)"
        ),
        7 => format!("(-1..{end}).map(|k| note(k)).fold({a}, |total, k| note(total + k))"),
        8 => format!("(1..={end}).map(|k| note(k + {a}) % 3).product::<i64>()"),
        9 => format!("{{ let twice = |k: i64| note(k + {a}); twice(1) + twice({b}) }}"),
        _ => format!("note({a} + {b})"),
    }
}

/// Some statements, inside loops with these labels.
fn block(random: &mut Rng, labels: &[u8]) -> String {
    let statement = |_| {
        let depth = random.u32(..3);
        let value = number(random, depth);
        let label = random.choice(labels).map(|label| format!("'l{label}"));
        let test = format!("if note(k) == {}", random.u8(..7));
        match (random.u8(..16), label) {
            (0..6, _) if labels.len() < 3 => each(random, labels),
            (6, Some(label)) => format!("{test} {{ break {label}; }}"),
            (7, Some(label)) => format!("{test} {{ continue {label}; }}"),
            (8, Some(_)) => format!("{test} {{ break; }}"),
            (9, Some(_)) => format!("{test} {{ continue; }}"),
            (10, Some(_)) if random.bool() => {
                ["if k == 1 { next!(); }", "if x == 5 { leave!(); }", "note(visits!());"]
                    [random.usize(..3)]
                .into()
            }
            (11, _) => format!("let _guard = Guard({value});"),
            (12, _) => format!("Some({value}).filter(|_| x != 6)?;"),
            (13, _) => format!("x += {value}; x %= 11;"),
            _ => format!("x = {value};"),
        }
    };
    (0..3).map(statement).collect::<Vec<_>>().join("\n")
}

fn each(random: &mut Rng, labels: &[u8]) -> String {
    let (label, end) = (random.u8(..6), random.u8(..4));
    let body = block(random, &[labels, &[label]].concat());
    let items = match random.u8(..7) {
        0 => format!("[note(k), {end}]"),
        1 if labels.len() == 2 => "0..x.abs() % 11".into(),
        2 if labels.len() == 2 => "[Guard(1).0, 2].into_iter().rev()".into(),
        3 => format!("-1..={end}_i64"),
        4 => return format!("let mut k = 0; 'l{label}: while k < {end} {{ k += 1; {body} }}"),
        _ => format!("0..{end}_i64"),
    };
    format!("'l{label}: for k in {items} {{ {body} }}")
}

/// The source of a crate that holds so many programs against themselves.
pub fn source(count: u64) -> String {
    let (mut functions, mut calls) = (String::new(), String::new());
    for seed in 0..count {
        let body = each(&mut Rng::with_seed(seed), &[]);
        functions += &format!(
            "pub fn f{seed}(mut x: i64) -> Option<i64> {{ let k = 2_i64; {body} Some(x) }}\n"
        );
        calls += &format!("[plain::f{seed}, marked::f{seed}],");
    }
    format!(
        "{PRELUDE}
        mod plain {{ use super::*; {functions} }}
        #[dsplit::kernel]
        mod marked {{ use super::*; {functions} }}
        fn main() {{
            let programs: &[[fn(i64) -> Option<i64>; 2]] = &[{calls}];
            for (seed, both) in programs.iter().enumerate() {{
                for x in 0..4 {{
                    let [plain, marked] = both.map(|program| (program(x), LOG.take()));
                    assert_eq!(marked, plain, \"seed {{seed}}\");
                }}
            }}
        }}"
    )
}
