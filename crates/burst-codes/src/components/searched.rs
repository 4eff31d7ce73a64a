//! Decoders by search, for checksums that have none of their own yet.

use crate::alphabet_size::AlphabetSize;
use crate::channel::{Burst, BurstChannel, Bursts, ErrorModel, Exactly, changes};
use crate::embedding::Embedding;
use crate::error::{BuildError, Candidates, DecodeError};
use crate::params::{Build, Params, check_count};
use crate::traits::family::has_syndrome;
use crate::traits::{BoundedDeletionCode, BurstCode, Family, SingleDeletionCode};
use crate::word::{Bits, Scratch, Slip, Syndrome, Window, Word, apply_slip, length_change};
use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::Range;
use typenum::U1;

/// Decoding a word may take 2 to this power of bit operations.
const LOG2_MAX_COST: u32 = 34;

/// Any family, with a decoder that tries every way to undo a burst of the model `M`.
///
/// It makes no claim that the family is a code: where two codewords explain a word, decoding is
/// [ambiguous](DecodeError::Ambiguous). It is also a [`SingleDeletionCode`]. A word costs a
/// checksum for each place and each way to undo a burst there, at most n·2^b, and that to the power
/// t for t bursts. More than 2^34 bits of those are refused.
///
/// The size of `M` counts bits. For a family of symbols, the default model is one symbol.
///
/// ```
/// use burst_codes::{Searched, prelude::*};
///
/// let searched = Code::<Searched<Levenshtein, UpTo<U2>>>::new(40)?;
/// let message = Word::repeat(true, searched.message_len());
/// assert_eq!(searched.decode(&searched.encode(&message)?[2..])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Searched<F, M = Exactly<U1>> {
    family: F,
    channel: Box<dyn BurstChannel>,
    alphabet_size: AlphabetSize,
    model: PhantomData<M>,
}

impl<F: Family> Searched<F> {
    /// `family` with a decoder for any `channel`.
    pub fn with_channel(
        family: F,
        channel: impl BurstChannel + 'static,
    ) -> Result<Self, BuildError> {
        Self::checked(family, Box::new(channel))
    }
}

impl<F: Family, M> Searched<F, M> {
    fn checked(family: F, channel: Box<dyn BurstChannel>) -> Result<Self, BuildError> {
        let length = family.length();
        let cost = libm::log2(tries_to_undo(length, &*channel)? * length as f64);
        BuildError::check_cost("decoding a word by search", cost, "bit operations", LOG2_MAX_COST)?;
        let alphabet_size = family.alphabet_size().joint(channel.alphabet_size());
        Ok(Self { family, channel, alphabet_size, model: PhantomData })
    }
}

/// The most ways to undo the bursts of `channel` in a word that was sent with `length` bits.
pub(crate) fn tries_to_undo(length: usize, channel: &dyn BurstChannel) -> Result<f64, BuildError> {
    let count = check_count(channel.most_bursts())?;
    let mut of_all_shapes = 0.0_f64;
    let mut of_worst_shape = 1.0_f64;
    for shape in channel.shapes().into_iter().filter_map(|shape| shape.fitted(length)) {
        let places = shape.places(length);
        let tries = shape.undoing().patterns() * places as f64;
        of_all_shapes += tries;
        of_worst_shape = of_worst_shape.max(tries);
    }
    // The received length settles the shape of the last burst only.
    Ok(libm::pow(of_all_shapes.max(1.0), count as f64 - 1.0) * of_worst_shape)
}

/// Visits the words of `sent_len` bits from which up to `count` bursts may have made `received`.
///
/// The last burst is undone in every way, and then the earlier ones in each word that results. A
/// shape is tried only if the earlier bursts can make up the rest of the change of length.
fn undo(
    sent_len: usize,
    channel: &dyn BurstChannel,
    received: &Bits,
    count: usize,
    visit: &mut dyn FnMut(&Word),
) {
    let change = length_change(sent_len, received.len());
    let shapes = if count == 1 { Vec::from_iter(channel.shape(change)) } else { channel.shapes() };
    let earlier_changes = changes(&shapes, count - 1);
    let mut word = Word::new();
    // Many bursts give the same word, and the smallest of them stands for that word.
    let mut seen = BTreeSet::new();
    for shape in &shapes {
        if !earlier_changes.contains(&(change - shape.change())) {
            continue;
        }
        let Some(length) = received.len().checked_add_signed(-shape.change()) else { continue };
        let Some(shape) = shape.fitted(length) else { continue };
        for start in shape.starts(length) {
            shape.undoing().bursts_at(received, start, &mut |undoing| {
                if undoing.apply_into(received, &mut word).is_err() {
                    return;
                }
                if word.len() == sent_len {
                    visit(&word);
                }
                if count > 1 && seen.insert(Burst::between(received, &word)) {
                    undo(sent_len, channel, &word, count - 1, visit);
                }
            });
        }
    }
}

/// The words of the coset of `syndrome` that have `received` in their ball.
pub(crate) fn origins(
    family: &dyn Family,
    channel: &dyn BurstChannel,
    received: &Bits,
    syndrome: &Syndrome,
    scratch: &mut Scratch,
) -> Candidates {
    let mut candidates = Candidates::default();
    undo(family.length(), channel, received, channel.most_bursts(), &mut |word| {
        if has_syndrome(family, word, syndrome, scratch) && channel.contains(word, received) {
            candidates.add(word.clone());
        }
    });
    candidates
}

impl<F: Family + Build, M: ErrorModel> Build for Searched<F, M> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let family = F::build(length, params)?;
        let bursts = bursts_for::<M>(&family, params)?;
        Self::checked(family, Box::new(bursts))
    }
}

/// The bursts of the model `M` for `family`, over the alphabet of `params`.
fn bursts_for<M: ErrorModel>(family: &impl Family, params: &Params) -> Result<Bursts, BuildError> {
    let alphabet_size = params.alphabet_size()?;
    let is_one_slip = || M::bursts(&params.clone().with_symbol_bits(1)) == Ok(Bursts::SINGLE);
    if family.alphabet_size() == alphabet_size && is_one_slip() {
        return Bursts::of_symbols(1, alphabet_size);
    }
    let bursts = M::bursts(params)?;
    if bursts.alphabet_size() == alphabet_size.rounded_up() {
        return bursts.over(alphabet_size);
    }
    Ok(bursts)
}

impl<F: Family, M: ErrorModel> Family for Searched<F, M> {
    // The parts of the family do not correct this code's channel, so it shows none.
    crate::forward!(self => self.family; Family; changes parts, alphabet_size, coset_encoder);
    crate::forward!(self => self.family; name);

    fn alphabet_size(&self) -> AlphabetSize {
        self.alphabet_size
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        // An encoder for bits would write symbols that the channel does not have.
        let suits = self.alphabet_size.is_power_of_two()
            || self.alphabet_size == self.family.alphabet_size();
        suits.then(|| self.family.coset_encoder(syndrome))?
    }
}

impl<F: Family, M: ErrorModel> BurstCode for Searched<F, M> {
    fn channel(&self) -> &dyn BurstChannel {
        &*self.channel
    }

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        origins(&self.family, &*self.channel, received, syndrome, scratch).settle(word)
    }
}

impl<F: Family, M: ErrorModel> SingleDeletionCode for Searched<F, M> {
    fn find_slip(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        scratch: &mut Scratch,
    ) -> Option<Slip> {
        only_slip(self, received, syndrome, 0..usize::MAX, scratch)
    }
}

/// The slip at one of `positions` that gives a codeword, if all that do give the same one.
fn only_slip(
    family: &impl Family,
    received: &Bits,
    syndrome: &Syndrome,
    positions: Range<usize>,
    scratch: &mut Scratch,
) -> Option<Slip> {
    let alphabet_size = family.alphabet_size();
    let end = positions.end.min(alphabet_size.symbols_in(family.length()) + 1);
    let slips = (positions.start..end).flat_map(|position| {
        let lost = (0..alphabet_size.q())
            .map(move |symbol| Slip::deleted(position, symbol as u8, alphabet_size));
        lost.chain([Slip::Inserted { position }])
    });
    let mut candidates = Candidates::default();
    let mut found = None;
    let mut word = Word::new();
    for slip in slips {
        if apply_slip(Some(slip), received, alphabet_size, &mut word).is_some()
            && has_syndrome(family, &word, syndrome, scratch)
        {
            candidates.add(word.clone());
            found = Some(slip);
        }
    }
    found.filter(|_| candidates.words().len() == 1)
}

/// Any family as a [`BoundedDeletionCode`], with a decoder that tries every slip in the window.
/// It claims whatever window it is built for; verify the composition to see if that is true.
///
/// ```
/// use burst_codes::{SearchedWindow, prelude::*};
///
/// type Draft = Interleaved<Alternating, SearchedWindow<TwoPosition>, U3>;
/// let code = Code::<Draft>::new(60)?;
/// let message = Word::repeat(true, code.message_len());
/// assert_eq!(code.decode(&code.encode(&message)?[3..])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SearchedWindow<F> {
    family: F,
    window: usize,
}

impl<F: Family> SearchedWindow<F> {
    /// `family` for windows of `window` positions.
    pub fn with_window(family: F, window: usize) -> Self {
        Self { family, window }
    }
}

impl<F: Family + Build> Build for SearchedWindow<F> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let family = F::build(length, params)?;
        let window = params.window().ok_or(BuildError::Missing("the window P"))?;
        Ok(Self::with_window(family, window))
    }
}

impl<F: Family> Family for SearchedWindow<F> {
    crate::forward!(self => self.family; Family, name);
}

impl<F: Family> BoundedDeletionCode for SearchedWindow<F> {
    fn widest_window(&self) -> usize {
        self.window
    }

    fn find_slip_within(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        window: Window,
        scratch: &mut Scratch,
    ) -> Option<Slip> {
        only_slip(self, received, syndrome, window.range(), scratch)
    }
}
