//! A job that would take very long is refused, or gives way to an estimate.

use burst_codes::forward;
use burst_codes::prelude::*;
use burst_lab::{Lab, Method};
use std::time::Duration;

/// VT with a screen that takes at least `delay`, and passes the words that begin with a 1.
#[derive(Debug)]
struct SlowlyScreened {
    code: Vt,
    delay: Duration,
}

impl Family for SlowlyScreened {
    forward!(self => self.code; sorting);

    fn screen(&self, word: &Bits, _: &mut Scratch) -> bool {
        std::thread::sleep(self.delay);
        word[0]
    }

    fn seed_bits(&self) -> usize {
        6
    }

    fn screened_out(&self) -> f64 {
        0.5
    }
}

#[test]
fn a_screen_that_is_too_slow_to_enumerate_gives_an_estimate() {
    let measure = |length| {
        let code = Vt::new(length).unwrap();
        Lab::new().measure(&SlowlyScreened { code, delay: Duration::from_millis(2) }).unwrap()
    };
    assert_eq!(measure(4).method(), Method::Exact);
    // All 2^19 words would take over a quarter of an hour.
    let estimated = measure(19);
    assert_eq!(estimated.method(), Method::Estimate);
    assert!((estimated.redundancy() - 40_f64.log2()).abs() < 1e-9);
}
