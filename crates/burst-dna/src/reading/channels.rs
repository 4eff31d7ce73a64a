//! The channel to assume before any has been fitted to the reads.

use burst_codes::{Alphabet, Independent};

/// A channel with which reads of any quality give a fair consensus.
pub(super) fn broad_channel() -> Independent {
    let channel = Independent::new(0.025, 0.015, 0.025)
        .and_then(|channel| channel.aligned(2)?.with_lengths(&[70.0, 20.0, 7.0, 3.0]));
    channel.unwrap_or_else(|_| Independent::typical(Alphabet::Dna))
}
