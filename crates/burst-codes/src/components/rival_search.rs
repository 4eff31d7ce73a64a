//! The rival test for a code that has none of its own.
//!
//! It goes through every word that the channel can make of the given one. For each of those, it
//! tries every way to undo a burst, and looks for another word with the same syndrome.

use super::searched::{origins, tries_to_undo};
use crate::embedding::Constraint;
use crate::error::BuildError;
use crate::math::noise;
use crate::traits::BurstCode;
use crate::traits::family::has_syndrome;
use crate::word::{Bits, Scratch, Word};
use burst_bits as kernels;
use core::ops::{ControlFlow, RangeInclusive};
use core::sync::atomic::{AtomicU32, Ordering};

/// Searching for one word's rivals may take 2 to this power of bit operations.
const LOG2_MAX_COST: u32 = 32;

/// The sample of words takes about this many checksums, within these numbers of words.
const SAMPLED_CHECKSUMS: f64 = (1 << 20) as f64;
const SAMPLED_WORDS: RangeInclusive<u32> = 64..=1024;

/// The sample's words are the streams of noise from this one on, which no scrambler uses.
const FIRST_STREAM: u32 = 1 << 20;

const NOT_COUNTED: u32 = u32::MAX;

/// The search, with the sample that tells how many words have a rival.
#[derive(Debug)]
pub(super) struct RivalsBySearch {
    sample_len: u32,
    /// How many words of the sample have a rival. They are counted when that is first needed, since
    /// an encoder tries a family at many lengths, and needs the count at only one.
    with_rivals: AtomicU32,
}

impl RivalsBySearch {
    /// Refuses a `code` for which one word's search would take too long.
    pub(super) fn new(code: &dyn BurstCode) -> Result<Self, BuildError> {
        let length = code.length();
        let channel = code.channel();
        let ball = libm::pow(channel.number_of_bursts(length), channel.most_bursts() as f64);
        let checksums = ball.max(1.0) * tries_to_undo(length, channel)?;
        let cost = libm::log2(checksums * length as f64);
        let job = "searching for a word's rivals";
        BuildError::check_cost(job, cost, "bit operations", LOG2_MAX_COST)?;

        let affordable = (SAMPLED_CHECKSUMS / checksums) as u32;
        let sample_len = affordable.clamp(*SAMPLED_WORDS.start(), *SAMPLED_WORDS.end());
        Ok(Self { sample_len, with_rivals: AtomicU32::new(NOT_COUNTED) })
    }

    pub(super) fn has_rival(code: &impl BurstCode, word: &Bits, scratch: &mut Scratch) -> bool {
        let Ok(syndrome) = code.syndrome(word) else { return false };
        let channel = code.channel();
        let is_other = |other: &Bits| !kernels::equal(other, word);
        let mut stop_at_rival = |received: &Bits| {
            // A rival may have arrived intact, or else have suffered a burst too.
            if is_other(received) && has_syndrome(code, received, &syndrome, scratch) {
                return ControlFlow::Break(());
            }
            let origins = origins(code, channel, received, &syndrome, scratch);
            if origins.words().iter().any(|origin| is_other(origin)) {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        };
        // The word itself may be what a rival has become.
        stop_at_rival(word).is_break()
            || channel.for_each_in_ball(word, &mut stop_at_rival).is_break()
    }

    /// About the share of the words of `code` that have a rival, erring high.
    pub(super) fn share(&self, code: &impl BurstCode) -> f64 {
        if self.with_rivals.load(Ordering::Relaxed) == NOT_COUNTED {
            self.with_rivals.store(self.count_in_sample(code), Ordering::Relaxed);
        }
        let hits = f64::from(self.with_rivals.load(Ordering::Relaxed));
        let count = f64::from(self.sample_len);
        // The upper end of Wilson's interval, at two standard deviations.
        (hits + 2.0 + 2.0 * libm::sqrt(hits * (count - hits) / count + 1.0)) / (count + 4.0)
    }

    /// The sample's words meet the code's constraint, where that has an embedding.
    fn count_in_sample(&self, code: &impl BurstCode) -> u32 {
        let length = code.length();
        let embed = |own: Constraint| own.into_embedding_over(length, code.alphabet_size());
        let of_any_word = || embed(Constraint::none());
        let embedding = code.constraint().and_then(embed).or_else(|_| of_any_word()).ok();
        let random_len = embedding.as_ref().map_or(length, |embedding| embedding.message_len());
        let mut scratch = Scratch::new();
        let mut count = 0;
        for number in 0..self.sample_len {
            let mut random = Word::repeat(false, random_len);
            kernels::xor_with(&mut random, random_len, |index| noise(FIRST_STREAM + number, index));
            let admitted = embedding.as_ref().and_then(|embedding| embedding.embed(&random).ok());
            let word = admitted.unwrap_or(random);
            count += u32::from(Self::has_rival(code, &word, &mut scratch));
        }
        count
    }
}
