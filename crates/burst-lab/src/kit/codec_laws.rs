//! The laws of a code with an encoder: messages come back.

use super::damage::Damage;
use super::failure::{Case, Failure, Stop, Verdict, outcome};
use super::runner::Kit;
use super::strategies::{BurstPick, bursts, messages};
use crate::numbering::smallest_unit;
use burst_codes::{
    AlphabetSize, Bits, Codec, EncodeError, Independent, SearchSettings, Word, seeded_rng,
};

/// The rate of each kind of error that a decoder of intact reads assumes. Any low rate will do.
const ASSUMED_RATE: f64 = 1e-3;

impl Kit {
    /// The laws of a [`Codec`]: every message comes back from its bursts, with the codeword and the
    /// bursts that explain the received word. The kit's lengths play no part. A code without a ball
    /// is tried on intact words only, and is taken to have the alphabet of the kit's parameters.
    pub fn codec(&self, code: &dyn Codec) -> Result<(), Failure> {
        if code.channel().has_bursts() {
            return self.codec_over(code, code.channel().alphabet_size());
        }
        self.codec_over(code, self.params.alphabet_size().unwrap_or(AlphabetSize::BITS))
    }

    /// The laws of a codec whose alphabet is known.
    pub(super) fn codec_over(
        &self,
        code: &dyn Codec,
        alphabet_size: AlphabetSize,
    ) -> Result<(), Failure> {
        let sizes =
            format!("n = {}, k = {}", alphabet_size.symbols_in(code.length()), code.message_len());
        self.run((messages(code.message_len()), bursts()), |(message, pick)| {
            let verdict = check_round_trip(code, alphabet_size, message, pick);
            verdict.map_err(|stop| stop.over(alphabet_size).given("built for", &sizes))
        })
    }
}

fn check_round_trip(
    code: &dyn Codec,
    alphabet_size: AlphabetSize,
    message: &Bits,
    pick: &BurstPick,
) -> Verdict {
    let encoded = code.encode(message);
    if let Err(error @ EncodeError::Refused { .. }) = &encoded {
        return Err(Stop::Skipped(error.to_string()));
    }
    let law = "every message must encode to a word of the code's length";
    let has_length =
        Case::of(message).ensure_equal(law, Ok(code.length()), encoded.as_ref().map(Word::len));
    has_length.map_err(|stop| stop.over(AlphabetSize::BITS))?;
    let sent = encoded.unwrap_or_default();
    let law = "the encoder must write only symbols of the alphabet";
    Case::of(&sent).ensure_equal(law, true, alphabet_size.admits(&sent))?;

    let channel = code.channel();
    if !channel.has_bursts() {
        return check_intact(code, alphabet_size, message, &sent);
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
        Err(error) => return Err(case.misses(law, sent, Err(&error))),
    };
    case.ensure_word(law, sent, Ok(decoded.codeword()))?;
    case.ensure_message("decoding must give the message back", message, Ok(decoded.message()))?;
    damage.check_explanation(decoded.bursts(), sent)
}

/// A code without a ball must at least decode an intact word: alone, and as the reads of a cluster.
fn check_intact(
    code: &dyn Codec,
    alphabet_size: AlphabetSize,
    message: &Bits,
    sent: &Word,
) -> Verdict {
    let case = Case::of(sent);
    let alone = code.decode(sent).map(|decoded| decoded.into_message());
    case.ensure_message("an intact word must give its message back", message, outcome(&alone))?;

    let channel = Independent::new(ASSUMED_RATE, ASSUMED_RATE, ASSUMED_RATE)?
        .over(smallest_unit(alphabet_size));
    let any_best_guess = SearchSettings::new().with_doubt(1.0)?;
    let decoder = code.cluster_decoder(&channel, any_best_guess)?;
    let together = decoder(&[sent.clone(), sent.clone()]);
    let law = "a cluster of intact reads must give their message back";
    case.ensure_message(law, message, outcome(&together))
}
