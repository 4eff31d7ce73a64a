//! The checks can fail: each of these parts is wrong by one.

use burst_codes::kernels;
use burst_codes::prelude::*;
use burst_lab::kit::{Failure, Kit};
use burst_lab::{Lab, check_laws};
use std::ops::Range;

/// The counterexample holds up when checked from the definitions.
fn is_refuted(code: &dyn BurstCode) {
    let report = Lab::new().verify(code).unwrap();
    let found = report.counterexample().unwrap();
    assert!(!report.is_ok() && found.first() != found.second());
    assert_eq!(code.syndrome(found.first()).unwrap(), code.syndrome(found.second()).unwrap());
    for sent in [found.first(), found.second()] {
        assert!(code.channel().ball(sent).unwrap().iter().any(|word| word == found.received()));
    }
}

#[track_caller]
fn shrinks_to<T>(result: Result<T, Failure>, bits: usize) {
    let failure = result.err().unwrap();
    assert!(failure.word().unwrap().len() <= bits && failure.burst().is_some(), "{failure}");
}

#[test]
fn a_window_one_too_narrow() {
    let params = Params::new().with_run_limit(3).with_window(3).unchecked();
    is_refuted(&Exact::<U2>::build(12, &params).unwrap());
    shrinks_to(check_laws!(Exact<U2>, Kit::new().with_params(params)), 12);
}

#[test]
fn a_modulus_one_too_small() {
    let build = |length: usize, params: &Params| {
        Vt::build_unchecked(length, &params.clone().with_modulus(length as u64))
    };
    is_refuted(&build(10, &Params::new()).unwrap());
    shrinks_to(Kit::new().single_deletion_code(build), 4);
}

#[test]
fn a_broken_level_is_found_even_where_the_intersection_hides_it() {
    let weak = Vt::build_unchecked(10, &Params::new().with_modulus(10)).unwrap();
    let code = LevelIntersection::from_levels((weak, Crc::<Exactly<U2>>::new(10).unwrap()));
    let report = Lab::new().verify(&code.unwrap()).unwrap();
    assert_eq!(report.largest_coset(), 1);
    assert_eq!(
        report.levels().iter().map(|level| level.is_ok()).collect::<Vec<_>>(),
        [false, true]
    );
    assert!(!report.is_ok() && report.counterexample().is_some());
}

/// SVT with a corrector that restores a lost bit one place too late.
#[derive(Debug)]
pub struct OffByOne(Svt);

impl Build for OffByOne {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Svt::build(length, params).map(Self)
    }
}

impl Family for OffByOne {
    burst_codes::forward!(self => self.0; sorting);
}

impl BoundedDeletionCode for OffByOne {
    fn widest_window(&self) -> usize {
        self.0.widest_window()
    }

    fn find_slip_within(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        window: Window,
        scratch: &mut Scratch,
    ) -> Option<Slip> {
        Some(match self.0.find_slip_within(received, syndrome, window, scratch)? {
            Slip::Deleted { position, bit } => {
                Slip::Deleted { position: received.len().min(position + 1), bit }
            }
            other => other,
        })
    }
}

#[test]
fn a_decoder_that_is_off_by_one() {
    let report =
        Lab::new().verify(&Interleaved::<RunLimited<Vt>, OffByOne, U2>::new(10).unwrap()).unwrap();
    assert!(
        !report.is_ok() && report.counterexample().is_none() && report.decoder_failure().is_some()
    );
    shrinks_to(check_laws!(OffByOne), 4);
}

/// The paper's array, but it forgets that the other rows can slip a column earlier.
#[derive(Clone, Debug, Default)]
struct SameColumns;

impl Interleaver for SameColumns {
    fn locating_rows(&self) -> Range<usize> {
        0..1
    }

    fn split(&self, word: &Bits, rows: &mut [Word]) {
        kernels::split(word, rows);
    }

    fn merge(&self, rows: &[Word], word: &mut Word) {
        kernels::merge(rows, word);
    }

    fn carry(&self, located: Window, _: usize, _: usize) -> Window {
        located
    }
}

#[test]
fn an_interleaver_with_a_wrong_window() {
    shrinks_to(check_laws!(SameColumns), 16);
    is_refuted(
        &Interleaved::<RunLimited<Vt>, Svt, U2, SameColumns>::build(
            10,
            &Params::new().with_run_limit(2),
        )
        .unwrap(),
    );
}

/// Means to lose only zeros, but says so only when it lists.
#[derive(Debug, Default)]
struct HalfChoosy;

impl BurstChannel for HalfChoosy {
    fn shape(&self, change: isize) -> Option<Shape> {
        Shape::pure(1, 0).ok().filter(|_| change == -1)
    }

    fn bursts_at(&self, sent: &Bits, _: isize, start: usize, visit: &mut dyn FnMut(Burst)) {
        if !sent[start] {
            visit(Burst::new(start, 1, Bits::empty()).unwrap());
        }
    }
}

/// Allows runs of four, and states three.
#[derive(Debug)]
struct Understated(usize);

impl RunLengthConstraint for Understated {
    fn length(&self) -> usize {
        self.0
    }

    fn longest_run(&self) -> usize {
        3
    }

    fn first_violation(&self, word: &Bits, _: &mut Scratch) -> Option<usize> {
        kernels::first_long_run(word, 4)
    }
}

#[test]
fn a_channel_and_a_constraint_that_contradict_themselves() {
    shrinks_to(check_laws!(HalfChoosy), 2);
    let failure =
        Kit::new().run_length_constraint(|length, _| Ok(Understated(length))).unwrap_err();
    assert!(failure.word().unwrap().len() <= 8, "{failure}");
}

#[test]
fn a_failure_shows_its_setting_and_says_whose_fault_it_is() {
    let decoder = check_laws!(OffByOne).unwrap_err().to_string();
    let shows = |text: &str, parts: &[&str]| {
        assert!(parts.iter().all(|part| text.contains(part)), "{text}");
    };
    shows(
        &decoder,
        &[
            "the decoder must",
            "built for n = ",
            "\n  window ",
            "OffByOne, with moduli",
            "\n  expected ",
            "\n  found ",
        ],
    );

    let narrow = Kit::new().with_params(Params::new().with_run_limit(3).with_window(3).unchecked());
    shows(
        &check_laws!(Exact<U2>, narrow).unwrap_err().to_string(),
        &["the parts must fit", "run limit 3, window 3"],
    );
    let weak = |length: usize, params: &Params| {
        Vt::build_unchecked(length, &params.clone().with_modulus(length as u64))
    };
    shows(
        &Kit::new().single_deletion_code(weak).unwrap_err().to_string(),
        &["is no code", "\n  rival "],
    );
    shows(&Kit::new().bounded_deletion_code(weak).unwrap_err().to_string(), &["is no code"]);
}

/// The weight modulo `COUNTED`, which it claims to be modulo 3.
#[derive(Debug)]
struct Weight<const COUNTED: u64>(usize);

impl<const COUNTED: u64> Build for Weight<COUNTED> {
    fn build(length: usize, _: &Params) -> Result<Self, BuildError> {
        Ok(Self(length))
    }
}

impl<const COUNTED: u64> Family for Weight<COUNTED> {
    fn length(&self) -> usize {
        self.0
    }

    fn moduli(&self) -> Vec<u64> {
        vec![3]
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        out.push(kernels::weight(word) % COUNTED);
        Ok(())
    }
}

#[test]
fn a_plain_family_has_laws_of_its_own() {
    assert_eq!(check_laws!(Weight<3>).unwrap(), ["Family"]);
    assert!(check_laws!(Weight<4>).unwrap_err().to_string().contains("found     [3]"));
}
