//! The laws of a channel: all its methods describe one ball.

use super::damage::{Damage, at_each_place, check_alphabet};
use super::failure::{Case, Failure, Stop, Verdict, outcome};
use super::runner::Kit;
use super::sketch::Sketch;
use burst_codes::rand::Rng;
use burst_codes::{
    AlphabetSize, Bits, BuildError, Burst, BurstChannel, Bursts, MAX_COUNT, Model, seeded_rng,
};
use std::collections::HashSet;

/// A ball is listed only if the word has no more bursts than this, since every case lists one.
const MOST_LISTED_BURSTS: f64 = 2048.0;

/// `contains` is also asked about edits that are a bit wider than the channel's, up to this width.
const WIDEST_NEAR_MISS: usize = 8;

impl Kit {
    /// The laws of a [`BurstChannel`]: listing, membership and sampling describe one ball, and its
    /// bursts keep to its shapes.
    pub fn channel(&self, channel: &dyn BurstChannel) -> Result<(), Failure> {
        BuildError::check_range("`most_bursts`", channel.most_bursts(), 1..=MAX_COUNT)
            .map_err(|error| Failure::new(error.to_string()))?;
        let alphabet_size = channel.alphabet_size();
        let alphabet_at = &|length, _: &Sketch| {
            if !alphabet_size.is_power_of_two() {
                alphabet_size.check_length(length)?;
            }
            Ok(alphabet_size)
        };
        self.run_on_built(alphabet_at, |&alphabet_size| alphabet_size, &|_, sketch| {
            let sent = &sketch.word();
            let rng = &mut seeded_rng(sketch.seed());
            let law = "a word must not be in its own ball";
            Case::of(sent).ensure_equal(law, false, channel.contains(sent, sent))?;

            let samples = at_each_place(channel, sent, rng);
            for &burst in &samples {
                check_sample(channel, sent, burst)?;
            }
            for damage in Damage::several(channel, sent, rng) {
                let bursts = channel.explain_all(sent, &damage.received).unwrap_or_default();
                damage.check_explanation(&bursts, sent).map_err(|stop| damage.shown_in(stop))?;
            }
            check_membership(channel, sent, &samples, rng)?;
            if samples.is_empty() {
                return Err(Stop::Skipped("the channel gave no burst".into()));
            }
            Ok(())
        })
    }
}

/// The channel must explain a `burst` that it has sampled, and must have a shape for it.
fn check_sample(channel: &dyn BurstChannel, sent: &Bits, burst: Burst) -> Verdict {
    let case = Case::of(sent).with_burst(burst);
    let received = burst.apply(sent).unwrap_or_else(|_| sent.to_bitvec());
    check_alphabet(sent, burst, &received, channel.alphabet_size())?;
    let explanation = channel.explain(sent, &received);
    let replayed = explanation.and_then(|found| found.apply(sent).ok()).ok_or("no burst");
    let law = "`explain` must find a burst for every sample";
    case.ensure_word(law, &received, outcome(&replayed))?;

    // A burst may put back some of the bits that it removes, and only the others must fit.
    let least = Burst::between(sent, &received).unwrap_or(burst);
    let shape = channel.shape(burst.change());
    let fits = shape.is_some_and(|shape| {
        shape.change() == burst.change() && least.removed() <= shape.removed()
    });
    if !fits {
        let law = "a burst must fit the shape for its change of length";
        return Err(case.breaks(law, format!("{shape:?}"), least));
    }
    Ok(())
}

/// `contains` must agree with the listed ball: on that ball, on `samples`, and on near misses.
fn check_membership(
    channel: &dyn BurstChannel,
    sent: &Bits,
    samples: &[Burst],
    rng: &mut dyn Rng,
) -> Verdict {
    if channel.most_bursts() > 1 || channel.number_of_bursts(sent.len()) > MOST_LISTED_BURSTS {
        return Ok(());
    }
    let ball = channel.ball(sent)?;
    // The least burst that leads to a word stands for that word, and is quicker to hash.
    let listed: HashSet<Burst> =
        ball.iter().filter_map(|received| Burst::between(sent, received)).collect();

    let wider = Bursts::new(Model::Window, (channel.span() + 1).clamp(2, WIDEST_NEAR_MISS))?;
    let mut near_misses = at_each_place(&wider, sent, rng);
    let alphabet_size = channel.alphabet_size();
    if alphabet_size != AlphabetSize::BITS {
        let symbols = (alphabet_size.symbols_in(channel.span()) + 1).min(WIDEST_NEAR_MISS);
        let wider =
            Bursts::new(Model::Window, alphabet_size.bits_for(symbols))?.over(alphabet_size)?;
        near_misses.extend(at_each_place(&wider, sent, rng));
    }
    let others = samples.iter().chain(&near_misses).filter_map(|burst| burst.apply(sent).ok());
    for received in ball.into_iter().chain(others) {
        let burst = Burst::between(sent, &received);
        let is_listed = burst.is_some_and(|burst| listed.contains(&burst));
        let law = "`contains` must agree with the listed ball";
        let case = Case::of(sent).with_burst(burst);
        case.ensure_equal(law, is_listed, channel.contains(sent, &received))?;
    }
    Ok(())
}
