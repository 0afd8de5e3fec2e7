//! `#[kernel]` changes no meaning. Each function is compiled with it and without.

macro_rules! both {
    ($($item:item)*) => {
        #[allow(clippy::all)]
        mod plain { $($item)* }
        #[dsplit::kernel]
        #[allow(clippy::all)]
        mod straight { $($item)* }
    };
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
