//! Decoders by search, for checksums that have none of their own yet.

use crate::channel::{Burst, BurstChannel, ErrorModel, Exactly, changes};
use crate::error::{BuildError, Candidates, DecodeError, Violation};
use crate::math::MAX_MODULUS;
use crate::params::{Build, Params, check_count, check_length};
use crate::traits::family::has_syndrome;
use crate::traits::{BoundedDeletionCode, BurstCode, Family, SingleDeletionCode};
use crate::word::{Bits, Scratch, Slip, Syndrome, Window, Word, apply_slip, length_change};
use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;
use core::ops::Range;
use typenum::U1;

/// A family from one function: the residue of a word is its value modulo `modulus`.
///
/// ```
/// use burst_codes::{Checksum, Searched, prelude::*};
///
/// // VT, as a first draft would write it.
/// let draft = Checksum::new(16, 17, |word| word.iter_ones().map(|i| i as u64 + 1).sum())?;
/// let draft = Searched::with_channel(draft, Deletions::exactly(1)?.or_insertions())?;
/// let sent = parse_word("0110 1001 1100 0101")?;
/// assert_eq!(draft.correct(&sent[1..], &draft.syndrome(&sent)?)?.codeword(), sent);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Checksum<F> {
    length: usize,
    modulus: u64,
    value: F,
}

impl<F: Fn(&Bits) -> u64 + Send + Sync> Checksum<F> {
    /// The family of words of `length` bits.
    pub fn new(length: usize, modulus: u64, value: F) -> Result<Self, BuildError> {
        Ok(Self {
            length: check_length(length)?,
            modulus: BuildError::check_wide("the modulus", modulus, 1, MAX_MODULUS)?,
            value,
        })
    }
}

impl<F> fmt::Debug for Checksum<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checksum")
            .field("length", &self.length)
            .field("modulus", &self.modulus)
            .finish()
    }
}

impl<F: Fn(&Bits) -> u64 + Send + Sync> Family for Checksum<F> {
    fn length(&self) -> usize {
        self.length
    }

    fn moduli(&self) -> Vec<u64> {
        vec![self.modulus]
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        out.push((self.value)(word) % self.modulus);
        Ok(())
    }
}

/// Any family, with a decoder that tries every way to undo a burst of the model `M`.
///
/// It makes no claim that the family is a code: where two codewords explain a word, decoding is
/// [ambiguous](DecodeError::Ambiguous). It is also a [`SingleDeletionCode`]. A word costs a checksum
/// for each place and each way to undo a burst there, at most n·2^b, and that to the power t for t
/// bursts. More than 2^34 bits of those are refused.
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
        let cost = libm::log2(tries_to_undo(family.length(), &*channel)? * family.length() as f64);
        BuildError::check_cost("decoding a word by search", cost, "bit operations", 34)?;
        Ok(Self { family, channel, model: PhantomData })
    }
}

/// The most ways to undo the bursts of `channel` in a word that was sent with `length` bits.
pub(crate) fn tries_to_undo(length: usize, channel: &dyn BurstChannel) -> Result<f64, BuildError> {
    let shapes = channel.shapes().into_iter().filter_map(|shape| shape.fitted(length));
    let tries = shapes.map(|shape| {
        shape.undoing().patterns() * shape.starts(length).len().div_ceil(shape.symbol_bits()) as f64
    });
    let (tries, count): (Vec<f64>, _) = (tries.collect(), check_count(channel.most_bursts())?);
    // The received length settles the shape of the last burst only.
    let earlier = libm::pow(tries.iter().sum::<f64>().max(1.0), count as f64 - 1.0);
    Ok(earlier * tries.into_iter().fold(1.0, f64::max))
}

/// Visits the words of `sent_len` bits from which up to `count` bursts may have made `received`.
fn undo(
    sent_len: usize,
    channel: &dyn BurstChannel,
    received: &Bits,
    count: usize,
    visit: &mut dyn FnMut(&Word),
) {
    let (change, mut word) = (length_change(sent_len, received.len()), Word::new());
    let shapes = if count == 1 { Vec::from_iter(channel.shape(change)) } else { channel.shapes() };
    let (earlier, mut seen) = (changes(&shapes, count - 1), BTreeSet::new());
    for shape in shapes.iter().filter(|shape| earlier.contains(&(change - shape.change()))) {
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
        Self::checked(F::build(length, params)?, Box::new(M::bursts(params)?))
    }
}

impl<F: Family, M: ErrorModel> Family for Searched<F, M> {
    crate::forward!(self => self.family; sorting, encoding, trellis, prefix_rules, name);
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
        only_slip(self, received, syndrome, 0..self.length() + 1, scratch)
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
    let slips = positions.flat_map(|position| {
        [
            Slip::Deleted { position, bit: false },
            Slip::Deleted { position, bit: true },
            Slip::Inserted { position },
        ]
    });
    let (mut candidates, mut found, mut word) = (Candidates::default(), None, Word::new());
    for slip in slips {
        if apply_slip(Some(slip), received, &mut word).is_some()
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
        Ok(Self::with_window(
            F::build(length, params)?,
            params.window().ok_or(BuildError::Missing("the window P"))?,
        ))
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
        only_slip(
            self,
            received,
            syndrome,
            window.start()..window.end().min(self.length() + 1),
            scratch,
        )
    }
}
