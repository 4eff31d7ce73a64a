//! The optimal encoder as the custom code of a stream's blocks.

use crate::optimal::{optimal_code, optimal_steps};
use burst_codes::{BuildError, BurstCode, Code, Params, Spec};

/// In a stream's header, the code's name is this prefix and then a spec in JSON.
const PREFIX: &str = "optimal:";

/// The code of a stream that `burst protect --encoder optimal` writes. To `burst_stream` it is a
/// custom code, so both the encoder and the decoder must be given it.
///
/// ```
/// use burst_codes::Spec;
/// use burst_lab::OptimalBlocks;
/// use burst_stream::{BitOrder, BlockCode, Decoder, Encoder};
///
/// let blocks = OptimalBlocks::new(&Spec::Exact(8))?;
/// let code = BlockCode::custom(&blocks.name(), 256, move |length| blocks.code(length))?;
/// let mut stream = Encoder::new(code, BitOrder::Msb).encode_all(&[7; 200])?;
/// stream.remove(stream.len() / 2);
///
/// // The stream's header names the blocks, so the decoder needs no spec.
/// let decoder = Decoder::new().with_codes(|name, length| {
///     let blocks = OptimalBlocks::from_name(name, Decoder::DEFAULT_BUDGET)?;
///     Some(BlockCode::custom(name, length, move |length| blocks.code(length)))
/// });
/// assert_eq!(decoder.decode_all(&stream)?, [7; 200]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct OptimalBlocks {
    json: String,
    budget: u64,
}

impl OptimalBlocks {
    /// The longest block in bits. The tables grow as n³, and a header must not be able to ask for
    /// huge ones.
    pub const MAX_LENGTH: usize = 1024;

    /// The blocks of `spec`, however long their tables take.
    pub fn new(spec: &Spec) -> Result<Self, BuildError> {
        let json =
            serde_json::to_string(spec).map_err(|error| BuildError::Invalid(error.to_string()))?;
        Ok(Self { json, budget: u64::MAX })
    }

    /// The blocks that a header names, if it names such blocks. Their tables may take `budget`
    /// steps of about a nanosecond.
    pub fn from_name(name: &str, budget: u64) -> Option<Self> {
        Some(Self { json: name.strip_prefix(PREFIX)?.into(), budget })
    }

    /// The name for a stream's header.
    pub fn name(&self) -> String {
        format!("{PREFIX}{}", self.json)
    }

    /// The code for blocks of `length` bits.
    pub fn code(&self, length: usize) -> Result<Code<Box<dyn BurstCode>>, BuildError> {
        let family = self.family(length)?;
        BuildError::check_budget(optimal_steps(&family), self.budget)?;
        optimal_code(family)
    }

    /// About how many steps the tables for blocks of `length` bits take.
    #[doc(hidden)]
    pub fn steps(&self, length: usize) -> Result<f64, BuildError> {
        Ok(optimal_steps(&self.family(length)?))
    }

    fn family(&self, length: usize) -> Result<Box<dyn BurstCode>, BuildError> {
        let name = "a block's length n, with the optimal encoder,";
        BuildError::check_range(name, length, 1..=Self::MAX_LENGTH)?;
        let spec: Spec = serde_json::from_str(&self.json)
            .map_err(|error| BuildError::Invalid(error.to_string()))?;
        spec.build(length, &Params::new())
    }
}
