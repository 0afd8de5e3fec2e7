//! What several tests share.

/// Calls a generic function with a scheme of every kind and register layout.
macro_rules! each_kind {
    ($test:ident $(, $argument:expr)*) => {{
        use dsplit::schemes::*;
        $test(BlanesMoan4 $(, $argument)*);
        $test(Yoshida4 $(, $argument)*);
        $test(CarpenterKennedy4 $(, $argument)*);
        $test(KennedyCarpenterLewis4 $(, $argument)*);
        $test(Rk4 $(, $argument)*);
        $test(Butcher6 $(, $argument)*);
    }};
}
pub(crate) use each_kind;

/// The largest difference between two lists, or NaN.
pub fn distance(x: &[f64], y: &[f64]) -> f64 {
    assert_eq!(x.len(), y.len());
    x.iter()
        .zip(y)
        .map(|(x, y)| (x - y).abs())
        .fold(0.0, |worst, d| if d > worst || d.is_nan() { d } else { worst })
}

pub fn bits(x: &[f64]) -> Vec<u64> {
    x.iter().map(|x| x.to_bits()).collect()
}

pub fn pool(threads: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .thread_name(|_| "mine".into())
        .build()
        .unwrap()
}

/// A nonlinear, non-autonomous system whose solution is [`exact`].
pub fn spiral(t: f64, x: &[f64; 2]) -> [f64; 2] {
    let [p, q] = exact(t);
    [x[0] * x[1] - p * q + t.cos(), -x[0] * x[0] * x[1] + p * p * q - 0.5 * q]
}

pub fn exact(t: f64) -> [f64; 2] {
    [1.0 + t.sin(), (-0.5 * t).exp()]
}

/// The Kepler problem, as positions and then momenta.
pub fn kepler(_: f64, x: &[f64; 4]) -> [f64; 4] {
    let pull = -(x[0] * x[0] + x[1] * x[1]).powf(-1.5);
    [x[2], x[3], pull * x[0], pull * x[1]]
}

/// An orbit of eccentricity 0.6, period 2 pi and energy -1/2.
pub const ORBIT: [f64; 4] = [0.4, 0.0, 0.0, 2.0];

pub fn tolerance(size: f64) -> dsplit::Tolerance {
    dsplit::Tolerance { relative: size, absolute: size }
}

/// A number between these powers of ten.
pub fn magnitude(random: &mut fastrand::Rng, low: f64, high: f64) -> f64 {
    10_f64.powf(low + (high - low) * random.f64())
}

/// How many cases a property test tries: so many, times the variable `DSPLIT_CASES`.
pub fn cases(count: u64) -> impl Iterator<Item = (u64, fastrand::Rng)> {
    let times = std::env::var("DSPLIT_CASES").map_or(1, |times| times.parse().unwrap());
    (0..count * times).map(|seed| (seed, fastrand::Rng::with_seed(seed)))
}

/// Drives a run at one of four paces, with steps of `h` or to a tolerance.
macro_rules! drive {
    ($run:expr, $end:expr, $pace:expr, $h:expr, $tolerance:expr, $watch:expr) => {{
        use dsplit::pace::*;
        match $pace % 4 {
            0 => $run.drive($end, fixed($h), $watch),
            1 => $run.drive($end, adaptive($tolerance), $watch),
            2 => $run.drive($end, in_place($tolerance), $watch),
            _ => $run.drive($end, compensated($h), $watch),
        }
    }};
}
pub(crate) use drive;

static PROGRESS: std::sync::atomic::AtomicUsize = std::sync::atomic::AtomicUsize::new(0);

/// Tells [`promptly`] that work goes on. On a busy machine, threads that wait for each other can take any time.
pub fn progress() {
    PROGRESS.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
}

/// Runs `work` on a thread of its own, and fails if a minute passes with neither its end nor any [`progress`].
pub fn promptly(work: impl FnOnce() + Send + 'static) {
    let (done, ended) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        work();
        done.send(())
    });
    let count = || PROGRESS.load(std::sync::atomic::Ordering::Relaxed);
    loop {
        let before = count();
        match ended.recv_timeout(std::time::Duration::from_secs(60)) {
            Err(std::sync::mpsc::RecvTimeoutError::Timeout) if count() != before => {}
            outcome => return outcome.expect("no hang"),
        }
    }
}
