//! Bounds on codes, and the paper's redundancy formulas. Logarithms are to base 2.
//!
//! [`Lab::bound`](crate::Lab::bound) gives the best bounds for any channel. The functions here are
//! the closed forms, which take no time.
//!
//! ```
//! use burst_lab::bounds::{Formula, max_code_size, min_redundancy};
//!
//! assert_eq!(max_code_size(12, 3)?, 145_u32.into());
//! assert_eq!(format!("{:.3}", min_redundancy(1024, 4)?), "12.990");
//! assert_eq!(format!("{:.2}", Formula::Exact.evaluate(1024, 4).expect("it applies")), "21.97");
//! # Ok::<(), burst_codes::BuildError>(())
//! ```

mod certificate;
mod channels;
mod closed_form;
mod formula;
pub(crate) mod max_size;
mod min_size;
mod run_limits;
mod size_bounds;
mod sizes;
mod summary;

pub use certificate::Certificate;
pub use channels::redundancy_bound;
pub use formula::Formula;
pub use run_limits::{rll_redundancy, urll_redundancy};
pub use size_bounds::SizeBounds;
pub use sizes::{MAX_EXACT_LENGTH, ball_size, max_code_size, min_redundancy, words_with_ball_size};
#[doc(hidden)]
pub use summary::Summary;
