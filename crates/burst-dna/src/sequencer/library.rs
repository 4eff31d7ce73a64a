//! The templates that a run's reads are drawn from.

use super::breaks::{Breaks, add_tail};
use super::uneven::{Amounts, Urn};
use crate::bases::{self, Base};
use burst_codes::rand::{Rng, RngExt};
use burst_codes::{Bits, Independent, RandomChannel, Word};

/// The standard deviation of the copies that PCR makes of a template, over their mean. Most of it
/// comes from the first cycles, where a template that is missed once ends with half the copies.
const PCR_SPREAD: f64 = 0.2;

/// What befalls a molecule before it is copied, so that all its reads show it.
#[derive(Clone, Debug, Default)]
pub(super) struct Damage {
    pub(super) synthesis: Option<Independent>,
    pub(super) breaks: Option<Breaks>,
}

impl Damage {
    fn synthesise(&self, strand: &Bits, rng: &mut impl Rng) -> Word {
        match &self.synthesis {
            Some(channel) => channel.damage(strand, rng),
            None => strand.to_bitvec(),
        }
    }

    /// All the templates that one molecule of `strand` gives.
    fn templates(&self, strand: &Bits, rng: &mut impl Rng) -> Vec<Word> {
        let molecule = self.synthesise(strand, rng);
        let Some(breaks) = self.breaks else { return vec![molecule] };
        // The two strands of the helix have the same errors, but each has breaks of its own.
        let forward = bases::of_word(&molecule);
        let mut templates = Vec::new();
        for side in [bases::turned(&forward), forward] {
            for range in breaks.fragments(side.len(), rng) {
                templates.push(with_tail(side[range].to_vec(), rng));
            }
        }
        templates
    }

    /// One of the [`templates`](Self::templates) of countless molecules of `strand`.
    fn one_template(&self, strand: &Bits, rng: &mut impl Rng) -> Word {
        let Some(breaks) = self.breaks else { return self.synthesise(strand, rng) };
        let mut side = bases::of_word(strand);
        if rng.random() {
            bases::turn(&mut side);
        }
        // No other read shows this molecule, so only the fragment needs its errors.
        let fragment = bases::to_word(&side[breaks.one_fragment(side.len(), rng)]);
        with_tail(bases::of_word(&self.synthesise(&fragment, rng)), rng)
    }
}

fn with_tail(mut fragment: Vec<Base>, rng: &mut impl Rng) -> Word {
    add_tail(&mut fragment, rng);
    bases::to_word(&fragment)
}

/// The templates of a run.
#[derive(Debug)]
pub(super) enum Library {
    /// There are so many molecules that none is read twice. Each is made when it is drawn.
    Countless { strands: Urn<Word>, damage: Damage },
    /// The templates of a few molecules, in the amounts that PCR has made of them.
    Amplified { templates: Urn<Word> },
}

impl Library {
    pub(super) fn of_countless_molecules(mut strands: Urn<Word>, damage: &Damage) -> Self {
        if let Some(breaks) = damage.breaks {
            // A strand that gives more fragments gets more reads.
            strands = strands.scaled(|strand| breaks.mean_fragments(length_of(strand)));
        }
        Self::Countless { strands, damage: damage.clone() }
    }

    /// The library of `count` molecules that are drawn from `strands`.
    pub(super) fn of_molecules(
        count: usize,
        strands: &Urn<Word>,
        damage: &Damage,
        rng: &mut impl Rng,
    ) -> Self {
        let copies = Amounts::with_spread(PCR_SPREAD);
        let mut templates = Urn::new();
        for _ in 0..count {
            let strand = strands.draw(rng);
            for template in damage.templates(strand, rng) {
                templates.add(template, copies.draw(rng));
            }
        }
        Self::Amplified { templates }
    }

    pub(super) fn is_empty(&self) -> bool {
        match self {
            Self::Countless { strands, .. } => strands.items().is_empty(),
            Self::Amplified { templates } => templates.items().is_empty(),
        }
    }

    /// The template of one read. The library must not be empty.
    pub(super) fn draw(&self, rng: &mut impl Rng) -> Word {
        match self {
            Self::Countless { strands, damage } => damage.one_template(strands.draw(rng), rng),
            Self::Amplified { templates } => templates.draw(rng).clone(),
        }
    }
}

/// The bases in a strand, which has two bits for each.
pub(super) fn length_of(strand: &Bits) -> usize {
    strand.len() / 2
}
