//! Parts from outside the library work wherever its own do.

use crate::by_tier;
use burst_codes::kernels;
use burst_codes::prelude::*;
use burst_lab::kit::Kit;
use burst_lab::{Entry, Lab, Method, check_laws, optimal_code};
use std::ops::Range;

/// The array upside down. `HONEST` says whether it admits that its longer rows come last.
#[derive(Clone, Debug, Default)]
struct Reversed<const HONEST: bool = true>;

impl<const HONEST: bool> Interleaver for Reversed<HONEST> {
    fn locating_rows(&self) -> Range<usize> {
        0..1
    }

    fn split(&self, word: &Bits, rows: &mut [Word]) {
        kernels::split(word, rows);
        rows.reverse();
    }

    fn merge(&self, rows: &[Word], word: &mut Word) {
        kernels::merge(&rows.iter().rev().cloned().collect::<Vec<_>>(), word);
    }

    fn carry(&self, located: Window, _: usize, _: usize) -> Window {
        located.widened(0, 1)
    }

    fn row_len(&self, length: usize, rows: usize, row: usize) -> usize {
        kernels::row_len(length, rows, if HONEST { rows - 1 - row } else { row })
    }
}

type Own<B> = Interleaved<RunLimited<Vt>, Svt, B, Reversed>;

#[test]
fn an_interleaver_that_is_not_the_array() {
    let kit = Kit::new().with_cases(by_tier(32, 256));
    check_laws!(Reversed, kit).unwrap();
    check_laws!(Own<U3>, kit).unwrap();
    assert!(
        Lab::new()
            .verify(&Own::<U3>::build(by_tier(11, 14), &Params::new().with_run_limit(2)).unwrap())
            .unwrap()
            .is_ok()
    );
    kit.codec(&optimal_code(Own::<U3>::new(50).unwrap()).unwrap()).unwrap();
    assert_eq!(
        Own::<U3>::new(50).unwrap().name(),
        "Interleaved<RunLimited<Vt>, Svt, U3, Reversed>"
    );
    assert!(
        Interleaved::<Vt, Vt, U3, Reversed<false>>::new(50)
            .unwrap_err()
            .to_string()
            .contains("row_len")
    );
}

#[test]
fn such_interleavers_in_levels() {
    let kit = Kit::new().with_cases(16);
    for length in (200..1100).step_by(by_tier(222, 37)) {
        kit.codec(&Code::<LevelIntersection<(Own<U3>, Exact<U4>)>>::new(length).unwrap()).unwrap();
        kit.codec(&Code::<LevelIntersection<(Own<U3>, Own<U4>)>>::new(length).unwrap()).unwrap();
    }
    let tuned = Lab::new()
        .tune(256, &Params::new(), LevelIntersection::<(Own<U3>, Own<U4>)>::build)
        .unwrap();
    assert!((4..=8).contains(&tuned.run_limit()));
}

#[test]
fn a_code_without_a_fast_encoder_is_still_measured() {
    type TwoSparse = LevelIntersection<(Cheng3<U2>, Cheng3<U3>)>;
    assert!(
        Code::<TwoSparse>::new(256).unwrap_err().to_string().contains("two sparse constraints")
    );
    assert_eq!(
        Lab::new().measure(&TwoSparse::new(256).unwrap()).unwrap().method(),
        Method::Estimate
    );
}

#[test]
fn an_entry_is_held_against_the_bound_for_its_own_size() {
    let comparison = Lab::new().compare(&[256], 16, &[Entry::of::<Exact<U2>>("two")]).unwrap();
    assert!(
        comparison.rows()[0].lower_bound().unwrap() < comparison.rows()[0].redundancy().unwrap().0
    );
}
