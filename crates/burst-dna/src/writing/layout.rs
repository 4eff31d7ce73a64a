//! Choosing the shape of a strand, and the number of strands.
//!
//! What the file leaves of a pool's bases is spent in two ways: on checks in each strand, which
//! repair its errors, and on strands of parity, which stand in for lost ones. The shape sets the
//! checks, and parity takes the rest of the density.

use crate::error::PoolError;
use crate::format::{Blocks, Header, LENGTHS, Label, MOST_STRANDS, Shape};
use burst_codes::BuildError;

/// The density that suits nanopore reads. Short strands get less, so that this share of them holds
/// data at most.
const USUAL_DENSITY: f64 = 1.25;
const USUAL_DATA_SHARE: f64 = 0.79;

const LEAST_DENSITY: f64 = 0.1;

/// Below this density a strand gets no more checks, unless they are asked for. A pool of few
/// molecules loses whole strands, and only parity makes up for those.
const DENSITY_OF_MOST_CHECKS: f64 = 1.0;

/// Unless checks are asked for, a strand has at least one bit of them for so many bases.
const BASES_FOR_A_CHECK: usize = 5;

/// The greatest share of the strands that may hold data.
const MOST_DATA_SHARE: f64 = 0.98;

/// A small pool gets this many parity strands beyond its share, which counts for at most
/// `SMALL_PARITY`. Its losses vary more from run to run, and a reader needs some strands to
/// recognise it.
const EXTRA_PARITY: usize = 24;
const SMALL_PARITY: usize = 64;

/// The largest file leaves so many indices free, for the header and for rounding.
const SPARE_STRANDS: usize = 256;

/// The bits of a payload for each base of its strand.
fn payload_density(shape: Shape) -> f64 {
    (8 * shape.payload_bytes()) as f64 / shape.length as f64
}

/// The density if this `share` of the strands holds data. It is rounded down to hundredths, so that
/// a user can type what a message names.
fn density_at(share: f64, shape: Shape) -> f64 {
    (100.0 * share * payload_density(shape)).floor() / 100.0
}

fn greatest_density(shape: Shape) -> f64 {
    density_at(MOST_DATA_SHARE, shape)
}

/// The shape with the largest payload that leaves at least so many bits of `checks`.
fn densest_shape(length: usize, checks: usize) -> Result<Shape, PoolError> {
    let usable = Shape::all(length).filter(|&shape| greatest_density(shape) >= LEAST_DENSITY);
    usable.clone().rfind(|shape| shape.checks() >= checks).ok_or_else(|| {
        let most = usable.map(Shape::checks).max().unwrap_or(0);
        PoolError::Invalid(format!(
            "{checks} bits of checks leave too little room for data; a strand of {length} bases can have at most {most}"
        ))
    })
}

/// The shape for a `density` if no checks are asked for. It is never denser than `densest`.
fn usual_shape(density: f64, densest: Shape) -> Shape {
    let density = density.max(DENSITY_OF_MOST_CHECKS);
    // Parity is a third of the pool at 1.0 bits a base, and a fifth at 1.25. Checks get the rest.
    let data_share = 0.2 + 0.48 * density;
    Shape::all(densest.length)
        .find(|&shape| density <= data_share * payload_density(shape))
        .map_or(densest, |shape| shape.min(densest))
}

/// What the settings come to, before the file's size is known.
#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    /// The bits of the file for each base.
    density: f64,
    /// The shape of a strand, unless the file is too large for it.
    shape: Shape,
}

impl Budget {
    pub(super) fn new(
        length: usize,
        density: Option<f64>,
        checks: Option<usize>,
    ) -> Result<Self, PoolError> {
        let length = BuildError::check_range("the length of a strand", length, LENGTHS)?;
        let densest = densest_shape(length, checks.unwrap_or(length.div_ceil(BASES_FOR_A_CHECK)))?;
        let usual = density_at(USUAL_DATA_SHARE, densest).clamp(LEAST_DENSITY, USUAL_DENSITY);
        let density = density.unwrap_or(usual);
        let greatest = greatest_density(densest);
        if !(LEAST_DENSITY..=greatest).contains(&density) {
            let with_checks = match checks {
                Some(_) => format!(" with {} bits of checks", densest.checks()),
                None => String::new(),
            };
            return Err(PoolError::Invalid(format!(
                "the density is {density}, but for strands of {length} bases{with_checks} it must be from {LEAST_DENSITY} to {greatest} bits a base"
            )));
        }
        let shape = if checks.is_some() { densest } else { usual_shape(density, densest) };
        Ok(Self { density, shape })
    }

    pub(super) fn largest_file(self) -> usize {
        let bases = self.shape.length * (MOST_STRANDS - SPARE_STRANDS);
        (self.density * bases as f64 / 8.0) as usize
    }

    /// The layout for a file of `size` bytes, with the largest payload that fits.
    ///
    /// The field of the parity code limits the positions of a block, to four times its data in the
    /// worst case. A large file at a low density would need more. A smaller payload spreads that
    /// file over more data strands, and leaves fewer for parity.
    pub(super) fn layout(self, size: usize) -> Result<Layout, PoolError> {
        let largest = self.largest_file();
        let too_large = || {
            PoolError::Invalid(format!(
                "the file has more than {largest} bytes, which is all that a pool of 2^20 strands holds at this length and density; split it into several pools"
            ))
        };
        if size > largest {
            return Err(too_large());
        }
        Shape::all(self.shape.length)
            .rev()
            .filter(|&shape| shape <= self.shape)
            .map(|shape| Layout::new(shape, self.density, size))
            .find(|layout| layout.positions <= layout.blocks.most_positions())
            .ok_or_else(too_large)
    }
}

/// The strands of one file's pool.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) shape: Shape,
    /// The number of data strands that the label states.
    pub(super) stated_data_strands: usize,
    pub(super) blocks: Blocks,
    /// The strands in each block, of data and of parity.
    pub(super) positions: usize,
}

impl Layout {
    fn new(shape: Shape, density: f64, size: usize) -> Self {
        let payloads = (Header::LEN + size).div_ceil(shape.payload_bytes());
        let stated_data_strands = Label::round_up(payloads);
        let blocks = Blocks::new(stated_data_strands);

        let bits_each = density * shape.length as f64;
        let for_file = (8.0 * size as f64 / bits_each) as usize;
        // The header and the padding are much of a small pool's data, and they need parity too.
        let data_bits = blocks.data_strands() * 8 * shape.payload_bytes();
        let for_all_data = (data_bits as f64 / bits_each) as usize;
        let least = for_all_data.min(blocks.data_strands() + SMALL_PARITY) + EXTRA_PARITY;
        Self { shape, stated_data_strands, blocks, positions: for_file.max(least) / blocks.count }
    }

    pub(super) fn strands(self) -> usize {
        self.positions * self.blocks.count
    }
}
