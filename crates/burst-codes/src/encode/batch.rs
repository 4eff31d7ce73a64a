//! Encoding and decoding many words, from one buffer into another.
//!
//! A fused path takes as many words as it can in one go. The word at which it stops goes through
//! the codec by itself, which also finds that word's error, and then the fused path goes on.

use crate::error::BatchError;
use crate::word::{Bits, Scratch, Word};
use alloc::vec::Vec;
use burst_bits as kernels;
use core::fmt::Display;

/// Appends the results for the first of its inputs, and returns their number.
pub(super) trait FusedStep: FnMut(&[&Bits], &mut Word, &mut Scratch) -> usize {}

impl<F: FnMut(&[&Bits], &mut Word, &mut Scratch) -> usize> FusedStep for F {}

/// The step of a codec that has no fused path.
pub(super) fn no_fused_step(_: &[&Bits], _: &mut Word, _: &mut Scratch) -> usize {
    0
}

/// Appends a result of `result_len` bits to `out` for each of the `inputs`. `single` appends the
/// result for one input, or fails and appends nothing.
pub(super) fn convert_all<E: Display>(
    inputs: &[&Bits],
    result_len: usize,
    out: &mut Word,
    scratch: &mut Scratch,
    mut fused: impl FusedStep,
    mut single: impl FnMut(&Bits, &mut Word, &mut Scratch) -> Result<(), E>,
) -> Result<(), BatchError<E>> {
    let mut failures = Vec::new();
    let mut done = 0;
    while done < inputs.len() {
        done += fused(&inputs[done..], out, scratch);
        let Some(input) = inputs.get(done) else { break };
        if let Err(error) = single(input, out, scratch) {
            kernels::append_zeros(out, result_len);
            failures.push((done, error));
        }
        done += 1;
    }
    BatchError::check(failures)
}
