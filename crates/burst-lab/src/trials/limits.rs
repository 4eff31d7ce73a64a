//! Refusing a simulation that would take too long, or too much memory.

use super::tally::Trials;
use crate::shard::Shard;
use burst_codes::{BuildError, Codec};

/// The base-2 logarithm of the most bits that one part may send.
const BITS_LIMIT: u32 = 42;

/// The base-2 logarithm of the most steps that one part may spend in searching for several bursts.
const SEARCH_LIMIT: u32 = 38;

/// What a trial costs however short its word is, counted as bits of the word.
const TRIAL_OVERHEAD_BITS: f64 = 1024.0;

/// An easy cluster takes about as long to decode as a word takes with this many bursts.
const CLUSTER_BURSTS: usize = 256;

/// A trial holds up to eight words at once, and buffers grow by doubling.
const WORDS_PER_TRIAL: usize = 12;

impl Trials {
    /// Refuses a part that is too long or too large, if each word takes this many `bursts`.
    pub(crate) fn check(
        self,
        code: &dyn Codec,
        bursts: usize,
        shard: Shard,
    ) -> Result<(), BuildError> {
        self.check_size(code, bursts, shard)?;
        // Nobody can tell how many words a job will decode if it stops at its failures.
        if self.may_stop_early() {
            return Ok(());
        }
        check_search(code, self.most_in_part(shard))
    }

    /// Refuses a part that is too long or too large, if each word has this many `reads`, which are
    /// decoded together.
    pub(crate) fn check_for_reads(
        self,
        code: &dyn Codec,
        reads: usize,
        shard: Shard,
    ) -> Result<(), BuildError> {
        self.check_size(code, CLUSTER_BURSTS + reads, shard)
    }

    fn most_in_part(self, shard: Shard) -> u64 {
        self.count.div_ceil(shard.count as u64)
    }

    fn check_size(self, code: &dyn Codec, bursts: usize, shard: Shard) -> Result<(), BuildError> {
        let as_size = |count: u64| count.try_into().unwrap_or(usize::MAX);
        BuildError::check_range("the number of failures", as_size(self.failures), 1..=usize::MAX)?;
        BuildError::check_range("the number of trials", as_size(self.count), 1..=usize::MAX)?;

        let trials = self.most_in_part(shard);
        let bits_per_word = code.length() as f64 + TRIAL_OVERHEAD_BITS;
        // A word with one burst counts once, and each further burst adds half of that.
        let passes = (1.0 + bursts as f64) / 2.0;
        let bits = trials as f64 * bits_per_word * passes;
        let job = if shard.count == 1 { "the simulation" } else { "each part of the simulation" };
        BuildError::check_cost(job, bits.log2(), "bits", BITS_LIMIT)?;
        check_memory(code.length(), trials)
    }
}

/// Refuses too many words for a code of several bursts. Its decoder is taken to meet in the middle,
/// so that it tries all lists of half as many bursts.
fn check_search(code: &dyn Codec, trials: u64) -> Result<(), BuildError> {
    let count = code.channel().most_bursts();
    if count == 1 {
        return Ok(());
    }
    let single_bursts = code.channel().number_of_bursts(code.length());
    let log_steps = (trials as f64).log2() + count as f64 / 2.0 * single_bursts.log2();
    BuildError::check_cost("decoding that many words", log_steps, "steps", SEARCH_LIMIT)
}

/// Refuses words so long that their buffers cannot be had. Running out of memory later would abort
/// the process.
fn check_memory(length: usize, trials: u64) -> Result<(), BuildError> {
    let threads = rayon::current_num_threads().min(trials as usize);
    let bytes = (length / 8).saturating_mul(WORDS_PER_TRIAL * threads);
    let mut probe = Vec::<u8>::new();
    let reserved = probe.try_reserve_exact(bytes);
    // An allocation that is never used may be optimised away, and would then always succeed.
    std::hint::black_box(&mut probe);
    if reserved.is_ok() {
        return Ok(());
    }
    let mebibytes = bytes >> 20;
    Err(BuildError::Invalid(format!(
        "the simulation needs about {mebibytes} MiB on {threads} threads, which this process \
         cannot have; use shorter words or fewer threads"
    )))
}
