//! Codes for one deletion or insertion: the rows of an interleaved code.

use super::{Family, confirm};
use crate::alphabet_size::AlphabetSize;
use crate::embedding::Embedding;
use crate::error::DecodeError;
use crate::word::{Bits, Scratch, Slip, Syndrome, Window, Word, apply_slip, slip_in};
use alloc::boxed::Box;

/// Corrects one deletion or insertion anywhere, and tells where it may have been.
///
/// Implement [`find_slip`](Self::find_slip). Call [`correct_slip`](Self::correct_slip), which
/// checks the answer, so a mistake in a corrector is an error and never a wrong codeword.
///
/// The code works on the symbols of its [alphabet](Family::alphabet_size), which are bits unless it
/// says otherwise. Positions and windows count those symbols.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let vt = Vt::new(7)?;
/// let (sent, mut word) = (parse_word("0010111")?, Word::new());
/// let received = parse_word("001011")?;
/// let range = vt.correct_slip(&received, &vt.syndrome(&sent)?, &mut word, &mut Scratch::new())?;
/// assert_eq!((word, range), (sent, Window::from(4..7)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot correct a deletion without being told where it is",
    label = "the locating row must be a `SingleDeletionCode`",
    note = "a bounded code such as `Svt` can only follow a locating row such as `RunLimited<Vt>`"
)]
pub trait SingleDeletionCode: Family {
    /// The slip that leads from a codeword to `received`, which is one symbol too short or too
    /// long. Any position in the right run will do.
    fn find_slip(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        scratch: &mut Scratch,
    ) -> Option<Slip>;

    /// The widest range that a deletion can get: a codeword's longest run. After an insertion the
    /// range can be one wider.
    fn widest_range(&self) -> usize {
        self.alphabet_size().symbols_in(self.length())
    }

    /// A fast encoder into those words of a coset whose runs are at most `run_limit` long.
    /// [`RunLimited`](crate::RunLimited) asks for it.
    fn run_limited_encoder(
        &self,
        _syndrome: &Syndrome,
        _run_limit: usize,
    ) -> Option<Box<dyn Embedding>> {
        None
    }

    /// Sets `word` to the codeword that is one slip from `received`, and returns every position
    /// where that slip may have been.
    fn correct_slip(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Window, DecodeError> {
        let range = undo_slip(self, received, syndrome, word, scratch);
        confirm(self, range, word, syndrome, scratch)
    }
}

/// Corrects one deletion or insertion that is known to lie in a window: the paper's P-bounded
/// code (Definition 4). Every [`SingleDeletionCode`] is one, for any window.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let svt = Svt::with_window(16, 5)?;
/// let (received, mut word) = (parse_word("111101101100011")?, Word::new());
/// svt.correct_within(&received, &[0, 0].into(), (7..12).into(), &mut word, &mut Scratch::new())?;
/// assert_eq!(format_word(&word), "1111011001100011");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot correct a deletion in a window",
    label = "the other rows must be a `BoundedDeletionCode`",
    note = "implement `BoundedDeletionCode` for it, or wrap a bare checksum in `SearchedWindow`"
)]
pub trait BoundedDeletionCode: Family {
    /// The widest window for a deletion, P. For an insertion the window may be one wider.
    fn widest_window(&self) -> usize;

    /// The slip in `window` that leads from a codeword to `received`, which is one symbol too short
    /// or too long. The library passes only windows that are accepted, not empty and inside the
    /// word.
    fn find_slip_within(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        window: Window,
        scratch: &mut Scratch,
    ) -> Option<Slip>;

    /// Sets `word` to the codeword that is one slip in `window` from `received`, and returns the
    /// positions of the window where it may have been. The window may overhang the word.
    fn correct_within(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        window: Window,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Window, DecodeError> {
        let window = accepted_window(self, received, window)?;
        let slip = self.find_slip_within(received, syndrome, window, scratch);
        let range = undo(slip, received, self.alphabet_size(), word);
        let range = confirm(self, range, word, syndrome, scratch)?;
        inside(range, window)
    }

    /// As [`correct_within`](Self::correct_within), but returns the slip in place of the word.
    /// [`Interleaved`](crate::Interleaved) calls this. A code whose corrector can only ever give a
    /// codeword may override it, to save building and checking the word.
    fn locate_within(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        window: Window,
        scratch: &mut Scratch,
    ) -> Result<(Slip, Window), DecodeError> {
        scratch.with_word(|word, scratch| {
            let range = self.correct_within(received, syndrome, window, word, scratch)?;
            Ok((slip_in(range, word, received, self.alphabet_size())?, range))
        })
    }
}

#[diagnostic::do_not_recommend]
impl<C: SingleDeletionCode> BoundedDeletionCode for C {
    fn widest_window(&self) -> usize {
        usize::MAX
    }

    fn find_slip_within(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        _: Window,
        scratch: &mut Scratch,
    ) -> Option<Slip> {
        self.find_slip(received, syndrome, scratch)
    }

    fn correct_within(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        window: Window,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Window, DecodeError> {
        inside(self.correct_slip(received, syndrome, word, scratch)?, window)
    }
}

/// Passes if `received` is one symbol too short or too long.
#[inline]
fn check_slip_length<F: Family + ?Sized>(code: &F, received: &Bits) -> Result<(), DecodeError> {
    if received.len().abs_diff(code.length()) != code.alphabet_size().stored_bits() {
        return Err(DecodeError::length(code.length(), received.len()));
    }
    Ok(())
}

/// Undoes `slip`, and returns the run that holds it.
#[inline]
fn undo(
    slip: Option<Slip>,
    received: &Bits,
    alphabet_size: AlphabetSize,
    word: &mut Word,
) -> Result<Window, DecodeError> {
    match apply_slip(slip, received, alphabet_size, word) {
        Some(slip) => Ok(slip.range_in(received, alphabet_size)),
        None => Err(DecodeError::NoCodeword),
    }
}

/// [`SingleDeletionCode::correct_slip`] without the check that `word` is a codeword.
#[inline]
pub(crate) fn undo_slip<C: SingleDeletionCode + ?Sized>(
    code: &C,
    received: &Bits,
    syndrome: &Syndrome,
    word: &mut Word,
    scratch: &mut Scratch,
) -> Result<Window, DecodeError> {
    check_slip_length(code, received)?;
    undo(code.find_slip(received, syndrome, scratch), received, code.alphabet_size(), word)
}

/// The part of a window that lies in the word, if `code` accepts it.
#[inline]
fn accepted_window<C: BoundedDeletionCode + ?Sized>(
    code: &C,
    received: &Bits,
    window: Window,
) -> Result<Window, DecodeError> {
    check_slip_length(code, received)?;
    let longer_len = code.alphabet_size().symbols_in(received.len().max(code.length()));
    let window = inside(window, (0..longer_len).into())?;
    let is_insertion = received.len() > code.length();
    let accepted = code.widest_window().saturating_add(usize::from(is_insertion));
    if window.width() > accepted {
        return Err(DecodeError::WindowTooWide { width: window.width(), accepted });
    }
    Ok(window)
}

/// The part of `range` that lies in `window`, unless that is empty.
#[inline]
fn inside(range: Window, window: Window) -> Result<Window, DecodeError> {
    let common = range.intersection(window);
    if common.width() == 0 {
        return Err(DecodeError::NoCodeword);
    }
    Ok(common)
}

/// [`BoundedDeletionCode::locate_within`] for a corrector that can only ever give a codeword, at a
/// position in the window.
#[inline]
pub(crate) fn locate_unchecked<C: BoundedDeletionCode>(
    code: &C,
    received: &Bits,
    syndrome: &Syndrome,
    window: Window,
    scratch: &mut Scratch,
) -> Result<(Slip, Window), DecodeError> {
    let window = accepted_window(code, received, window)?;
    let Some(slip) = code.find_slip_within(received, syndrome, window, scratch) else {
        return Err(DecodeError::NoCodeword);
    };
    Ok((slip, slip.range_in(received, code.alphabet_size()).intersection(window)))
}

impl SingleDeletionCode for Box<dyn SingleDeletionCode + '_> {
    crate::forward!(self => (**self); SingleDeletionCode);
}

impl BoundedDeletionCode for Box<dyn BoundedDeletionCode + '_> {
    crate::forward!(self => (**self); BoundedDeletionCode);
}
