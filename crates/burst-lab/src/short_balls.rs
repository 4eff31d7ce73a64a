//! The balls of short words, as numbers.
//!
//! A channel's ball is what [`BurstChannel::for_each_in_ball`] lists. For nearly all channels that
//! is what their bursts make of a word, and applying bursts to numbers is far quicker. So a proof
//! takes that shortcut, with two guards for a channel that lists another ball. The two ways are
//! compared on a sample of words first, and no fault is reported unless the channel's list has it.

use crate::ball::{bursts_in_word, foreign_symbols};
use crate::numbering::{Numbering, with_bits};
use burst_codes::{AlphabetSize, Bits, BuildError, Burst, BurstChannel, Shape, kernels};
use burst_core::noise::mix;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

/// The two ways to make a ball are compared on about this many received words, a few milliseconds.
const COMPARED_RECEIVED_WORDS: f64 = (1 << 14) as f64;

/// Listing takes about this many times as long for each word if the ball has several bursts.
const SEVERAL_BURSTS_SLOWDOWN: f64 = 16.0;

/// The fewest and the most sent words whose balls are compared.
const FEWEST_COMPARED: u64 = 3;
const MOST_COMPARED: u64 = 256;

/// A word of up to 63 bits: its bits, the first lowest, under a leading 1 that gives its length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ShortWord(pub(crate) u64);

impl ShortWord {
    /// The most bits in such a word.
    pub(crate) const LONGEST: usize = 63;

    #[inline]
    pub(crate) fn new(pattern: u64, length: usize) -> Self {
        Self(pattern | 1 << length)
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        self.0.ilog2() as usize
    }

    /// Lends `work` the word as bits.
    #[inline]
    pub(crate) fn with_bits<R>(self, work: impl FnOnce(&Bits) -> R) -> R {
        with_bits(self.0 ^ 1 << self.len(), self.len(), work)
    }

    /// The word after a burst that lies inside it. The leading 1 moves with the last bits.
    #[inline]
    fn after(self, burst: Burst) -> Self {
        let head = self.0 & ((1 << burst.start()) - 1);
        let tail = self.0 >> (burst.start() + burst.removed());
        let changed = tail << burst.inserted() | burst.inserted_bits() as u64;
        Self(changed << burst.start() | head)
    }
}

/// The most bits that the shapes of `channel` can give a word of `length` bits.
pub(crate) fn longest_received(channel: &dyn BurstChannel, length: usize) -> usize {
    let shapes = channel.shapes();
    let gain = shapes.iter().map(|shape| shape.change().max(0) as usize).max().unwrap_or(0);
    length + channel.most_bursts() * gain
}

/// Makes the balls of the words of one length. Here a ball includes the sent word itself.
#[derive(Clone)]
pub(crate) struct Balls<'a> {
    channel: &'a dyn BurstChannel,
    shapes: Vec<Shape>,
    alphabet_size: AlphabetSize,
    numbering: Numbering,
    length: usize,
    longest: usize,
    /// A listed word that is longer than the sent word by more bits than this is left out.
    most_gain: isize,
    /// Whether the balls come from the channel's own list, and not from its bursts.
    is_listed: bool,
    /// The most bits in a listed word that was longer than `longest`, or 0 if there was none.
    overlong: Arc<AtomicUsize>,
    /// Whether the channel has given something that is no word over the alphabet.
    has_strayed: Arc<AtomicBool>,
    /// A hash of the channel's list for the sampled words, or 0 if the list is that of its bursts.
    digest: u64,
}

impl<'a> Balls<'a> {
    /// The balls of the words of `length` bits over `alphabet_size`. The received words must fit a
    /// [`ShortWord`].
    pub(crate) fn new(
        channel: &'a dyn BurstChannel,
        length: usize,
        alphabet_size: AlphabetSize,
    ) -> Self {
        let by_bursts = Self {
            channel,
            shapes: channel.shapes(),
            alphabet_size,
            numbering: Numbering::new(alphabet_size),
            length,
            longest: longest_received(channel, length),
            most_gain: isize::MAX,
            is_listed: false,
            overlong: Arc::default(),
            has_strayed: Arc::default(),
            digest: 0,
        };
        let listed = by_bursts.as_listed();
        let mut differs = false;
        let mut digest = 0;
        for number in by_bursts.compared_words() {
            let ball = listed.sorted(number);
            differs |= ball != by_bursts.sorted(number);
            digest = ball.iter().fold(digest, |hash, received| mix(hash ^ received.0));
        }
        if differs { Self { digest, ..listed } } else { by_bursts }
    }

    /// The same balls, as the channel itself lists them.
    pub(crate) fn as_listed(&self) -> Self {
        Self { is_listed: true, ..self.clone() }
    }

    /// The part of each ball that is made by bursts which add at most `most_gain` bits. That may be
    /// negative. The sent word stays in its ball.
    pub(crate) fn gaining_at_most(&self, most_gain: isize) -> Self {
        let mut part = Self { most_gain, ..self.clone() };
        part.shapes.retain(|shape| shape.change() <= most_gain);
        part
    }

    pub(crate) fn is_listed(&self) -> bool {
        self.is_listed
    }

    pub(crate) fn digest(&self) -> u64 {
        self.digest
    }

    pub(crate) fn numbering(&self) -> &Numbering {
        &self.numbering
    }

    /// Refuses the channel if it has given a word that is too long for its shapes, or that is not
    /// over the alphabet. Such a word is left out of its ball, so no verdict holds without this
    /// check.
    pub(crate) fn check_words(&self) -> Result<(), BuildError> {
        if self.has_strayed.load(Ordering::Relaxed) {
            return Err(foreign_symbols(self.alphabet_size));
        }
        match self.overlong.load(Ordering::Relaxed) {
            0 => Ok(()),
            bits => Err(BuildError::Invalid(format!(
                "the channel's ball has a word of {bits} bits, but its shapes give at most {}; \
                 `BurstChannel::shape` must cover the whole ball",
                self.longest
            ))),
        }
    }

    /// The word with this `number`.
    #[inline]
    pub(crate) fn sent(&self, number: u32) -> ShortWord {
        ShortWord::new(self.numbering.pattern(number.into()), self.length)
    }

    /// The ball of the word with this `number`, ascending and without repeats.
    pub(crate) fn sorted(&self, number: u32) -> Vec<ShortWord> {
        let mut ball = Vec::new();
        self.sort_into(number, &mut ball);
        ball
    }

    /// As [`Self::sorted`], into the caller's buffer.
    pub(crate) fn sort_into(&self, number: u32, ball: &mut Vec<ShortWord>) {
        ball.clear();
        self.for_each(number, |received| ball.push(received));
        ball.sort_unstable();
        ball.dedup();
    }

    /// Visits the ball of the word with this `number`, some words more than once.
    #[inline]
    pub(crate) fn for_each(&self, number: u32, visit: impl FnMut(ShortWord)) {
        self.for_each_changed_before(number, usize::MAX, visit);
    }

    /// As [`Self::for_each`], but it may skip words that have the sent word's first `end` bits.
    #[inline]
    pub(crate) fn for_each_changed_before(
        &self,
        number: u32,
        end: usize,
        mut visit: impl FnMut(ShortWord),
    ) {
        let sent = self.sent(number);
        if self.alphabet_size.is_power_of_two() {
            return self.for_each_from(sent, end, visit);
        }
        self.for_each_from(sent, end, |received| {
            if self.is_word(received) {
                visit(received);
            } else {
                self.has_strayed.store(true, Ordering::Relaxed);
            }
        });
    }

    /// After whole symbols, the leading 1 reads as one more symbol, which every alphabet has.
    #[inline]
    fn is_word(&self, received: ShortWord) -> bool {
        received.len().is_multiple_of(self.alphabet_size.stored_bits())
            && self.numbering.number(received.0).is_some()
    }

    #[inline]
    fn for_each_from(&self, sent: ShortWord, end: usize, mut visit: impl FnMut(ShortWord)) {
        visit(sent);
        if self.is_listed {
            return self.for_each_listed(sent, &mut visit);
        }
        for damaged in self.before_last_burst(sent) {
            self.after_one_burst(damaged, usize::MAX, &mut visit);
        }
        self.after_one_burst(sent, end, &mut visit);
    }

    fn for_each_listed(&self, sent: ShortWord, visit: &mut dyn FnMut(ShortWord)) {
        let mut pass_on = |received: &Bits| {
            let length = received.len();
            if length > self.longest {
                self.overlong.fetch_max(length, Ordering::Relaxed);
            } else if length as isize - self.length as isize <= self.most_gain {
                visit(ShortWord::new(kernels::read_int(received, 0..length), length));
            }
            ControlFlow::Continue(())
        };
        let _ = sent.with_bits(|word| self.channel.for_each_in_ball(word, &mut pass_on));
    }

    /// What 1 to t − 1 bursts make of `sent`, where the channel has up to t.
    #[inline]
    fn before_last_burst(&self, sent: ShortWord) -> Vec<ShortWord> {
        let mut damaged = Vec::new();
        for _ in 1..self.channel.most_bursts() {
            let earlier = std::mem::take(&mut damaged);
            for word in earlier.into_iter().chain([sent]) {
                self.after_one_burst(word, usize::MAX, &mut |received| damaged.push(received));
            }
            damaged.sort_unstable();
            damaged.dedup();
        }
        damaged
    }

    /// Visits what one burst that begins before `end` makes of `sent`, some words more than once.
    #[inline]
    fn after_one_burst(&self, sent: ShortWord, end: usize, visit: &mut impl FnMut(ShortWord)) {
        let length = sent.len();
        sent.with_bits(|word| {
            for shape in &self.shapes {
                let mut apply = |burst: Burst| {
                    // A burst outside the word or its shape is the channel's mistake.
                    let is_inside = burst.start().saturating_add(burst.removed()) <= length;
                    if is_inside && burst.change() == shape.change() {
                        visit(sent.after(burst));
                    }
                };
                for start in shape.starts(length).take(end) {
                    self.channel.bursts_at(word, shape.change(), start, &mut apply);
                }
            }
        });
    }

    /// The sent words on which the two ways to make a ball are compared. They depend only on the
    /// length and the channel, so all parts of a job choose alike.
    fn compared_words(&self) -> Vec<u32> {
        const ALTERNATING: u64 = 0x5555_5555;
        let slowdown = if self.channel.most_bursts() > 1 { SEVERAL_BURSTS_SLOWDOWN } else { 1.0 };
        let work_of_word = bursts_in_word(self.channel, self.length) * slowdown;
        let affordable = COMPARED_RECEIVED_WORDS / work_of_word;
        let count = (affordable as u64).clamp(FEWEST_COMPARED, MOST_COMPARED);
        let all_words = self.numbering.count(self.length);
        if all_words <= count {
            return (0..all_words as u32).collect();
        }
        // A channel is likeliest to have special cases for the longest and the shortest runs.
        let numbers = [0, all_words - 1, ALTERNATING].into_iter().chain((1..).map(mix));
        numbers.take(count as usize).map(|number| (number % all_words) as u32).collect()
    }
}
