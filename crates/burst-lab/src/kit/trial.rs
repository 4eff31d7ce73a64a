//! Judging a corrector's answer, and telling a wrong decoder from a family that is no code.

use super::damage::run_of;
use super::failure::{Case, Stop};
use burst_codes::{
    Bits, Burst, BurstChannel, BurstCode, DecodeError, Family, Searched, Shape, Syndrome, Window,
    Word, kernels,
};
use std::fmt::Display;

/// The search for a rival tries every value of the removed bits at every place. It runs at each
/// step of shrinking, so it is made only for so few removed bits and so short a word.
const MOST_SEARCHED_BITS: usize = 8;
const LONGEST_SEARCHED_WORD: usize = 1 << 10;

/// A codeword of a family, on which its corrector is tried.
pub(super) struct Trial<'a> {
    pub(super) family: &'a dyn Family,
    pub(super) channel: &'a dyn BurstChannel,
    pub(super) sent: &'a Word,
    pub(super) syndrome: &'a Syndrome,
}

impl Trial<'_> {
    /// Passes on the corrector's `result` for `burst`, if it has set `corrected` to the sent word.
    /// `window` is the one that the corrector was given, if it takes one.
    pub(super) fn check_restored<T>(
        &self,
        result: Result<T, DecodeError>,
        corrected: &Bits,
        burst: Burst,
        window: Option<Window>,
    ) -> Result<T, Stop> {
        match result {
            Ok(value) if kernels::equal(corrected, self.sent) => Ok(value),
            Ok(_) => Err(self.blame(burst, window, Ok(corrected))),
            // The kit gave no window, so one part has given it to another.
            Err(error @ DecodeError::WindowTooWide { .. }) if window.is_none() => {
                let law =
                    "the parts must fit: a row's window must hold the longest run of the first row";
                let case = Case::of(self.sent).with_burst(burst);
                Err(case.misses(law, self.sent, Err(&error)))
            }
            Err(error) => Err(self.blame(burst, window, Err(&error))),
        }
    }

    /// The failure of a corrector that gave `found` after `burst`. It is the family's fault if the
    /// sent word has a rival, and otherwise the decoder's.
    fn blame(
        &self,
        burst: Burst,
        window: Option<Window>,
        found: Result<&Bits, &dyn Display>,
    ) -> Stop {
        let case = Case::of(self.sent).with_burst(burst);
        let place = match window {
            Some(window) => format!(" in the window {:?}", window.range()),
            None => String::new(),
        };
        if let Some(rival) = self.rival(burst, window) {
            let law = format!(
                "the family is no code, so no decoder can serve it: two words of one coset give \
                 the same received word{place}"
            );
            return Stop::Broken(case.failure(law).finding_word("rival", &rival));
        }
        let law = format!("the decoder must restore the word{place}");
        case.misses(law, self.sent, found)
    }

    /// Another codeword from which the channel can make what `burst` makes of the sent word, with a
    /// slip in `window` if there is one. It is looked for only where that is quick.
    fn rival(&self, burst: Burst, window: Option<Window>) -> Option<Word> {
        let received = burst.apply(self.sent).ok()?;
        let shape = self.channel.shape(burst.change())?;
        if shape.removed() > MOST_SEARCHED_BITS || self.sent.len() > LONGEST_SEARCHED_WORD {
            return None;
        }
        let search = Searched::with_channel(self.family, OneShape(shape)).ok()?;
        let Err(DecodeError::Ambiguous(candidates)) = search.correct(&received, self.syndrome)
        else {
            return None;
        };
        candidates.words().iter().find(|word| self.is_rival(word, &received, window)).cloned()
    }

    fn is_rival(&self, word: &Word, received: &Bits, window: Option<Window>) -> bool {
        if word == self.sent || !self.family.contains(word, self.syndrome) {
            return false;
        }
        let Some(burst) = self.channel.explain(word, received) else { return false };
        let is_in_window = window.is_none_or(|window| {
            let run = run_of(burst, word, received, self.family.alphabet_size());
            Window::from(run).intersection(window).width() > 0
        });
        is_in_window && self.channel.contains(word, received)
    }
}

/// The channel that has all the bursts of one shape, and no others.
#[derive(Debug)]
struct OneShape(Shape);

impl BurstChannel for OneShape {
    fn shape(&self, change: isize) -> Option<Shape> {
        Some(self.0).filter(|shape| shape.change() == change)
    }
}
