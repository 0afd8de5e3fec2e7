//! The bits of a wide set of runs, against those that the second release gave.
//!
//! A change to the runtime's design must leave every one alone. The problems use only operations that
//! IEEE 754 defines, so no machine differs. The CFL pace and error control under a limiter are not here, as that release's
//! were wrong. `DSPLIT_RECORD=1` writes the file anew, for a corrected result.

mod grids;
mod swept;

use std::fmt::{Debug, Write};

/// FNV-1a over what `Debug` shows, which is every bit of a float.
struct Digest(u64);

impl Write for Digest {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.0 = text
            .bytes()
            .fold(self.0, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3));
        Ok(())
    }
}

/// A line for each run.
#[derive(Default)]
struct Record(String);

impl Record {
    fn note(&mut self, name: impl std::fmt::Display, outcome: impl Debug) {
        let mut digest = Digest(0xCBF2_9CE4_8422_2325);
        write!(digest, "{outcome:?}").unwrap();
        writeln!(self.0, "{name}\t{:016x}", digest.0).unwrap();
    }

    fn compare(self, file: &str) {
        let path = format!("{}/bits/{file}", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("DSPLIT_RECORD").is_some() {
            std::fs::write(&path, &self.0).unwrap();
        }
        let recorded = std::fs::read_to_string(path).unwrap();
        let changed: Vec<_> =
            self.0.lines().zip(recorded.lines()).filter(|(new, old)| new != old).collect();
        assert!(
            changed.is_empty(),
            "{} runs have changed: {:#?}",
            changed.len(),
            &changed[..changed.len().min(20)]
        );
        assert_eq!(self.0.lines().count(), recorded.lines().count());
    }
}

/// Numbers from 0 to 1 that no version of another crate can change.
fn noise(count: usize) -> Vec<f64> {
    (1..=count as u64)
        .map(|k| (k.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as f64 / f64::from(1 << 24))
        .collect()
}

fn tolerance(size: f64) -> dsplit::Tolerance {
    dsplit::Tolerance { relative: size, absolute: size }
}

/// What each call leaves, when they are made one after another on one integrator.
macro_rules! calls {
    ($run:expr, |$name:ident| $($call:expr),+ $(,)?) => {{
        let mut $name = $run;
        [$(format!("{:?} {:?} {:?} {:?}", $call, $name.time(), $name.state(), $name.stats())),+]
    }};
}
use calls;
