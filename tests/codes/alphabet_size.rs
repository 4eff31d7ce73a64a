//! The size of an alphabet, against its definition.

use burst_codes::prelude::*;
use burst_codes::{Alphabet, AlphabetSize, Either, Independent};

#[test]
fn every_size_counts_and_unpacks_as_defined() {
    let word = random_word(43, &mut seeded_rng(1));
    let text = format_word(&word);
    for (bits, q) in (1..).zip([2, 4, 8, 16, 32, 64, 128, 256]) {
        let size = AlphabetSize::from_bits(bits).unwrap();
        assert_eq!(size.q(), q);
        assert_eq!(size.stored_bits(), bits);
        assert_eq!(size.information(), bits as f64);
        assert_eq!(size.bits_for(5), 5 * bits);
        assert_eq!(size.bits_for(usize::MAX), usize::MAX);

        let value = |digits| u8::from_str_radix(str::from_utf8(digits).unwrap(), 2).unwrap();
        let symbols: Vec<u8> = text.as_bytes().chunks_exact(bits).map(value).collect();
        assert_eq!(size.unpack(&word).collect::<Vec<u8>>(), symbols);
        assert_eq!(size.symbols_in(word.len()), symbols.len());
    }
    let alphabets = [Alphabet::Bits, Alphabet::Dna, Alphabet::Hex, Alphabet::Bytes];
    assert_eq!(alphabets.map(|alphabet| alphabet.size().q()), [2, 4, 16, 256]);
}

#[test]
fn a_symbol_has_one_to_eight_bits() {
    assert_eq!(Params::new().alphabet_size(), Ok(AlphabetSize::BITS));
    for bits in [0, 9, 64, usize::MAX] {
        let refusal = AlphabetSize::from_bits(bits).unwrap_err();
        let cause = format!("the number of bits in a symbol is {bits}, but must be from 1 to 8");
        assert_eq!(refusal.to_string(), cause);
        assert_eq!(Params::new().with_symbol_bits(bits).alphabet_size(), Err(refusal));
    }
}

/// Has the shape of 16 lost bits in bases, and states its symbols itself.
#[derive(Debug)]
struct Stating(usize);

impl BurstChannel for Stating {
    fn shape(&self, change: isize) -> Option<Shape> {
        Shape::any(16, 0).ok().filter(|_| change == -16)?.aligned(2)
    }

    fn symbol_bits(&self) -> usize {
        self.0
    }
}

#[test]
fn a_channel_has_the_alphabet_that_it_states_or_else_that_of_its_shapes() {
    for (stated, q) in [(4, 16), (8, 256), (0, 4), (16, 4)] {
        let channel: Box<dyn BurstChannel> = Box::new(Stating(stated));
        assert_eq!(channel.alphabet_size().q(), q);
    }
    let one_symbol = |bits| Bursts::new(Model::Exact, bits).unwrap().aligned(bits).unwrap();
    assert_eq!(Either::new(one_symbol(4), one_symbol(6)).alphabet_size().q(), 4);
}

/// Parts of a job merge only if these texts are the same in the programs that made them.
#[test]
fn the_texts_in_the_name_of_a_job_are_those_of_the_releases() {
    let bursts = Bursts::new(Model::Exact, 4).unwrap().aligned(2).unwrap();
    assert_eq!(
        format!("{bursts:?}"),
        "Bursts { model: Exact, size: 4, count: 1, symbol_bits: 2, only_change: None }"
    );
    assert_eq!(
        format!("{:?}", bursts.shapes()[0]),
        "Shape { removed: 4, inserted: 0, pure: true, symbol: 2 }"
    );
    assert_eq!(
        format!("{:?}", Independent::typical(Alphabet::Hex)),
        "Independent { deletion: 0.003, insertion: 0.003, substitution: 0.003, symbol_bits: 4, \
         lengths: [1.0] }"
    );
}
