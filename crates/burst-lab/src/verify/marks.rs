//! Finding the first word of a coset whose ball meets an earlier word's.
//!
//! A table has one bit, a *mark*, for each word that could be received. The words of a coset mark
//! their balls in turn, and a ball that finds a mark already set meets an earlier one. That is a
//! *clash*.
//!
//! To save memory, the table may cover only the received words with one prefix. The coset then
//! takes a pass for each prefix. Two balls that meet do so in the pass for the shared word's.

use crate::count::cosets::Member;
use crate::lab::Stage;
use crate::short_balls::Balls;

/// The marks in one cell of the table.
const CELL_BITS: usize = u64::BITS as usize;

/// Clearing the whole table is quicker than clearing more than one in so many cells one by one.
const CELLS_PER_TOUCH: usize = 16;

/// A huge coset lets the lab's observer run after every so many words.
const WORDS_PER_TICK: usize = 256;

/// How large a table of [`Marks`] is.
#[derive(Clone, Copy)]
pub(super) struct TableSize {
    /// The most bits in a received word.
    pub(super) longest: usize,
    /// The bits in a prefix, which is 0 for a single pass.
    pub(super) prefix_len: usize,
}

/// The table for one thread. All its marks are clear between passes.
pub(super) struct Marks {
    cells: Vec<u64>,
    prefix_len: usize,
    /// The cells to clear after this pass, until there are so many that clearing all is quicker.
    touched: Vec<u32>,
    /// The marks of the ball that is being added.
    ball: Vec<usize>,
}

impl Marks {
    pub(super) fn new(size: TableSize, balls: &Balls) -> Self {
        // A mark is the number of a received word with its leading 1, which is the digit 1.
        let marks = 2 * balls.numbering().count(size.longest - size.prefix_len) as usize;
        Self {
            cells: vec![0; marks.div_ceil(CELL_BITS)],
            prefix_len: size.prefix_len,
            touched: Vec::new(),
            ball: Vec::new(),
        }
    }

    /// The index of the first word of `coset` whose ball meets an earlier one's.
    pub(super) fn first_clash(
        &mut self,
        balls: &Balls,
        coset: &[Member],
        stage: &Stage,
    ) -> Option<usize> {
        let mut first = None;
        let numbering = balls.numbering();
        for number in 0..numbering.count(self.prefix_len) {
            let prefix = numbering.pattern(number);
            // Only a word before the first clash so far can improve on it.
            let earlier = &coset[..first.unwrap_or(coset.len())];
            first = self.first_clash_with_prefix(balls, earlier, prefix, stage).or(first);
            self.clear();
        }
        first
    }

    fn first_clash_with_prefix(
        &mut self,
        balls: &Balls,
        coset: &[Member],
        prefix: u64,
        stage: &Stage,
    ) -> Option<usize> {
        for (index, &member) in coset.iter().enumerate() {
            if (index + 1).is_multiple_of(WORDS_PER_TICK) {
                stage.tick();
            }
            self.gather_ball(balls, member, prefix);
            // All are tested before any is set, so that a ball does not meet itself.
            if self.ball.iter().any(|&mark| self.is_set(mark)) {
                return Some(index);
            }
            self.set_ball();
        }
        None
    }

    /// Lists the marks of the words in `member`'s ball that begin with `prefix`.
    fn gather_ball(&mut self, balls: &Balls, member: Member, prefix: u64) {
        let prefix_len = self.prefix_len;
        let numbering = balls.numbering();
        let mask = (1 << prefix_len) - 1;
        // A word with another prefix gets this one only from a burst that begins no later than the
        // first difference.
        let end = match (numbering.pattern(member.number.into()) ^ prefix) & mask {
            0 => usize::MAX,
            difference => difference.trailing_zeros() as usize + 1,
        };
        self.ball.clear();
        balls.for_each_changed_before(member.number, end, |received| {
            if received.0 & mask == prefix
                && let Some(mark) = numbering.number(received.0 >> prefix_len)
            {
                self.ball.push(mark as usize);
            }
        });
    }

    #[inline]
    fn is_set(&self, mark: usize) -> bool {
        self.cells[mark / CELL_BITS] >> (mark % CELL_BITS) & 1 == 1
    }

    fn set_ball(&mut self) {
        for mark in &self.ball {
            self.cells[mark / CELL_BITS] |= 1 << (mark % CELL_BITS);
        }
        if !self.has_touched_many() {
            self.touched.extend(self.ball.iter().map(|mark| (mark / CELL_BITS) as u32));
        }
    }

    fn has_touched_many(&self) -> bool {
        self.touched.len() > self.cells.len() / CELLS_PER_TOUCH
    }

    fn clear(&mut self) {
        if self.has_touched_many() {
            self.cells.fill(0);
        }
        for cell in self.touched.drain(..) {
            self.cells[cell as usize] = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::count::cosets::Cosets;
    use crate::lab::Lab;
    use crate::spec_text::parse_spec;
    use burst_codes::Params;

    #[test]
    fn passes_by_prefix_find_the_same_clash_as_one_pass() {
        let specs = [
            "With(Crc(model: Window, b: 2), (degree: 7))",
            "With(Crc(model: NonConsecutive, b: 3), (degree: 8))",
            "With(Times(Crc(model: Exact, b: 1), 2), (degree: 8))",
            "With(LevelIntersection([Vt, Crc(model: Exact, b: 3)]), (degree: 4, modulus: 5))",
        ];
        let lab = Lab::new();
        let stage = lab.stage("", 1);
        for text in specs {
            let code = parse_spec(text).unwrap().0.build(11, &Params::new().unchecked()).unwrap();
            let cosets = Cosets::of(&code, &lab).unwrap();
            let balls = Balls::new(code.channel(), code.length(), code.alphabet_size());
            assert!(!balls.is_listed(), "{text}");
            let clashs = |prefix_len| -> Vec<Option<usize>> {
                let mut marks = Marks::new(TableSize { longest: 14, prefix_len }, &balls);
                cosets.iter().map(|coset| marks.first_clash(&balls, coset, &stage)).collect()
            };
            let expected = clashs(0);
            assert!(expected.iter().flatten().any(|&index| index > 1), "{text}");
            for prefix_len in 1..=5 {
                assert_eq!(clashs(prefix_len), expected, "{text}");
            }
        }
    }

    #[test]
    fn passes_by_prefixes_of_symbols_find_the_same_clash_as_one_pass() {
        let lab = Lab::new();
        let stage = lab.stage("", 1);
        for (q, width, symbols) in [(3, 2, 7), (5, 3, 5)] {
            let text =
                format!("With(OverAlphabet(Crc(model: AtMost, b: {width}), {q}), (degree: 6))");
            let spec = parse_spec(&text).unwrap().0;
            let code = spec.build(symbols * width, &Params::new().unchecked()).unwrap();
            let cosets = Cosets::of(&code, &lab).unwrap();
            let balls = Balls::new(code.channel(), code.length(), code.alphabet_size());
            let clashs = |prefix_symbols: usize| -> Vec<Option<usize>> {
                let longest = (symbols + 1) * width;
                let size = TableSize { longest, prefix_len: prefix_symbols * width };
                let mut marks = Marks::new(size, &balls);
                cosets.iter().map(|coset| marks.first_clash(&balls, coset, &stage)).collect()
            };
            let expected = clashs(0);
            assert!(expected.iter().flatten().any(|&index| index > 1), "{text}");
            for prefix_symbols in [1, 2, symbols] {
                assert_eq!(clashs(prefix_symbols), expected, "{text}");
            }
        }
    }
}
