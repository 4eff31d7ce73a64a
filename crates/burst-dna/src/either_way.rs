//! Decoding reads whose direction is not known. Each *way* is the reads of one strand, all turned
//! as [`orient`](crate::orient) gives them.

use burst_codes::{Candidates, Codec, DecodeError, Decoded, Guess, Likeliest, Reading};

/// A direction is ruled out if the odds of its best guess are this many times worse than the
/// other's.
const DECISIVE_ODDS: f64 = 1e3;

/// What one read decodes to, in whichever of its `ways` it does. An intact word goes before a
/// corrected one. If two ways do equally well and give different messages, the read is ambiguous.
pub fn decode_either_way(code: &dyn Codec, ways: &[Vec<Reading>]) -> Result<Decoded, DecodeError> {
    let mut outcomes: Vec<_> = ways.iter().flatten().map(|read| read.decode(code)).collect();
    let rank = |outcome: &Result<Decoded, DecodeError>| match outcome {
        Ok(decoded) if decoded.bursts().is_empty() => 0,
        // Several codewords explain this way, so another way's one codeword would be a guess.
        Err(DecodeError::Ambiguous(_)) => 1,
        Ok(_) => 2,
        Err(_) => 3,
    };
    outcomes.sort_by_key(rank);
    if let [one @ Ok(best), other @ Ok(rival)] = &outcomes[..]
        && rank(one) == rank(other)
        && best.message() != rival.message()
    {
        let mut candidates = Candidates::default();
        candidates.add(best.codeword().to_bitvec());
        candidates.add(rival.codeword().to_bitvec());
        return Err(DecodeError::Ambiguous(candidates));
    }
    outcomes.into_iter().next().unwrap_or(Err(DecodeError::NoReads))
}

/// Whether the `other` direction has a likely message of its own, which the `best` does not rule
/// out.
fn is_rival(other: &Guess, best: &Guess) -> bool {
    let is_close =
        DECISIVE_ODDS * other.probability() * best.doubt() >= best.probability() * other.doubt();
    other.doubt() < 0.5 && is_close && other.message() != best.message()
}

/// Up to `count` guesses for the likelier of the `ways`, the best first.
pub fn list_either_way(
    decoder: &Likeliest,
    ways: &[Vec<Reading>],
    count: usize,
) -> Result<Vec<Guess>, DecodeError> {
    let mut lists: Vec<_> = ways.iter().map(|reads| decoder.list(reads, count)).collect();
    // Any guess goes before an error, and any other error before a search that found nothing.
    let badness = |list: &Result<Vec<Guess>, DecodeError>| match list {
        Ok(guesses) => guesses[0].doubt(),
        Err(DecodeError::NoCodeword) => 3.0,
        Err(_) => 2.0,
    };
    lists.sort_by(|one, other| badness(other).total_cmp(&badness(one)));
    if let [Ok(other), Ok(best)] = &lists[..]
        && is_rival(&other[0], &best[0])
    {
        return Err(DecodeError::Ambiguous(Candidates::default()));
    }
    lists.pop().unwrap_or(Err(DecodeError::NoReads))
}
