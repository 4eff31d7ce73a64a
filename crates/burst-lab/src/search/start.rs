//! The code that a user gives a search to improve on.

use crate::ball_system::BallSystem;
use burst_codes::{AlphabetSize, BuildError, Word};

/// Refuses `words` unless they have `length` bits over `alphabet_size`.
pub(super) fn check_words(
    words: &[Word],
    length: usize,
    alphabet_size: AlphabetSize,
) -> Result<(), BuildError> {
    for (index, word) in words.iter().enumerate() {
        if word.len() != length {
            let own = alphabet_size.symbols_in(word.len());
            let wanted = alphabet_size.symbols_in(length);
            return Err(fault(index, &format!("has length {own}, and the search is for {wanted}")));
        }
        if !alphabet_size.admits(word) {
            return Err(fault(index, "has a symbol that is not in the channel's alphabet"));
        }
    }
    Ok(())
}

/// The sets of `words`, which have passed [`check_words`]. They must be a code of candidates.
pub(super) fn packing_of(words: &[Word], balls: &BallSystem) -> Result<Vec<u32>, BuildError> {
    let mut sets = Vec::new();
    for (index, word) in words.iter().enumerate() {
        sets.push(balls.set_of(word).ok_or_else(|| fault(index, "does not meet the limits"))?);
    }
    let kept = balls.checked(&sets)?;
    let Some(index) = (0..sets.len()).find(|&index| kept.get(index) != Some(&sets[index])) else {
        return Ok(sets);
    };
    let earlier = sets.iter().take_while(|&&set| !balls.balls_meet(set, sets[index])).count();
    let cause =
        format!("can become the same word as word {}, so that list is no code", earlier + 1);
    Err(fault(index, &cause))
}

fn fault(index: usize, cause: &str) -> BuildError {
    BuildError::Invalid(format!("word {} of the list to start from {cause}", index + 1))
}
