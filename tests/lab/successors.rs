//! The codes that came after the paper, in the lab.

use crate::spec;
use burst_codes::prelude::*;
use burst_codes::{BurstLocator, Checksum, PatternLocator, Searched, WithoutRivals, forward};
use burst_lab::kit::Kit;
use burst_lab::{Entry, Lab, Method, check_laws, parse_spec};

#[test]
fn exact_certified_is_proved_at_short_lengths_where_its_rows_alone_are_no_code() {
    for (b, length) in crate::by_tier(vec![(2, 12)], vec![(2, 12), (2, 18), (3, 18), (4, 20)]) {
        let rows = spec(&format!("Interleaved(first: Vt, rest: Svt, b: {b})"));
        let narrow = Params::new().with_window(2);
        assert!(
            Lab::new()
                .verify(&rows.build(length, &narrow.clone().unchecked()).unwrap())
                .unwrap()
                .counterexample()
                .is_some()
        );
        for params in [narrow, Params::new()] {
            let family = spec(&format!("ExactCertified({b})")).build(length, &params).unwrap();
            assert!(Lab::new().verify(&family).unwrap().counterexample().is_none(), "{family:?}");
        }
    }
}

#[test]
fn measuring_says_what_leaving_out_the_rivals_costs() {
    let draft = |length, _: &Params| {
        let squares = Checksum::new(length, 40, |word| {
            word.iter_ones().map(|i| (i as u64 + 1).pow(2)).sum()
        })?;
        Searched::with_channel(squares, Bursts::new(Model::Exact, 1)?)
    };
    let (bare, mended) = (
        draft(9, &Params::new()).unwrap(),
        WithoutRivals::from_fn(9, &Params::new(), draft).unwrap(),
    );
    assert!(Lab::new().verify(&bare).unwrap().counterexample().is_some());
    assert!(Lab::new().verify(&mended).unwrap().counterexample().is_none());

    let words = (0..512_u16).map(|number| Bits::from_slice(&number.to_le_bytes())[..9].to_bitvec());
    let kept = words.filter(|word| mended.screen(word, &mut Scratch::new())).count();
    let measured = Lab::new().measure(&mended).unwrap();
    assert_eq!(
        (measured.method(), measured.breakdown()[0].component()),
        (Method::Exact, "constraint")
    );
    assert!(
        kept < 512 && (measured.breakdown()[0].bits() - (512.0 / kept as f64).log2()).abs() < 1e-9
    );
}

/// A locator whose windows lose their first position.
#[derive(Debug)]
struct Late(PatternLocator);

impl Family for Late {
    forward!(self => self.0; Family);
}

impl BurstLocator for Late {
    fn longest_burst(&self) -> usize {
        self.0.longest_burst()
    }

    fn widest_range(&self) -> usize {
        self.0.widest_range()
    }

    fn locate(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        scratch: &mut Scratch,
    ) -> Option<Window> {
        self.0
            .locate(received, syndrome, scratch)
            .map(|window| (window.start() + 1..window.end()).into())
    }
}

#[test]
fn the_kit_passes_a_locator_and_fails_one_that_misses() {
    let kit = Kit::new().with_cases(24);
    assert_eq!(check_laws!(PatternLocator, kit.clone()).unwrap(), ["BurstLocator"]);
    let for_one_bit = |length, _: &Params| PatternLocator::with_spacing(length, 1, 12);
    kit.clone().with_params(Params::new().with_burst(1)).burst_locator(for_one_bit).unwrap();
    assert!(
        kit.burst_locator(for_one_bit)
            .unwrap_err()
            .to_string()
            .contains("the burst size that it is built for")
    );
    let failure = kit
        .burst_locator(|length, params| PatternLocator::build(length, params).map(Late))
        .unwrap_err();
    assert!(failure.to_string().contains("the window must hold the burst"), "{failure}");
}

#[test]
fn the_comparison_has_them_and_the_model_is_read_as_a_type() {
    let spent = |model, name: &str| {
        let comparison = Lab::new()
            .with_effort(burst_lab::Effort::None)
            .compare(&[1024], 4, &Entry::constructions(model, 4))
            .unwrap();
        comparison.rows().iter().find(|row| row.name() == name).unwrap().encoder_redundancy()
    };
    assert_eq!(
        (spent(Model::Exact, "exact-certified"), spent(Model::AtMost, "lenz-polyanskii")),
        (Some(19), Some(112))
    );
    assert_eq!(
        parse_spec("Claiming<Interleaved<C21, C21, U2>, Replacing<U4, U2>>").unwrap().0,
        spec("Claiming(rows: Interleaved(first: C21, rest: C21, b: 2), replacing: (4, 2))")
    );
    assert!(
        parse_spec("Claiming<Cheng1<U2>, UpTo<U2>>")
            .unwrap_err()
            .to_string()
            .contains("Replacing<U3, U1>")
    );
}
