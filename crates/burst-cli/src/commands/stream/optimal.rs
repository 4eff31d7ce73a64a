//! The optimal encoder as a stream's custom code.

use burst_codes::{BuildError, Params, Spec};
use burst_lab::optimal_code;
use burst_stream::{BlockCode, StreamError};

/// A stream of the optimal encoder has this and a spec in JSON as its custom code's name.
pub const OPTIMAL: &str = "optimal:";

/// The optimal encoder's tables grow as n³, and a header must not be able to ask for huge ones.
pub const MAX_OPTIMAL_LENGTH: usize = 1024;

pub fn optimal_block_code(json: &str, length: usize) -> Result<BlockCode, StreamError> {
    BuildError::check_range(
        "a block's length n, with the optimal encoder,",
        length,
        1..=MAX_OPTIMAL_LENGTH,
    )?;
    let spec: Spec =
        serde_json::from_str(json).map_err(|error| BuildError::Invalid(error.to_string()))?;
    BlockCode::custom(&format!("{OPTIMAL}{json}"), length, move |length| {
        optimal_code(spec.build(length, &Params::new())?)
    })
}
