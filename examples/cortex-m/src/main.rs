//! The firmware: an integrator in a `static`, stepped from the timer's interrupt.

#![no_std]
#![no_main]

use attitude::{Propagator, coast, command, propagator, report};
use core::cell::RefCell;
use core::sync::atomic::{AtomicBool, Ordering};
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_rt::{entry, exception};
use cortex_m_semihosting::{debug, hprintln};
use critical_section::Mutex;
use panic_semihosting as _;

static RUN: Mutex<RefCell<Propagator>> = Mutex::new(RefCell::new(propagator()));
static MANOEUVRING: AtomicBool = AtomicBool::new(true);

fn with_run<O>(work: impl FnOnce(&mut Propagator) -> O) -> O {
    critical_section::with(|section| work(&mut RUN.borrow_ref_mut(section)))
}

fn fail(error: dsplit::Error) -> ! {
    panic!("{error}")
}

#[exception]
fn SysTick() {
    if MANOEUVRING.load(Ordering::Relaxed) {
        let more = with_run(command).unwrap_or_else(|error| fail(error));
        MANOEUVRING.store(more, Ordering::Relaxed);
    }
}

#[entry]
fn main() -> ! {
    let mut timer = cortex_m::Peripherals::take().expect("the only owner").SYST;
    timer.set_clock_source(SystClkSource::Core);
    // A millisecond at 25 MHz: a hundred times real time, so that the emulator is soon done.
    timer.set_reload(25_000 - 1);
    timer.clear_current();
    timer.enable_interrupt();
    timer.enable_counter();
    while MANOEUVRING.load(Ordering::Relaxed) {
        cortex_m::asm::wfi();
    }
    timer.disable_interrupt();

    with_run(|run| {
        hprintln!("{}", report(run));
        coast(run).unwrap_or_else(|error| fail(error));
        hprintln!("{}", report(run));
    });
    debug::exit(debug::EXIT_SUCCESS);
    loop {
        cortex_m::asm::wfi();
    }
}
