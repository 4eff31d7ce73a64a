//! The settings of a stream with parity.

use crate::error::StreamError;
use crate::marked::code::BlockCode;
use crate::v2::write::plan::{Blocks, Planner};
use crate::wire::form::BitOrder;
use burst_codes::{BuildError, MAX_BURST};
use burst_frame::Wire;
use burst_frame::bare::STANDARD_BURST;

/// The settings of a stream of version 2, for
/// [`Encoder::with_protection`](crate::Encoder::with_protection).
///
/// Each block survives one burst, and parity over groups of blocks rebuilds those that took worse.
/// The *overhead* is what both may add, as a share of the file. A stream is at most that and 2 KiB
/// longer than its file. The block length and the parity follow from it.
///
/// ```
/// use burst_stream::{BitOrder, BlockCode, Decoder, Encoder, Protection};
///
/// let uart = Protection::new(0.1).with_burst(64).with_bit_order(BitOrder::Lsb);
/// let papers = Protection::new(0.1).with_code(BlockCode::standard()?);
/// for protection in [uart, papers] {
///     let mut stream = Encoder::with_protection(protection)?.encode_all(&[7; 500_000])?;
///     assert!(stream.len() <= 550_000 + 2048);
///     stream.drain(1000..9000);
///     assert_eq!(Decoder::new().decode_all(&stream)?, [7; 500_000]);
/// }
/// # Ok::<(), burst_stream::StreamError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Protection {
    overhead: f64,
    blocks: Blocks,
    pub(crate) order: BitOrder,
    pub(crate) wire: Wire,
    pub(crate) is_live: bool,
}

impl Protection {
    /// Spends `overhead`, from 0.01 to 1, on bare blocks and their parity. A bare block has a CRC
    /// and nothing else, and survives any edit within 24 neighbouring bits.
    pub fn new(overhead: f64) -> Self {
        Self {
            overhead,
            blocks: Blocks::Bare { burst: STANDARD_BURST },
            order: BitOrder::Msb,
            wire: Wire::Binary,
            is_live: false,
        }
    }

    /// Has bare blocks survive any edit within `bits` neighbouring bits, up to 64. Less than 24
    /// counts as 24, and each 8 bits above that cost a byte in each block. It undoes
    /// [`with_code`](Self::with_code).
    pub fn with_burst(self, bits: usize) -> Self {
        Self { blocks: Blocks::Bare { burst: bits }, ..self }
    }

    /// Puts the blocks of `code` under the parity, in place of bare ones. Each also has 18 bytes of
    /// marker, index and check.
    ///
    /// A short file gets the code at a shorter length. If there is none, its stream is padded to a
    /// whole block, even past the 2 KiB.
    pub fn with_code(self, code: BlockCode) -> Self {
        Self { blocks: Blocks::Coded(code), ..self }
    }

    /// Sets which bit of a byte the link sends first. Only the binary wire form has a choice.
    pub fn with_bit_order(self, order: BitOrder) -> Self {
        Self { order, ..self }
    }

    /// Sets which bytes the stream may use. What the form costs comes on top of the overhead.
    pub fn with_wire(self, wire: Wire) -> Self {
        Self { wire, ..self }
    }

    /// Makes it a live stream, for data that is of use as it comes and is sent only once. Full
    /// blocks go out at once, and [`Encoder::flush`](crate::Encoder::flush) sends the rest. A
    /// receiver that joins late begins where it is, and reports the start as lost.
    ///
    /// A group of about 2 MiB that goes out before it is complete gets three parity blocks at the
    /// least, whatever the overhead. With bare blocks that can add up to 10 KiB for each group.
    pub fn live(self) -> Self {
        Self { is_live: true, ..self }
    }

    pub(crate) fn planner(&self) -> Result<Planner, StreamError> {
        if !(0.01..=1.0).contains(&self.overhead) {
            let percent = (1e8 * self.overhead).round() / 1e6;
            return Err(StreamError::invalid(&format!(
                "the overhead is {percent}%, but must be from 1% to 100%"
            )));
        }
        let mut blocks = self.blocks.clone();
        if let Blocks::Bare { burst } = &mut blocks {
            *burst = BuildError::check_range("the burst size b", *burst, 1..=MAX_BURST)?
                .max(STANDARD_BURST);
        }
        Planner::new(blocks, self.overhead)
    }
}
