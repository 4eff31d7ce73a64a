//! Which flag would help with reads that `decode` has failed on.

use super::preparation::Preparation;
use burst_codes::{Alphabet, Reading};
use burst_dna::{Primers, orient, reverse_complement};

/// So many reads or clusters that have failed are looked at, and so many reads of each cluster.
/// That is as many as the decoder uses: fewer might decode where the whole cluster does not.
const SAMPLE: usize = 40;
const READS_IN_SAMPLE: usize = 32;

/// Another spelling of the primers is tried on so many of them.
const TRIES_OF_PRIMERS: usize = 9;

/// Tells whether the reads of one word decode.
type Decodes<'a> = &'a dyn Fn(&[Reading]) -> bool;

/// The first reads or clusters that have failed.
#[derive(Default)]
pub(super) struct Failed(Vec<Vec<String>>);

/// Whether a flag that mends `mended` of the `tried` is worth naming.
fn helps(mended: usize, tried: usize) -> bool {
    3 * mended > tried
}

impl Failed {
    pub(super) fn add(&mut self, texts: &[impl AsRef<str>]) {
        if self.0.len() < SAMPLE && !texts.is_empty() {
            let first = texts.iter().take(READS_IN_SAMPLE);
            self.0.push(first.map(|text| text.as_ref().into()).collect());
        }
    }

    /// A likely cause, for strands of `length` bases.
    pub(super) fn hint(
        &self,
        length: usize,
        preparation: &Preparation,
        decodes: Decodes,
    ) -> Option<String> {
        if preparation.alphabet != Alphabet::Dna {
            return None;
        }
        if let Some(primers) = &preparation.primers {
            return self.better_primers(primers, decodes).map(|primers| {
                format!(
                    "the primers are not spelled as they stand on the strand, and many of those \
                     decode with --primers {primers}"
                )
            });
        }
        if self.are_long(length) {
            return Some(format!(
                "most of those are far longer than the {length} bases of a strand, so they may have \
                 primers and adapters, and be reversed; --primers FRONT,BACK sees to all three"
            ));
        }
        if !preparation.is_turning && self.are_reversed(decodes) {
            return Some("many of those are reversed reads, which --both-directions takes".into());
        }
        None
    }

    fn are_long(&self, length: usize) -> bool {
        // Errors seldom add a tenth, and two primers add at least 20 bases.
        let longest = length + length / 10 + 15;
        2 * self.0.iter().filter(|texts| texts[0].len() > longest).count() > self.0.len()
    }

    fn are_reversed(&self, decodes: Decodes) -> bool {
        let turned = |text: &String| Alphabet::Dna.parse(&reverse_complement(text)).ok();
        let is_reversed = |texts: &&Vec<String>| {
            let ways = orient(texts, None).unwrap_or_default();
            ways.iter().any(|way| decodes(&way.iter().filter_map(turned).collect::<Vec<_>>()))
        };
        helps(self.0.iter().filter(is_reversed).count(), self.0.len())
    }

    fn better_primers(&self, given: &Primers, decodes: Decodes) -> Option<Primers> {
        let tried = &self.0[..self.0.len().min(TRIES_OF_PRIMERS)];
        given.other_spellings(&self.0.concat()).into_iter().find(|primers| {
            let primers = Some(primers.clone());
            let preparation = Preparation { alphabet: Alphabet::Dna, primers, is_turning: true };
            let is_mended = |texts: &&Vec<String>| {
                preparation.ways(texts).is_ok_and(|ways| ways.iter().any(|way| decodes(way)))
            };
            helps(tried.iter().filter(is_mended).count(), tried.len())
        })
    }
}
