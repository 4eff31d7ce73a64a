//! How large the best code for a channel is, from above and from below.

use super::certificate::Certificate;
use super::channels::large_n_redundancy;
use super::max_size::MaxSize;
use super::min_size::MinSize;
use super::sizes::MAX_EXACT_LENGTH;
use crate::ball::{check_has_ball, check_keeps_to};
use crate::constructions::largest_known_packing;
use crate::lab::Lab;
use burst_codes::{BuildError, BurstChannel};
use num_bigint::BigUint;
use serde::{Serialize, Serializer};
use serde_json::json;

/// The sizes between which the largest code for a channel lies. It serialises to the keys that
/// `burst bounds` has for them.
#[derive(Clone, Debug, PartialEq)]
pub struct SizeBounds {
    upper: MaxSize,
    lower: Option<MinSize>,
    large_n_redundancy: Option<f64>,
    /// Why no program was solved, if none was.
    pub(super) refusal: Option<BuildError>,
}

impl SizeBounds {
    /// No code has more words. It is missing for words of over [`MAX_EXACT_LENGTH`] bits.
    pub fn max_size(&self) -> Option<&BigUint> {
        self.upper.size.as_ref()
    }

    /// No code has less redundancy, in bits. This is the same bound as [`Self::max_size`].
    pub fn min_redundancy(&self) -> f64 {
        self.upper.redundancy
    }

    /// The proof of [`Self::max_size`], if the linear program gave that bound.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.upper.certificate.as_ref()
    }

    /// Some code has at least so many words. It is missing for words of over [`MAX_EXACT_LENGTH`]
    /// bits. A [search](Lab::search) often finds more.
    pub fn min_size(&self) -> Option<&BigUint> {
        self.lower.as_ref().map(|lower| &lower.size)
    }
}

impl Serialize for SizeBounds {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let fields = json!({
            "best_max_size": self.max_size().map(BigUint::to_string),
            "best_min_redundancy": self.min_redundancy(),
            "best_max_size_from": self.upper.source,
            "min_size": self.min_size().map(BigUint::to_string),
            "min_size_from": self.lower.as_ref().map(|lower| &lower.source),
            "large_n_redundancy": self.large_n_redundancy,
        });
        fields.serialize(to)
    }
}

impl Lab {
    /// Bounds the size of the largest code of `length` bits for `channel`, over the channel's
    /// alphabet.
    ///
    /// ```
    /// use burst_codes::prelude::*;
    /// use burst_lab::Lab;
    ///
    /// let bounds = Lab::new().bound(10, &Bursts::new(Model::AtMost, 2)?)?;
    /// assert_eq!(bounds.max_size(), Some(&58_u32.into()));
    /// assert_eq!(bounds.min_size(), Some(&52_u32.into()));
    /// # Ok::<(), BuildError>(())
    /// ```
    ///
    /// Up to 2^16 words, the upper bound is that of a linear program, and comes with a
    /// [`Certificate`]. The program takes seconds as a rule. It is cut short after about a minute
    /// in a thorough lab and a second in a quick one, and its bound may then be a little higher.
    ///
    /// For more words, the bound is the best closed form. Such a form holds if the channel has
    /// every burst of some shape, which is tried on random words. So it can be wrong for a channel
    /// of your own that refuses only a few rare bursts.
    pub fn bound(
        &self,
        length: usize,
        channel: &dyn BurstChannel,
    ) -> Result<SizeBounds, BuildError> {
        channel.alphabet_size().check_length(length)?;
        check_has_ball(channel, "bound")?;
        check_keeps_to(channel, channel.alphabet_size())?;
        let large_n_redundancy = large_n_redundancy(length, channel);
        let balls = match self.system_for_program(length, channel) {
            Ok(balls) => balls,
            Err(refusal) => {
                let counter = Self::silent(self.effort.at_most_quick());
                let lower = (length <= MAX_EXACT_LENGTH).then(|| counter.min_size(length, channel));
                let upper = MaxSize::by_closed_form(length, channel);
                return Ok(SizeBounds { upper, lower, large_n_redundancy, refusal: Some(refusal) });
            }
        };
        let upper = MaxSize::by_program(&balls, &self.solve(&balls, &|| false));
        let code = balls.checked(&largest_known_packing(self, &balls))?;
        let lower = MinSize { size: code.len().into(), source: "a checked code".into() };
        Ok(SizeBounds { upper, lower: Some(lower), large_n_redundancy, refusal: None })
    }
}
