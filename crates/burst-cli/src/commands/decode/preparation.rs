//! What `decode` does about primers and reversed reads.

use crate::args::Decode;
use crate::failure::Failure;
use burst_codes::{Alphabet, Reading};
use burst_dna::{Primers, orient};

/// How the reads of one word are made ready for a decoder.
pub(super) struct Preparation {
    pub(super) alphabet: Alphabet,
    pub(super) primers: Option<Primers>,
    pub(super) is_turning: bool,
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

    fn parse(&self, texts: &[impl AsRef<str>]) -> Result<Vec<Reading>, String> {
        let reads = texts.iter().map(|text| self.alphabet.parse(text.as_ref()));
        reads.collect::<Result<_, _>>().map_err(|error| error.to_string())
    }

    /// The reads, once for each way that may be forwards.
    pub(super) fn ways(&self, texts: &[impl AsRef<str>]) -> Result<Vec<Vec<Reading>>, String> {
        if !self.is_turning {
            return Ok(vec![self.parse(texts)?]);
        }
        let ways = orient(texts, self.primers.as_ref()).map_err(|error| error.to_string())?;
        ways.iter().map(|way| self.parse(way)).collect()
    }
}
