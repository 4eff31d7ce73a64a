//! Ways to change all words that may leave a channel's conflicts as they are.
//!
//! They are tried on the balls, and those that fail are dropped. So a channel need not declare its
//! symmetries, and a limit on the words rules out those that it does not share.

use crate::ball_system::BallSystem;
use burst_packing::symmetry::Symmetry;

/// Any two of so many first symbols are swapped. For DNA those are all, so that the swaps which
/// keep the share of G and C are among them.
const SWAPPED_SYMBOLS: u32 = 4;

/// The symmetries of `balls` among reversal, renaming the symbols, and renaming those of one row.
pub(super) fn symmetries(balls: &BallSystem) -> Vec<Symmetry> {
    let alphabet_size = balls.channel.alphabet_size();
    let digits =
        Digits { q: alphabet_size.q() as u32, count: alphabet_size.symbols_in(balls.length) };
    let mut found = Vec::new();
    let mut try_change = |change: &(dyn Fn(u32) -> u32 + Sync)| {
        let image = |set| balls.set_of_number(change(balls.number(set)));
        found.extend(Symmetry::new(&balls.system, image));
    };

    try_change(&|number| digits.reversed(number));
    for renaming in renamings(digits.q) {
        try_change(&|number| digits.changed(number, |_, digit| renaming[digit as usize]));
    }
    // A burst of exactly b takes one symbol from each of b rows, and leaves the others in their
    // rows. So each row can be renamed by itself.
    let rows = alphabet_size.symbols_in(balls.channel.longest_slip());
    for row in (0..rows.min(digits.count)).filter(|_| rows > 1) {
        let step_row = |place: usize, digit| (digit + u32::from(place % rows == row)) % digits.q;
        try_change(&|number| digits.changed(number, step_row));
    }
    found
}

/// Some permutations of `q` symbols, each as a table.
fn renamings(q: u32) -> Vec<Vec<u32>> {
    let rotation = (0..q).map(|digit| (digit + 1) % q).collect();
    let reflection = (0..q).rev().collect();
    let swap_of_pairs = (0..q).map(|digit| (digit ^ 1).min(q - 1)).collect();
    let mut tables: Vec<Vec<u32>> = vec![rotation, reflection, swap_of_pairs];
    for second in 1..q.min(SWAPPED_SYMBOLS) as usize {
        for first in 0..second {
            let mut swap: Vec<u32> = (0..q).collect();
            swap.swap(first, second);
            tables.push(swap);
        }
    }
    tables.sort_unstable();
    tables.dedup();
    tables
}

/// A word's [number](crate::numbering), which has a digit in base q for each symbol.
#[derive(Clone, Copy)]
struct Digits {
    q: u32,
    count: usize,
}

impl Digits {
    fn reversed(self, mut number: u32) -> u32 {
        let mut reversed = 0;
        for _ in 0..self.count {
            reversed = reversed * self.q + number % self.q;
            number /= self.q;
        }
        reversed
    }

    /// `number` with each digit replaced by what `change` makes of its place and its value.
    fn changed(self, mut number: u32, change: impl Fn(usize, u32) -> u32) -> u32 {
        let mut changed = 0;
        let mut place_value = 1;
        for place in 0..self.count {
            changed += change(place, number % self.q) * place_value;
            place_value *= self.q;
            number /= self.q;
        }
        changed
    }
}
