//! The least upper bound on the size of a code: the linear program's for short words, and else the
//! best closed form.

use super::certificate::Certificate;
use super::channels::best_closed_form;
use super::closed_form::ClosedForm;
use super::sizes::MAX_EXACT_LENGTH;
use crate::ball_system::{BallSystem, SizeLimit};
use crate::count::log2;
use crate::lab::{Effort, Lab};
use burst_codes::{BuildError, BurstChannel};
use burst_packing::program::{Progress, least_weights};
use num_bigint::BigUint;
use std::ops::ControlFlow;

/// The largest system for which the program is solved.
pub(super) const PROGRAM_LIMIT: SizeLimit =
    SizeLimit { job: "the linear program", log2_candidates: 16, entries: 32_000_000 };

/// The most work on a program in a quick lab and in a thorough one. A unit takes a nanosecond or
/// so.
const QUICK_WORK: u64 = 1 << 30;
const THOROUGH_WORK: u64 = 1 << 36;

/// Within this much work, the program is solved beyond the whole number that the bound needs, until
/// the gap between the two sides is this part of the total.
const CHEAP_WORK: u64 = 1 << 27;
const SMALL_GAP: f64 = 1e-6;

/// A lower side this close below a whole number is taken to have reached it. The least total is
/// often exactly a whole number, which the lower side never quite reaches.
const NEARLY_WHOLE: f64 = 1e-4;

/// An upper bound on the size of the codes for one channel and length.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MaxSize {
    /// The bound, unless it has too many digits.
    pub(crate) size: Option<BigUint>,
    /// The least redundancy that follows, in bits.
    pub(crate) redundancy: f64,
    /// The argument behind the bound.
    pub(crate) source: &'static str,
    pub(crate) certificate: Option<Certificate>,
}

/// The weights that a program has reached.
pub(crate) struct Solution {
    pub(crate) weights: Vec<f64>,
    /// Whether no other weights give a lower whole number.
    is_settled: bool,
}

impl MaxSize {
    pub(crate) fn by_closed_form(length: usize, channel: &dyn BurstChannel) -> Self {
        let form = best_closed_form(length, channel);
        Self {
            size: (length <= MAX_EXACT_LENGTH).then(|| form.size()),
            redundancy: redundancy_by(&form, length, channel),
            source: form.name,
            certificate: None,
        }
    }

    /// The bound that `solution` proves for `balls`, unless it was cut short of the closed form.
    pub(crate) fn by_program(balls: &BallSystem, solution: &Solution) -> Self {
        let certificate = Certificate::new(balls, &solution.weights);
        let size = BigUint::from(certificate.max_size());
        if !solution.is_settled {
            let by_form = Self::by_closed_form(balls.length, balls.channel);
            if by_form.size.as_ref().is_some_and(|by_form| *by_form < size) {
                return by_form;
            }
        }
        Self {
            redundancy: redundancy_of(&size, balls.length, balls.channel),
            size: Some(size),
            source: "linear program",
            certificate: Some(certificate),
        }
    }
}

/// The redundancy of a code of `size` words.
fn redundancy_of(size: &BigUint, length: usize, channel: &dyn BurstChannel) -> f64 {
    (channel.alphabet_size().information_in(length) - log2(size)).max(0.0)
}

/// The least redundancy that `form` allows.
fn redundancy_by(form: &ClosedForm, length: usize, channel: &dyn BurstChannel) -> f64 {
    let alphabet_size = channel.alphabet_size();
    let unrounded = form.redundancy(alphabet_size.symbols_in(length));
    // Rounding the size down to a whole number shows only while that number is small.
    let is_small =
        alphabet_size.information_in(length) - unrounded < f64::from(f32::MANTISSA_DIGITS);
    if is_small { redundancy_of(&form.size(), length, channel).max(unrounded) } else { unrounded }
}

impl Lab {
    /// The system of all words of `length` bits, if this lab would solve its program.
    pub(super) fn system_for_program<'a>(
        &self,
        length: usize,
        channel: &'a dyn BurstChannel,
    ) -> Result<BallSystem<'a>, BuildError> {
        if self.effort == Effort::None {
            return Err(BuildError::Invalid("a lab without effort solves no program".into()));
        }
        BallSystem::new(self, channel, length, None, PROGRAM_LIMIT)
    }

    /// The least redundancy, by the best bound that this lab's effort allows.
    pub(crate) fn min_redundancy(&self, length: usize, channel: &dyn BurstChannel) -> f64 {
        match self.system_for_program(length, channel) {
            Ok(balls) => MaxSize::by_program(&balls, &self.solve(&balls, &|| false)).redundancy,
            Err(_) => redundancy_by(&best_closed_form(length, channel), length, channel),
        }
    }

    /// Solves the program of `balls`, until the bound is settled, the work is spent, or `is_over`.
    pub(crate) fn solve(&self, balls: &BallSystem, is_over: &dyn Fn() -> bool) -> Solution {
        let most_work = if self.effort == Effort::Thorough { THOROUGH_WORK } else { QUICK_WORK };
        // How long the bound takes to settle is not known beforehand, so the stage is one step.
        let stage = self.stage("solving the linear program", 1);
        let mut is_settled = false;
        let weights = least_weights(&balls.system, |Progress { lower, upper, work }| {
            stage.tick();
            is_settled = lower + NEARLY_WHOLE >= (upper + NEARLY_WHOLE / 2.0).floor();
            let is_refined = upper - lower <= SMALL_GAP * upper || work >= CHEAP_WORK;
            if (is_settled && is_refined) || work >= most_work || is_over() {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        });
        stage.advance(1);
        Solution { weights, is_settled }
    }
}

/// Whether the program of `balls` is within the limit.
pub(crate) fn has_small_program(balls: &BallSystem) -> bool {
    balls.count() <= 1 << PROGRAM_LIMIT.log2_candidates
        && balls.system.sets().entries() <= PROGRAM_LIMIT.entries
}
