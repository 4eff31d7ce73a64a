//! The settings of the decoder by probability.

use crate::errors::invalid;
use crate::running::stop_if_abandoned;
use burst_codes::SearchSettings;
use pyo3::prelude::*;

/// The doubt, the effort unless it is the usual one, and whether the channel is trusted.
pub type Search = (f64, Option<usize>, bool);

pub fn settings((doubt, effort, is_trusted): Search) -> PyResult<SearchSettings> {
    let stoppable = SearchSettings::new().with_checkpoint(stop_if_abandoned);
    let mut settings = stoppable.with_doubt(doubt).map_err(invalid)?;
    if let Some(effort) = effort {
        settings = settings.with_effort(effort).map_err(invalid)?;
    }
    Ok(if is_trusted { settings.trusting_channel() } else { settings })
}
