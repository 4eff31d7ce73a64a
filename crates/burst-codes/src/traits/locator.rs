//! A family that tells where a burst was, and leaves its correction to others.

use super::Family;
use crate::word::{Bits, Scratch, Syndrome, Window};
use alloc::boxed::Box;

/// Finds a stretch of the whole word that holds a burst of lost or added bits, without correcting
/// the burst. [`Located`](crate::Located) gives that stretch to bounded rows, which correct it.
///
/// ```
/// use burst_codes::{BurstLocator, PatternLocator, prelude::*};
///
/// // Every 6 bits of this word hold a 0 and then a 1.
/// let sent = parse_word("0110 0101 1100 1001 0011 0101")?;
/// let locator = PatternLocator::with_spacing(24, 1, 6)?;
/// let syndrome = locator.syndrome(&sent)?;
/// let window = locator.locate(&sent[1..], &syndrome, &mut Scratch::new());
/// let window = window.expect("one bit is lost");
/// assert!(window.start() == 0 && window.width() <= locator.widest_range());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot locate a burst in a whole word",
    label = "expected a `BurstLocator`, such as `PatternLocator`",
    note = "a row code that locates a slip, such as `RunLimited<Vt>`, goes in `Interleaved` instead"
)]
pub trait BurstLocator: Family {
    /// It locates any burst of 1 to this many bits. With [`Build`](crate::Build), that is
    /// [`Params::burst`](crate::Params::burst).
    fn longest_burst(&self) -> usize;

    /// The width of the widest window that [`locate`](Self::locate) gives for a codeword.
    fn widest_range(&self) -> usize;

    /// A window that holds all the bits of a burst that leads from the codeword to `received`. Its
    /// positions are those of the longer of the two words. The library passes only lengths that
    /// such a burst can give.
    fn locate(&self, received: &Bits, syndrome: &Syndrome, scratch: &mut Scratch)
    -> Option<Window>;
}

impl BurstLocator for Box<dyn BurstLocator + '_> {
    fn longest_burst(&self) -> usize {
        (**self).longest_burst()
    }

    fn widest_range(&self) -> usize {
        (**self).widest_range()
    }

    fn locate(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        scratch: &mut Scratch,
    ) -> Option<Window> {
        (**self).locate(received, syndrome, scratch)
    }
}
