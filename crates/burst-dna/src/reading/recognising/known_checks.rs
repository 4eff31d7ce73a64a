//! A code of which only the first few checks are known.

use crate::format::Label;
use crate::reading::channels::broad_channel;
use burst_codes::{
    Bits, BurstCode, Family, Likeliest, PrefixRule, Scratch, SearchSettings, Syndrome, Violation,
};

/// The bits of the label that `word` would have, if it were an intact strand. The moduli of
/// `family` are powers of two.
pub(super) fn label_bits(family: &dyn BurstCode, word: &Bits) -> Option<u64> {
    let syndrome = family.syndrome(word).ok()?;
    let moduli = family.moduli();
    let digits = syndrome.residues().iter().zip(&moduli).rev();
    Some(
        digits
            .fold(0_u64, |bits, (&digit, &modulus)| bits.wrapping_mul(modulus).wrapping_add(digit)),
    )
}

/// Whether each of the first `count` bits of a label is that of one check, and those lie along the
/// word in order. So it is for the tree code.
pub(super) fn has_checks_in_order(family: &dyn BurstCode, count: usize) -> bool {
    let rules = family.prefix_rules(&Syndrome::zero(family));
    let along_word: usize = rules.iter().map(|rule| rule.hash_bits(family.length())).sum();
    along_word >= count && family.moduli().iter().all(|modulus| modulus.is_power_of_two())
}

/// The words of `family` by the lowest `count` bits of their labels, which are fewer than 64. A
/// decoder mends the errors that lie before the last of those checks, and leaves the others.
#[derive(Debug)]
pub(super) struct FirstChecks<'a> {
    pub(super) family: &'a dyn BurstCode,
    pub(super) count: usize,
}

impl FirstChecks<'_> {
    /// The bits of a word that lie before the first check that is not known.
    pub(super) fn guarded_bits(&self) -> usize {
        let rules = self.family.prefix_rules(&Syndrome::zero(self.family));
        rules.iter().map(|rule| self.bits_under(&**rule)).min().unwrap_or(0)
    }

    fn bits_under(&self, rule: &dyn PrefixRule) -> usize {
        (1..=self.length()).take_while(|&bits| rule.hash_bits(bits) <= self.count).count()
    }

    /// The decoder for words whose labels begin with `bits`. No guess need be sure here, so the
    /// slow allowances for real reads are left out.
    pub(super) fn decoder(&self, bits: u64, effort: usize) -> Option<Likeliest<'_>> {
        let settings = SearchSettings::new().trusting_channel().with_effort(effort).ok()?;
        let decoder = Likeliest::in_coset(self, Syndrome::from([bits]), &broad_channel()).ok()?;
        Some(decoder.with_settings(settings))
    }
}

impl Family for FirstChecks<'_> {
    fn length(&self) -> usize {
        self.family.length()
    }

    fn moduli(&self) -> Vec<u64> {
        vec![1 << self.count]
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        out.push(label_bits(self.family, word).unwrap_or(0) % (1 << self.count));
        Ok(())
    }

    fn prefix_rules(&self, syndrome: &Syndrome) -> Vec<Box<dyn PrefixRule>> {
        let whole = Label(syndrome.residues()[0]).syndrome(&self.family.moduli());
        let cut_short = |rule: Box<dyn PrefixRule>| -> Box<dyn PrefixRule> {
            let bits = self.bits_under(&*rule);
            Box::new(ShortRule { rule, bits })
        };
        self.family.prefix_rules(&whole).into_iter().map(cut_short).collect()
    }
}

/// A `rule` that holds only for the first `bits` of a word.
#[derive(Debug)]
struct ShortRule {
    rule: Box<dyn PrefixRule>,
    bits: usize,
}

impl PrefixRule for ShortRule {
    fn next(&self, position: usize, state: u64, bit: bool) -> Option<u64> {
        if position < self.bits { self.rule.next(position, state, bit) } else { Some(state) }
    }

    fn hash_bits(&self, length: usize) -> usize {
        self.rule.hash_bits(length.min(self.bits))
    }
}
