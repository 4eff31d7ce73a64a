//! The library's own codes for a given channel, and the largest of their cosets.

use crate::ball_system::BallSystem;
use crate::count::cosets::Cosets;
use crate::lab::{Effort, Lab};
use burst_codes::{
    BurstChannel, BurstCode, Bursts, Family, Model, NamedCode, Parameter, Params, Role, Scratch,
    Shape, Spec, Syndrome,
};
use burst_core::noise::noise;
use std::collections::HashMap;

/// A family is sampled until a coset as large as the best code so far should have so many words in
/// the sample. It is passed over if no coset has the second number, which happens to such a coset
/// with a chance below 10^-12.
const EXPECTED_IN_SAMPLE: usize = 64;
const FEWEST_IN_SAMPLE: usize = 16;

/// Each named code of `length` bits that corrects every burst of `channel` for certain.
pub(crate) fn correcting(
    channel: &dyn BurstChannel,
    length: usize,
) -> impl Iterator<Item = Box<dyn BurstCode>> {
    let built = specs(channel).into_iter().map(move |spec| spec.build(length, &Params::new()));
    built
        .flatten()
        .filter(|code| has_same_words(&**code, channel) && has_bursts_of(code.channel(), channel))
}

/// The specs of the named codes, for every model, at the size and the count of the bursts of
/// `channel`. A plain CRC is left out, since some of its received words are ambiguous.
fn specs(channel: &dyn BurstChannel) -> Vec<Spec> {
    let mut specs = Vec::new();
    for code in NamedCode::all().filter(|code| code.roles().contains(&Role::Whole)) {
        let takes = |parameter| code.parameters().contains(&parameter);
        if takes(Parameter::Redundancy) || (channel.most_bursts() > 1 && !takes(Parameter::Count)) {
            continue;
        }
        let models = if takes(Parameter::Model) { code.models() } else { &[Model::Exact] };
        for &model in models {
            let bursts = Bursts::new(model, channel.span())
                .and_then(|bursts| bursts.times(channel.most_bursts()))
                .and_then(|bursts| bursts.over(channel.alphabet_size()));
            specs.extend(bursts.map(|bursts| code.spec_for(bursts)));
        }
    }
    specs.retain(|spec| !spec.any_part(&|part| matches!(part, Spec::Crc { .. })));
    specs
}

/// Whether the words of `family` are over the alphabet of `channel`.
fn has_same_words(family: &dyn Family, channel: &dyn BurstChannel) -> bool {
    let own = family.alphabet_size();
    let wanted = channel.alphabet_size();
    own == wanted || (own.is_power_of_two() && wanted.is_power_of_two())
}

/// Whether the shapes of `wider` have every burst of `channel`, and as many in a word.
fn has_bursts_of(wider: &dyn BurstChannel, channel: &dyn BurstChannel) -> bool {
    let is_covered = |shape: &Shape| {
        let own = wider.shape(shape.change()).and_then(|own| own.over(shape.alphabet_size()));
        own.is_some_and(|own| own.span() >= shape.span() && (shape.is_pure() || !own.is_pure()))
    };
    wider.most_bursts() >= channel.most_bursts() && channel.shapes().iter().all(is_covered)
}

/// The largest packing of `balls` that takes no search: a coset of a named code, or the packing
/// that takes the smallest sets first.
pub(crate) fn largest_known_packing(lab: &Lab, balls: &BallSystem) -> Vec<u32> {
    let stage = lab.stage("trying the library's codes", 1);
    let mut best = balls.system.pack_in_order(balls.system.smallest_first());
    for code in correcting(balls.channel, balls.length) {
        stage.tick();
        if !may_have_coset_of(&*code, balls, best.len()) {
            continue;
        }
        // This refuses only a screened family of over 2^20 words, which is far from the best there.
        let Ok(cosets) = Cosets::of(&*code, &Lab::silent(Effort::Thorough)) else { continue };
        for coset in cosets.iter() {
            if coset.len() <= best.len() {
                continue;
            }
            let sets = coset.iter().filter_map(|member| balls.set_of_number(member.number));
            let packing = balls.system.pack_in_order(sets);
            if packing.len() > best.len() {
                best = packing;
            }
        }
    }
    stage.advance(1);
    best
}

/// Whether `family` may have a coset with `size` of the candidates. Most constructions are far
/// smaller at these lengths, and a sample shows that sooner than sorting all words does.
fn may_have_coset_of(family: &dyn Family, balls: &BallSystem, size: usize) -> bool {
    let candidates = balls.count() as usize;
    let scratch = &mut Scratch::new();
    let mut counts: HashMap<Syndrome, usize> = HashMap::new();
    let sample_size = (EXPECTED_IN_SAMPLE * candidates).div_ceil(size);
    (0..sample_size).any(|index| {
        let sent = balls.sent((noise(0, index) % candidates as u64) as u32);
        let mut syndrome = Syndrome::default();
        if sent.with_bits(|word| family.checksums(word, &mut syndrome, scratch)).is_err() {
            return false;
        }
        let count = counts.entry(syndrome).or_default();
        *count += 1;
        *count >= FEWEST_IN_SAMPLE
    })
}
