//! The laws of a code with an encoder: messages come back.

use super::damage::Damage;
use super::failure::{Case, Failure, Stop, Verdict, outcome};
use super::runner::Kit;
use super::strategies::{BurstPick, bursts, messages};
use burst_codes::{
    Bits, Codec, EncodeError, Independent, SearchSettings, Word, format_word, seeded_rng,
};

/// The rate of each kind of error that a decoder of intact reads assumes. Any low rate will do.
const ASSUMED_RATE: f64 = 1e-3;

impl Kit {
    /// The laws of a [`Codec`]: every message comes back from its bursts, with the codeword and the
    /// bursts that explain the received word. The kit's lengths and parameters play no part. A code
    /// without a ball is tried on intact words only.
    pub fn codec(&self, code: &dyn Codec) -> Result<(), Failure> {
        let sizes = format!("n = {}, k = {}", code.length(), code.message_len());
        self.run((messages(code.message_len()), bursts()), |(message, pick)| {
            check_round_trip(code, message, pick).map_err(|stop| stop.given("built for", &sizes))
        })
    }
}

fn check_round_trip(code: &dyn Codec, message: &Bits, pick: &BurstPick) -> Verdict {
    let encoded = code.encode(message);
    if let Err(error @ EncodeError::Refused { .. }) = &encoded {
        return Err(Stop::Skipped(error.to_string()));
    }
    let law = "every message must encode to a word of the code's length";
    Case::of(message).ensure_equal(law, Ok(code.length()), encoded.as_ref().map(Word::len))?;
    let sent = encoded.unwrap_or_default();

    let channel = code.channel();
    if !channel.has_bursts() {
        return check_intact(code, message, &sent);
    }
    let Some(first) = pick.on(channel, &sent) else {
        return Err(Stop::Skipped("no burst fits".into()));
    };
    let damage = Damage::beginning_with(first, channel, &sent, &mut seeded_rng(pick.seed));
    check_damaged(code, message, &sent, &damage).map_err(|stop| damage.shown_in(stop))
}

fn check_damaged(code: &dyn Codec, message: &Bits, sent: &Bits, damage: &Damage) -> Verdict {
    let case = damage.case(sent);
    let law = "the decoder must restore the word";
    let decoded = match code.decode(&damage.received) {
        Ok(decoded) => decoded,
        Err(error) => return Err(case.breaks(law, format_word(sent), error)),
    };
    case.ensure_word(law, sent, Ok(decoded.codeword()))?;
    case.ensure_word("decoding must give the message back", message, Ok(decoded.message()))?;
    damage.check_explanation(decoded.bursts(), sent)
}

/// A code without a ball must at least decode an intact word: alone, and as the reads of a cluster.
fn check_intact(code: &dyn Codec, message: &Bits, sent: &Word) -> Verdict {
    let case = Case::of(sent);
    let alone = code.decode(sent).map(|decoded| decoded.into_message());
    case.ensure_word("an intact word must give its message back", message, outcome(&alone))?;

    let channel = Independent::new(ASSUMED_RATE, ASSUMED_RATE, ASSUMED_RATE)?;
    let any_best_guess = SearchSettings::new().with_doubt(1.0)?;
    let decoder = code.cluster_decoder(&channel, any_best_guess)?;
    let together = decoder(&[sent.clone(), sent.clone()]);
    let law = "a cluster of intact reads must give their message back";
    case.ensure_word(law, message, outcome(&together))
}
