//! What `decode` does about primers and reversed reads.

use crate::args::Decode;
use crate::failure::Failure;
use burst_codes::{Alphabet, Reading};
use burst_dna::{Primers, orient, reverse_complement};

/// So many reads that have failed are looked at for a hint.
const SAMPLE: usize = 40;

/// How the reads of one word are made ready for a decoder.
pub(super) struct Preparation {
    alphabet: Alphabet,
    primers: Option<Primers>,
    is_turning: bool,
}

impl Preparation {
    pub(super) fn new(args: &Decode, alphabet: Alphabet) -> Result<Self, Failure> {
        let is_turning = args.both_directions || args.primers.is_some();
        if is_turning && alphabet != Alphabet::Dna {
            return Err(Failure::input(
                "--primers and --both-directions are for strands, so they need --alphabet dna",
            ));
        }
        Ok(Self { alphabet, primers: args.primers.clone(), is_turning })
    }

    /// The reads, once for each way that may be forwards.
    pub(super) fn ways(&self, texts: &[impl AsRef<str>]) -> Result<Vec<Vec<Reading>>, String> {
        let parse = |text: &str| self.alphabet.parse(text).map_err(|error| error.to_string());
        if !self.is_turning {
            return Ok(vec![
                texts.iter().map(|text| parse(text.as_ref())).collect::<Result<_, _>>()?,
            ]);
        }
        let ways = orient(texts, self.primers.as_ref()).map_err(|error| error.to_string())?;
        ways.iter().map(|way| way.iter().map(|text| parse(text)).collect()).collect()
    }

    /// Whether a hint could help.
    pub(super) fn may_be_wrong(&self) -> bool {
        self.alphabet == Alphabet::Dna && self.primers.is_none()
    }
}

/// The first reads or clusters that have failed.
#[derive(Default)]
pub(super) struct Failed(Vec<Vec<String>>);

impl Failed {
    pub(super) fn add(&mut self, texts: &[impl AsRef<str>]) {
        if self.0.len() < SAMPLE && !texts.is_empty() {
            self.0.push(texts.iter().take(8).map(|text| text.as_ref().into()).collect());
        }
    }

    /// A likely cause, for strands of `length` bases. `decodes` tries the reads of one word.
    pub(super) fn hint(
        &self,
        length: usize,
        preparation: &Preparation,
        decodes: &dyn Fn(&[Reading]) -> bool,
    ) -> Option<String> {
        let are_long = |texts: &&Vec<String>| texts[0].len() > length + 15 + length / 10;
        let turned = |text: &String| Alphabet::Dna.parse(&reverse_complement(text)).ok();
        let are_reversed = |texts: &&Vec<String>| {
            let together = orient(texts, None).unwrap_or_default();
            together.iter().any(|way| decodes(&way.iter().filter_map(turned).collect::<Vec<_>>()))
        };
        if 2 * self.0.iter().filter(are_long).count() > self.0.len() {
            Some(format!(
                "most of those are far longer than the {length} bases of a strand, so they may have primers and adapters, and be reversed; --primers FRONT,BACK sees to all three"
            ))
        } else {
            let count = self.0.iter().filter(are_reversed).count();
            (!preparation.is_turning && 3 * count > self.0.len())
                .then(|| "many of those are reversed reads, which --both-directions takes".into())
        }
    }
}
