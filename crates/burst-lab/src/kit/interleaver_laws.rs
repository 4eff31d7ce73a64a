//! The laws of a way to deal a word's bits to rows.

use super::damage::{at_each_place, run_of};
use super::failure::{Case, Failure, Verdict};
use super::runner::Kit;
use burst_codes::{
    AlphabetSize, ArrayInterleaver, Bits, BuildError, Burst, Bursts, Interleaver, MAX_BURST, Model,
    Window, Word, format_word, seeded_rng,
};

/// Unless the parameters set the burst size, this many numbers of rows are tried.
const TRIED_SIZES: usize = 8;

impl Kit {
    /// The laws of an [`Interleaver`]: merging undoes splitting, a burst of b bits is one slip in
    /// each row, and the carried window holds that slip. Unless the parameters set the burst size,
    /// eight sizes are tried, from the least that has the locating rows.
    pub fn interleaver(&self, interleaver: &impl Interleaver) -> Result<(), Failure> {
        self.run_on_sketches(&|sketch| {
            let fewest = interleaver.locating_rows().end;
            let count = self.params.burst().unwrap_or(fewest + sketch.choice(TRIED_SIZES));
            let possible = fewest.max(1)..=sketch.len().min(MAX_BURST);
            BuildError::check_range("the number of rows", count, possible)?;

            let sent = &sketch.word_in_rows(count);
            let split = Split { interleaver, sent, rows: rows_of(interleaver, sent, count) };
            split.check_rows()?;
            let channel = Bursts::new(Model::Exact, count)?;
            for burst in at_each_place(&channel, sent, &mut seeded_rng(sketch.seed())) {
                split.check_burst(burst)?;
            }
            Ok(())
        })
    }
}

/// A word, and the rows that an interleaver has made of it.
struct Split<'a> {
    interleaver: &'a dyn Interleaver,
    sent: &'a Bits,
    rows: Vec<Word>,
}

impl Split<'_> {
    fn law(&self, text: &str) -> String {
        format!("with {} rows, {text}", self.rows.len())
    }

    fn check_rows(&self) -> Verdict {
        let case = Case::of(self.sent);
        let count = self.rows.len();
        let stated = (0..count).map(|row| self.interleaver.row_len(self.sent.len(), count, row));
        let lengths: Vec<usize> = self.rows.iter().map(Word::len).collect();
        let law = self.law("the rows must have the lengths that `row_len` gives");
        case.ensure_equal(law, stated.collect(), lengths)?;

        let mut merged = used_buffer();
        self.interleaver.merge(&self.rows, &mut merged);
        case.ensure_word(self.law("merging must undo splitting"), self.sent, Ok(&merged))?;

        if self.interleaver.is_array() {
            let array = rows_of(&ArrayInterleaver, self.sent, count);
            let law = self.law("`is_array` must hold only for the paper's array");
            case.ensure_equal(law, as_text(&array), as_text(&self.rows))?;
        }
        Ok(())
    }

    fn check_burst(&self, burst: Burst) -> Verdict {
        let case = Case::of(self.sent).with_burst(burst);
        let received = burst.apply(self.sent).unwrap_or_default();
        let damaged = rows_of(self.interleaver, &received, self.rows.len());
        let slips = self.rows.iter().zip(&damaged).map(|(row, damaged)| slip_between(row, damaged));
        let Some(slips) = slips.collect::<Option<Vec<Window>>>() else {
            let law = self.law("a burst must be one slip in each row");
            let expected = format!("one slip in each of {:?}", as_text(&self.rows));
            return Err(case.breaks(law, expected, format!("{:?}", as_text(&damaged))));
        };

        let locating = self.interleaver.locating_rows();
        for to in (0..slips.len()).filter(|row| !locating.contains(row)) {
            // Each locating row narrows the window.
            let mut window = Window::from(0..usize::MAX);
            for from in locating.clone() {
                window = window.intersection(self.interleaver.carry(slips[from], from, to));
            }
            if window.intersection(slips[to]).width() == 0 {
                let law = self.law(&format!("the window carried to row {to} must hold its slip"));
                let expected = format!("some of {:?}", slips[to].range());
                return Err(case.breaks(law, expected, format!("{:?}", window.range())));
            }
        }
        Ok(())
    }
}

/// A buffer with old bits in it, which an interleaver must not keep.
fn used_buffer() -> Word {
    Word::repeat(true, 3)
}

fn rows_of(interleaver: &dyn Interleaver, word: &Bits, count: usize) -> Vec<Word> {
    let mut rows = vec![used_buffer(); count];
    interleaver.split(word, &mut rows);
    rows
}

fn as_text(rows: &[Word]) -> Vec<String> {
    rows.iter().map(|row| format_word(row)).collect()
}

/// Every position where one bit was lost or added, if that is how the two rows differ.
fn slip_between(sent: &Bits, received: &Bits) -> Option<Window> {
    let burst = Burst::between(sent, received)?;
    if burst.removed() + burst.inserted() != 1 {
        return None;
    }
    Some(run_of(burst, sent, received, AlphabetSize::BITS).into())
}
