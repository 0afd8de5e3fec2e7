//! `#[kernel]` changes no meaning. Each function is compiled with it and without. `tests/compile-fail/programs.rs` has random ones.

macro_rules! both {
    ($($item:item)*) => {
        #[allow(clippy::all)]
        mod plain { $($item)* }
        #[dsplit::kernel]
        #[allow(clippy::all)]
        mod straight { $($item)* }
    };
}

/// Functions that have the name of the standard library's.
mod own {
    pub fn from_fn<const N: usize>(item: impl Fn(usize) -> usize) -> [usize; N] {
        std::array::from_fn(|k| item(k + 1))
    }

    pub mod array {
        pub fn from_fn(item: fn(usize) -> usize) -> Vec<usize> {
            vec![item(5)]
        }
    }

    pub mod borrowing {
        pub fn from_fn(item: impl Fn(&str) -> usize) -> usize {
            item("four")
        }
    }
}

both! {
    use std::array::from_fn;

    const WIDE: usize = 11;

    pub fn jumps(stop: i32) -> Option<Vec<i32>> {
        let mut seen = Vec::new();
        'outer: for i in -2..=3 {
            for j in 0..WIDE as i32 {
                if j == i {
                    continue;
                }
                if i + j == stop {
                    continue 'outer;
                }
                if i * j > 2 * stop {
                    break 'outer;
                }
                let mut k = j;
                while k > 0 {
                    k -= 3;
                    if k % 2 == 0 {
                        break;
                    }
                }
                if j > stop + 4 {
                    break;
                }
                seen.push(100 * i + 10 * j + k);
            }
            if stop == 7 && i == 2 {
                return Some(seen);
            }
            seen.push(i.checked_div(stop - 3)?);
        }
        Some(seen)
    }

    pub fn moves(words: &[&str]) -> String {
        let mut text = String::new();
        for (k, word) in words.iter().enumerate() {
            text = text + word + &k.to_string();
        }
        for owned in [String::from("a"), String::from("b")] {
            text += &owned;
        }
        for _ in 3..3 {
            text.clear();
        }
        for k in 0..40 {
            assert!(if k < 2 { continue } else { true });
            text.push('.');
        }
        for k in 0..4 {
            assert!(if k < 2 { continue } else { true });
            text.push('!');
        }
        text
    }

    pub fn library(x: f64) -> ([String; 20], [f64; 3], f64, u8, Vec<usize>) {
        let mut calls = 0;
        let counted = from_fn(|k| {
            calls += k;
            calls.to_string()
        });
        let lengths = [String::from("one"), String::new(), String::from("three")].map(|word| word.len() as f64 * x);
        let (sum, product) = ((-1..=2).map(|k| x.powi(k)).sum(), (1_u8..5).map(|k| k).product());
        let mut left = 3;
        let rest = std::iter::from_fn(|| (left > 0).then(|| (left -= 1, left).1));
        (counted, lengths, sum, product, rest.collect())
    }

    pub fn closures(scale: f64) -> impl Fn(&[f64]) -> f64 {
        let first: fn(&[f64]) -> &f64 = |x| &x[0];
        let mut later = Vec::new();
        for k in 0..3 {
            later.push(move |x: f64| x + f64::from(k));
        }
        move |x| later.iter().map(|add| add(scale * first(x))).sum()
    }

    pub fn own_functions() -> ([usize; 3], Vec<usize>, [usize; 2], usize) {
        use super::own::{array, from_fn};
        let length = {
            use super::own::borrowing::from_fn;
            from_fn(|word| word.len())
        };
        (from_fn(|k| k), array::from_fn(|k| 2 * k), std::array::from_fn(|k| k), length)
    }

    pub fn laziness() -> (Option<f64>, Result<f64, i32>, i32, Vec<i32>, [f32; 2]) {
        let some = (0..3).map(|k| [Some(1.0), None][k]).sum::<Option<f64>>();
        let first = (0..4).map(|k| if k > 0 { Err(k) } else { Ok(2.0) }).product();
        let shared = std::cell::Cell::new(1);
        let folded = (0..3).map(|_| shared.get()).fold(0, |sum, k| {
            shared.set(2 * k);
            sum + k
        });
        let order = std::cell::RefCell::new(Vec::new());
        let note = |k| order.borrow_mut().push(k);
        (0..2).map(|k| note(k)).fold(note(7), |(), ()| note(9));
        let zeros = [(0..2).map(|_| -0.0_f32).sum(), (1..=3).map(|k| k as f32).product()];
        (some, first, folded, order.into_inner(), zeros.map(f32::recip))
    }

    pub fn definitions() -> (usize, Vec<i32>, usize, usize) {
        macro_rules! once {
            ($count:ident) => {{
                static ONCE: std::sync::Once = std::sync::Once::new();
                ONCE.call_once(|| $count += 1);
            }};
        }
        macro_rules! skip {
            () => { continue };
        }
        let (mut count, mut seen, mut types) = (0, Vec::new(), std::collections::HashSet::new());
        for _ in 0..3 {
            once!(count);
        }
        for k in 0..4 {
            if k == 1 {
                skip!();
            }
            seen.push(k);
        }
        for _ in 0..3 {
            struct Local;
            types.insert(std::any::TypeId::of::<Local>());
        }
        let (mut stored, mut slots, mut lazy) = (Vec::new(), [None; 2], Vec::new());
        for _ in 0..2 {
            let one = || 1;
            stored.push(one);
        }
        for k in 0..2 {
            slots[k] = Some(|| 2);
        }
        for k in 0..2 {
            lazy.push((k..2).map(|k| k));
        }
        (count, seen, types.len(), stored[1]() + slots[1].unwrap()() + lazy.into_iter().flatten().sum::<usize>())
    }

    pub fn ranges() -> usize {
        let mut turns = 0;
        for k in 0..5 {
            for _ in 0..if k == 3 { break } else { 40 } {
                turns += 1;
            }
        }
        turns
    }

    const fn constant() -> fn(u8) -> u8 {
        |k| k + 1
    }

    pub fn inference() -> (f64, u8, u8) {
        fn apply<T>(change: impl Fn(T) -> T, x: T) -> T {
            change(x)
        }
        const DOUBLE: fn(u8) -> u8 = |k| 2 * k;
        let promoted: &'static dyn Fn() -> u8 = &|| 4;
        (apply(|x| x.abs(), -1.5_f64), DOUBLE(constant()(1)), promoted())
    }

    /// How many values are alive after a panic part of the way through.
    pub fn leaks() -> usize {
        let token = std::sync::Arc::new(());
        let fail = |k: usize| if k == 2 { std::panic::resume_unwind(Box::new(())) } else { token.clone() };
        let made = std::panic::catch_unwind(|| -> [_; 3] { from_fn(|k| fail(k)) });
        let mapped = std::panic::catch_unwind(|| [fail(0), fail(0)].map(|_| fail(2)));
        assert!(made.is_err() && mapped.is_err());
        std::sync::Arc::strong_count(&token)
    }

    pub struct Gas(pub f64);

    impl Gas {
        pub fn power(&self, n: u32) -> f64 {
            if n == 0 { 1.0 } else { self.0 * self.power(n - 1) }
        }
    }
}

#[test]
fn loops_jump_as_they_did() {
    for stop in 0..14 {
        assert_eq!(straight::jumps(stop), plain::jumps(stop), "{stop}");
    }
    for count in [0, 1, 8, 9, 12] {
        assert_eq!(straight::moves(&vec!["x"; count]), plain::moves(&vec!["x"; count]));
    }
}

#[test]
fn closures_and_the_librarys_loops_give_the_same() {
    assert_eq!(straight::library(0.3), plain::library(0.3));
    assert_eq!(straight::closures(2.0)(&[1.5]), plain::closures(2.0)(&[1.5]));
    assert_eq!(straight::Gas(1.5).power(3), plain::Gas(1.5).power(3));
}

#[test]
fn what_only_looks_like_a_kernels_code_keeps_its_meaning() {
    assert_eq!(straight::own_functions(), ([1, 2, 3], vec![10], [0, 1], 4));
    assert_eq!(straight::laziness(), (None, Err(1), 7, vec![7, 0, 9, 1, 9], plain::laziness().4));
    assert_eq!(straight::definitions(), (1, vec![0, 2, 3], 1, 5));
    assert_eq!(
        (straight::ranges(), straight::inference(), straight::leaks()),
        (120, (1.5, 4, 4), 1)
    );
    assert_eq!(straight::own_functions(), plain::own_functions());
    assert_eq!(plain::definitions(), (1, vec![0, 2, 3], 1, 5));
    assert_eq!((plain::ranges(), plain::inference(), plain::leaks()), (120, (1.5, 4, 4), 1));
}
