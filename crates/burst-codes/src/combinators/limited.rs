//! A limit on the symbols of a whole sent word, such as DNA sets on a strand.

use crate::components::Screened;
use crate::embedding::{Constraint, WordTest};
use crate::error::BuildError;
use crate::traits::{BurstCode, Family, PrefixRule};
use crate::word::{Bits, Syndrome};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Debug;

/// Two limits on one word are not quite independent, so only this part of a limit's estimated share
/// of words is counted on.
const TRUSTED_PART: f64 = 0.95;

/// The encoder tries seeds, so at least this share of all words must meet the limits.
const LEAST_PASSING: f64 = 1e-3;

pub(super) trait Limit: Copy + Debug + Send + Sync + 'static {
    fn holds(self, word: &Bits) -> bool;

    /// About the share of all words of `length` bits that meet it.
    fn passing_share(self, length: usize) -> f64;

    /// The same limit, for words of `length` bits that are read bit by bit.
    fn prefix_rule(self, length: usize) -> Box<dyn PrefixRule>;
}

/// The words of `C` that meet a limit. With the systematic layout, the tail must meet it too.
#[derive(Debug)]
pub(super) struct Limited<C, L> {
    screened: Screened<C, WordTest>,
    limit: L,
    name: String,
}

impl<C: BurstCode, L: Limit> Limited<C, L> {
    pub(super) fn new(code: C, limit: L, name: String) -> Result<Self, BuildError> {
        let length = code.length();
        let failing = 1.0 - TRUSTED_PART * limit.passing_share(length);
        let passing_all = (1.0 - failing) * (1.0 - code.screened_out());
        if passing_all < LEAST_PASSING {
            return Err(BuildError::Invalid(format!(
                "only a share of {passing_all:.1e} of the words of {length} bits meets the limits \
                 of {name}, too few for the encoder, which tries seeds; use shorter words or looser \
                 limits"
            )));
        }
        let test: WordTest = Box::new(move |word| limit.holds(word));
        Ok(Self { screened: Screened::new(code, failing, test)?, limit, name })
    }
}

impl<C: BurstCode, L: Limit> Family for Limited<C, L> {
    crate::forward!(self => self.screened; Family; changes constraint, prefix_rules);

    fn constraint(&self) -> Result<Constraint, BuildError> {
        let limit = self.limit;
        self.screened.constraint()?.and(Constraint::on_sent_word(move |word| limit.holds(word)))
    }

    fn prefix_rules(&self, syndrome: &Syndrome) -> Vec<Box<dyn PrefixRule>> {
        let mut rules = self.screened.prefix_rules(syndrome);
        rules.push(self.limit.prefix_rule(self.length()));
        rules
    }

    fn name(&self) -> String {
        self.name.clone()
    }
}

impl<C: BurstCode, L: Limit> BurstCode for Limited<C, L> {
    crate::forward!(self => self.screened; BurstCode);
}
