//! Words as lists of symbols, and their balls written the slow way.

use burst_codes::prelude::*;
use std::collections::BTreeSet;

/// A word, with a number for each symbol.
pub type Symbols = Vec<u8>;

/// Every word of `length` symbols out of `q`.
pub fn all_symbols(q: usize, length: usize) -> Vec<Symbols> {
    let digits = |number: usize| {
        let places = (0..length as u32).rev();
        places.map(|place| (number / q.pow(place) % q) as u8).collect()
    };
    (0..q.pow(length as u32)).map(digits).collect()
}

/// Up to `count` bursts of `size` symbols out of `q`, under a model.
#[derive(Clone, Copy, Debug)]
pub struct Damage {
    /// The size of the alphabet.
    pub q: usize,
    /// The error model.
    pub model: Model,
    /// The burst size b, in symbols.
    pub size: usize,
    /// The most bursts t.
    pub count: usize,
}

fn is_subsequence(short: &[u8], long: &[u8]) -> bool {
    let mut rest = long.iter();
    short.iter().all(|symbol| rest.any(|other| other == symbol))
}

impl Damage {
    /// Each model with a burst of two, and one or two bursts of a single symbol.
    pub fn kinds(q: usize) -> [Self; 7] {
        let kinds = [
            (Model::Exact, 1, 1),
            (Model::Exact, 2, 1),
            (Model::AtMost, 2, 1),
            (Model::NonConsecutive, 3, 1),
            (Model::Window, 2, 1),
            (Model::Exact, 1, 2),
            (Model::Window, 1, 2),
        ];
        kinds.map(|(model, size, count)| Self { q, model, size, count })
    }

    fn alphabet_size(self) -> AlphabetSize {
        AlphabetSize::new(self.q).unwrap()
    }

    /// The library's channel for it.
    pub fn channel(self) -> Bursts {
        let bursts = Bursts::new(self.model, self.alphabet_size().bits_for(self.size)).unwrap();
        bursts.over(self.alphabet_size()).unwrap().times(self.count).unwrap()
    }

    /// The library's word for `symbols`.
    pub fn word(self, symbols: &[u8]) -> Word {
        self.alphabet_size().pack(symbols.iter().copied()).unwrap()
    }

    /// Whether a burst may put `new` in place of `old`. Neither has more than b symbols.
    fn allows(self, old: &[u8], new: &[u8]) -> bool {
        let is_plain = old.is_empty() || new.is_empty();
        match self.model {
            Model::Exact => is_plain && old.len() + new.len() == self.size,
            Model::AtMost => is_plain,
            Model::NonConsecutive => is_subsequence(old, new) || is_subsequence(new, old),
            _ => true,
        }
    }

    /// `sent`, and all that the bursts can make of it.
    pub fn ball(self, sent: &[u8]) -> BTreeSet<Symbols> {
        let fills: Vec<Symbols> = (0..=self.size).flat_map(|n| all_symbols(self.q, n)).collect();
        let mut ball = BTreeSet::from([sent.to_vec()]);
        for _ in 0..self.count {
            for word in ball.clone() {
                for start in 0..=word.len() {
                    for end in start..=word.len().min(start + self.size) {
                        let allowed =
                            fills.iter().filter(|new| self.allows(&word[start..end], new));
                        ball.extend(
                            allowed.map(|new| [&word[..start], new, &word[end..]].concat()),
                        );
                    }
                }
            }
        }
        ball
    }
}
