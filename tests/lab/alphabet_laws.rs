//! The kit over alphabets of any size: sound parts pass, and wrong ones fail.

use crate::alphabets::size;
use crate::{by_tier, spec};
use burst_codes::prelude::*;
use burst_codes::{Alphabet, DiffSvt, DiffVt, ExactSymbols, OverAlphabet, Spec, forward};
use burst_lab::check_laws;
use burst_lab::kit::{Kit, codewords};
use burst_lab::proptest::prelude::*;
use burst_lab::proptest::sample::{select, subsequence};
use burst_lab::proptest::strategy::ValueTree;
use burst_lab::proptest::test_runner::{RngSeed, TestRunner};

const SIZES: [usize; 8] = [2, 3, 4, 5, 6, 16, 251, 256];

fn over(q: usize) -> Params {
    Params::new().with_alphabet_size(size(q))
}

/// A kit for words of up to 48 symbols out of `q`.
fn kit(q: usize) -> Kit {
    let lengths = 1..=size(q).bits_for(48);
    Kit::new().with_cases(by_tier(8, 128)).with_lengths(lengths).with_params(over(q))
}

#[test]
fn rows_and_limits_on_runs_pass() {
    for q in SIZES {
        assert_eq!(check_laws!(DiffVt, kit(q)).unwrap().len(), 3);
        assert_eq!(check_laws!(RunLimited<DiffVt>, kit(q)).unwrap().len(), 3);
        assert_eq!(check_laws!(DiffSvt, kit(q).with_cases(48)).unwrap().len(), 1);
        assert_eq!(check_laws!(RunLimit, kit(q).with_cases(48)).unwrap().len(), 1);
    }
}

#[test]
fn channels_pass() {
    for q in [3, 4, 5, 251] {
        for model in [Model::Exact, Model::AtMost, Model::NonConsecutive, Model::Window] {
            let channel = Bursts::new(model, size(q).bits_for(2)).unwrap().over(size(q)).unwrap();
            let kit = kit(q).with_lengths(1..=size(q).bits_for(10));
            kit.channel(&channel).unwrap();
            kit.channel(&channel.times(2).unwrap()).unwrap();
        }
    }
}

#[test]
fn whole_codes_pass() {
    let texts = [
        "ExactSymbols(3)",
        "ExactSymbolsCertified(2)",
        "Interleaved(first: RunLimited(DiffVt), rest: DiffSvt, b: 3, pivot: 1)",
        "Interleaved(first: DiffVt, rest: RunLimited(DiffVt), b: 2, pivot: 0)",
        "LevelIntersection([ExactSymbols(1), ExactSymbols(2), ExactSymbols(3)])",
    ];
    for q in SIZES {
        let kit = kit(q).with_params(Params::new()).with_cases(by_tier(4, 64));
        for text in texts {
            let code = spec(text).over(size(q));
            let passed = kit.burst_code(|length, params| code.build(length, params));
            passed.unwrap_or_else(|failure| panic!("{code}: {failure}"));
        }
        let limited = Spec::MaxRun(Spec::ExactSymbols(2).over(size(q)).into(), 6);
        kit.burst_code(|length, params| limited.build(length, params)).unwrap();
    }
    let kit = Kit::new().with_cases(16);
    check_laws!(OverAlphabet<ExactSymbols<U2>, U5>, kit).unwrap();
    check_laws!(OverAlphabet<Crc<UpTo<U4>>, U3>, kit).unwrap();
    check_laws!(OverAlphabet<Exact<U4>, U3>, kit).unwrap();
}

/// A code for a burst of exactly `b` symbols, from any rows that fit.
fn level(b: usize) -> impl Strategy<Value = Spec> {
    let locating = select(vec![spec("DiffVt"), spec("RunLimited(DiffVt)")]);
    let bounded = select(vec![spec("DiffSvt"), spec("DiffSvt"), spec("DiffVt")]);
    (locating, bounded, 0..b).prop_map(move |(first, rest, pivot)| Spec::Interleaved {
        first: first.into(),
        rest: rest.into(),
        b,
        pivot,
    })
}

#[test]
fn any_intersection_of_rows_of_symbols_is_a_code() {
    let config = ProptestConfig {
        cases: by_tier(30, 400),
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let levels = subsequence(Vec::from_iter(1..=5), 1..=3)
        .prop_flat_map(|sizes| sizes.into_iter().map(level).collect::<Vec<_>>());
    let any_q = prop_oneof![3..=6_usize, 2..=256_usize];
    proptest!(config, |(levels in levels, q in any_q, symbols in 10..70_usize, seed: u64)| {
        let code = Spec::LevelIntersection(levels).over(size(q));
        let length = size(q).bits_for(symbols);
        let kit = Kit::new().with_cases(3).with_seed(seed).with_lengths(length..=length);
        kit.burst_code(|length, params| code.build(length, params))?;
    });
}

#[test]
fn codewords_often_have_runs_of_symbols_at_the_limit() {
    for q in [3, 256] {
        let params = over(q).with_run_limit(5);
        let family = ExactSymbols::<U3>::build(size(q).bits_for(120), &params).unwrap();
        let strategy = codewords(family);
        let runner = &mut TestRunner::deterministic();
        let mut at_limit = 0;
        for _ in 0..100 {
            let word = strategy.new_tree(runner).unwrap().current();
            let first_row: Vec<u8> = size(q).unpack(&word).step_by(3).collect();
            let longest = first_row.chunk_by(u8::eq).map(<[u8]>::len).max().unwrap();
            assert!(size(q).admits(&word) && longest <= 5);
            at_limit += usize::from(longest == 5);
        }
        assert!(at_limit > 35, "{at_limit}");
    }
}

/// A user's row for a window of one place: the sum of the symbols, modulo q or a smaller number.
#[derive(Debug)]
struct Sum {
    length: usize,
    size: AlphabetSize,
    modulus: u64,
}

impl Sum {
    fn of(&self, word: &Bits) -> u64 {
        self.size.unpack(word).map(u64::from).sum::<u64>() % self.modulus
    }
}

impl Family for Sum {
    fn length(&self) -> usize {
        self.length
    }

    fn alphabet_size(&self) -> AlphabetSize {
        self.size
    }

    fn moduli(&self) -> Vec<u64> {
        vec![self.modulus]
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        out.push(self.of(word));
        Ok(())
    }
}

impl BoundedDeletionCode for Sum {
    fn widest_window(&self) -> usize {
        1
    }

    fn find_slip_within(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        window: Window,
        _: &mut Scratch,
    ) -> Option<Slip> {
        let surplus = (self.of(received) + self.modulus - syndrome.residues()[0]) % self.modulus;
        if received.len() < self.length {
            let symbol = ((self.modulus - surplus) % self.modulus) as u8;
            return Some(Slip::DeletedSymbol { position: window.start(), symbol });
        }
        let symbols: Vec<u8> = self.size.unpack(received).collect();
        let position =
            window.range().find(|&at| u64::from(symbols[at]) % self.modulus == surplus)?;
        Some(Slip::Inserted { position })
    }
}

#[test]
fn a_users_row_passes_only_if_it_tells_all_symbols_apart() {
    for q in [3, 4, 5, 251, 256] {
        let kit = Kit::new().with_cases(64);
        let with_modulus = |modulus: usize| {
            kit.bounded_deletion_code(|length, _| {
                size(q).check_length(length)?;
                Ok(Sum { length, size: size(q), modulus: modulus as u64 })
            })
        };
        with_modulus(q).unwrap();

        // Only the least and the greatest symbol are confused.
        let failure = with_modulus(q - 1).unwrap_err();
        let text = failure.to_string();
        let word = Alphabet::of_size(size(q)).format(failure.word().unwrap());
        assert!(text.contains("the family is no code"), "{text}");
        assert!(text.contains(&format!("word      {word}\n")), "{text}");
        assert!(
            text.contains(&format!("symbols out of {q}")) && text.contains("1 symbol "),
            "{text}"
        );
    }
}

/// A row that says that its runs are one shorter than they may be.
#[derive(Debug)]
struct Boastful(RunLimited<DiffVt>);

impl Family for Boastful {
    forward!(self => self.0; Family);
}

impl SingleDeletionCode for Boastful {
    forward!(self => self.0; find_slip);

    fn widest_range(&self) -> usize {
        self.0.widest_range() - 1
    }
}

#[test]
fn a_range_that_is_stated_one_too_narrow_fails() {
    for q in [3, 4, 251] {
        let kit = kit(q).with_cases(64).with_params(over(q).with_run_limit(6));
        let build = |length, params: &Params| RunLimited::build(length, params).map(Boastful);
        let failure = kit.single_deletion_code(build).unwrap_err().to_string();
        assert!(failure.contains("no wider than stated"), "{failure}");
    }
}

#[test]
fn a_wrapper_must_keep_the_alphabet() {
    #[derive(Debug)]
    struct Forgetful(DiffVt);

    impl Family for Forgetful {
        forward!(self => self.0; length, moduli, checksums, coset_encoder);
    }

    for q in [3, 4] {
        let forgetful = |length, params: &Params| DiffVt::build(length, params).map(Forgetful);
        let failure = kit(q).wrapper(forgetful, DiffVt::build).unwrap_err().to_string();
        assert!(failure.ends_with("drops     alphabet_size"), "{failure}");
        kit(q).wrapper(OverAlphabet::<DiffVt>::build, DiffVt::build).unwrap();
        kit(q).wrapper(RunLimited::<DiffVt>::build, DiffVt::build).unwrap();
    }
}

/// A bounded row that takes any length, and counts its positions in bits by mistake.
#[derive(Debug)]
struct CountsBits(DiffSvt, usize);

impl Family for CountsBits {
    forward!(self => self.0; alphabet_size, moduli, checksums);

    fn length(&self) -> usize {
        self.1
    }
}

impl BoundedDeletionCode for CountsBits {
    forward!(self => self.0; widest_window);

    fn find_slip_within(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        window: Window,
        scratch: &mut Scratch,
    ) -> Option<Slip> {
        Some(match self.0.find_slip_within(received, syndrome, window, scratch)? {
            Slip::Inserted { position } => Slip::Inserted { position: 3 * position },
            lost => lost,
        })
    }
}

#[test]
fn a_failure_is_of_whole_symbols_and_shows_the_slip_that_was_proposed() {
    let build = |length: usize, params: &Params| {
        Ok(CountsBits(DiffSvt::build(length.next_multiple_of(3), params)?, length))
    };
    let failure = kit(5).bounded_deletion_code(build).unwrap_err().to_string();
    assert!(failure.contains("symbols out of 5") && failure.contains("Some(Inserted"), "{failure}");
}
