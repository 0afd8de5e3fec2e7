//! Runs the stepper that `PROBE` names at build time, and prints its stack bytes and instructions a step.
//!
//! It formats nothing and cannot panic, so any such symbol in it comes from the stepper.

#![no_std]
#![no_main]

use core::hint::black_box;
use cortex_m::peripheral::{SYST, syst::SystClkSource};
use cortex_m_semihosting::{debug, hio};
#[cfg(feature = "defmt")]
use defmt_semihosting as _;
use probe::{Stepper, Visit};

const NAME: &str = match option_env!("PROBE") {
    Some(name) => name,
    None => "BlanesMoan4",
};
/// Leaves out the step and nothing else, so that its flash is the difference between two builds.
const IDLE: bool = option_env!("PROBE_IDLE").is_some();
const STEPS: u32 = 1000;
/// With `-icount shift=0` an instruction takes 1 ns, and the timer runs at 25 MHz.
const INSTRUCTIONS_PER_TICK: u32 = 40;
const PAINT: u32 = 0xA5C3_5A3C;
const PAINTED_WORDS: usize = 1024;

#[inline(never)]
fn step(run: &mut impl Stepper, h: f32) {
    if IDLE { black_box(()) } else { run.step(h) }
}

struct Measure(SYST);

impl Visit for Measure {
    type Output = [u32; 2];

    #[inline(always)]
    fn visit(mut self, _: usize, mut run: impl Stepper) -> [u32; 2] {
        let (run, h) = (black_box(&mut run), black_box(0.01));
        let top = cortex_m::register::msp::read() as *mut u32;
        let word = |depth: usize| top.wrapping_sub(depth);
        for depth in 1..=PAINTED_WORDS {
            // SAFETY: this is RAM below the stack pointer, far above the statics, and no interrupt is on.
            unsafe { word(depth).write_volatile(PAINT) };
        }
        self.0.set_clock_source(SystClkSource::Core);
        self.0.set_reload(0xFF_FFFF);
        self.0.clear_current();
        self.0.enable_counter();
        for _ in 0..STEPS {
            step(run, h);
        }
        let ticks = 0xFF_FFFF - SYST::get_current();
        let mut depth = PAINTED_WORDS;
        // SAFETY: the word is one of the `PAINTED_WORDS` of the stack, all of which have been written.
        while depth > 0 && unsafe { word(depth).read_volatile() } == PAINT {
            depth -= 1;
        }
        [4 * depth as u32, (ticks * INSTRUCTIONS_PER_TICK + STEPS / 2) / STEPS]
    }
}

#[inline(never)]
fn print(mut number: u32) {
    let mut text = [b' '; 8];
    for digit in text.iter_mut().rev().take(7) {
        (*digit, number) = (b'0' + (number % 10) as u8, number / 10);
    }
    let _ = hio::hstdout().and_then(|mut out| out.write_all(&text));
}

#[cortex_m_rt::entry]
fn main() -> ! {
    #[cfg(feature = "defmt")]
    if let Err(error) = attitude::propagator().try_step(f32::NAN) {
        defmt::error!("{}", error);
    }
    let figures =
        cortex_m::Peripherals::take().and_then(|core| probe::start(NAME, Measure(core.SYST)));
    figures.into_iter().flatten().for_each(print);
    exit(figures.map(|_| ()).ok_or(()))
}

fn exit(status: debug::ExitStatus) -> ! {
    loop {
        debug::exit(status);
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    exit(debug::EXIT_FAILURE)
}
