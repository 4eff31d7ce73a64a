//! Explaining a received word by several bursts, one after another.
//!
//! The two words are first *aligned* by the channel's shapes alone, as if a burst could write
//! anything. That takes linear time, and where it fails no bursts explain the word. The channel is
//! then asked for its own burst at each place of the alignment. Only if it has none are all first
//! bursts tried.

use super::burst::read_wide;
use super::{Burst, BurstChannel, Shape, ball, common_alphabet};
use crate::alphabet_size::AlphabetSize;
use crate::word::{Bits, length_change};
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;
use core::ops::ControlFlow;

/// The changes of length that up to `count` bursts of these shapes can make.
pub(crate) fn changes(shapes: &[Shape], count: usize) -> BTreeSet<isize> {
    let mut changes = BTreeSet::from([0]);
    for _ in 0..count {
        for earlier in changes.clone() {
            changes.extend(shapes.iter().map(|shape| earlier + shape.change()));
        }
    }
    changes
}

/// Up to `count` bursts that turn `sent` into a different word `received`.
pub(super) fn explain<C: BurstChannel + ?Sized>(
    channel: &C,
    count: usize,
    sent: &Bits,
    received: &Bits,
) -> Option<Vec<Burst>> {
    if let Some(burst) = channel.explain(sent, received) {
        return Some(vec![burst]);
    }
    if count <= 1 || kernels::equal(sent, received) {
        return None;
    }
    let steps = align(&channel.shapes(), count, sent, received)?;
    // A choosy channel may have other bursts than those, and so may a word too short for them.
    realise(channel, &steps, sent, received).or_else(|| search(channel, count, sent, received))
}

/// A shape, and where it begins in the sent word.
#[derive(Clone, Copy)]
struct Step {
    start: usize,
    shape: Shape,
}

/// An alignment of the beginnings of two words.
struct Alignment {
    steps: Vec<Step>,
    /// How many bits of the sent word the steps explain.
    reached: usize,
}

/// The fewest shapes, up to `count`, that turn `sent` into `received` if each may write what it
/// likes. The last ones may hang over the end.
///
/// A burst is never better placed than at the first difference. So for each change of length so
/// far, only the alignment that has come furthest is kept.
fn align(shapes: &[Shape], count: usize, sent: &Bits, received: &Bits) -> Option<Vec<Step>> {
    let goal = length_change(sent.len(), received.len());
    let longest_slip = shapes.iter().map(|shape| shape.change().unsigned_abs()).max()?;
    let alphabet_size = common_alphabet(shapes);
    let slide = |from, change| next_difference(sent, received, from, change, alphabet_size);

    let mut furthest = BTreeMap::from([(0, Alignment { steps: Vec::new(), reached: slide(0, 0) })]);
    for bursts_left in (0..count).rev() {
        let mut next = BTreeMap::<isize, Alignment>::new();
        for (earlier_change, earlier) in &furthest {
            for &shape in shapes {
                let change = earlier_change + shape.change();
                if change.abs_diff(goal) > bursts_left * longest_slip {
                    continue;
                }
                let reached = slide(earlier.reached + shape.removed(), change);
                if next.get(&change).is_none_or(|known| known.reached < reached) {
                    let step = Step { start: earlier.reached, shape };
                    let steps = [&earlier.steps[..], &[step]].concat();
                    next.insert(change, Alignment { steps, reached });
                }
            }
        }
        if next.get(&goal).is_some_and(|alignment| alignment.reached >= sent.len()) {
            return next.remove(&goal).map(|alignment| alignment.steps);
        }
        furthest = next;
    }
    None
}

/// The start of the first symbol of `sent`, from the position `from` on, that differs from the
/// received one `change` bits further on. If there is none, it is the end of `sent`, or later.
fn next_difference(
    sent: &Bits,
    received: &Bits,
    from: usize,
    change: isize,
    alphabet_size: AlphabetSize,
) -> usize {
    let received_rest = from.checked_add_signed(change).and_then(|from| received.get(from..));
    let (Some(sent_rest), Some(received_rest)) = (sent.get(from..), received_rest) else {
        return from;
    };
    let alike = kernels::common_prefix(sent_rest, received_rest);
    if alike == sent_rest.len() {
        return sent.len();
    }
    from + alphabet_size.round_down(alike)
}

/// The channel's own bursts for an alignment, if it has them. They go from the last step to the
/// first, so that none moves the places of those that follow it.
fn realise<C: BurstChannel + ?Sized>(
    channel: &C,
    steps: &[Step],
    sent: &Bits,
    received: &Bits,
) -> Option<Vec<Burst>> {
    let mut word = sent.to_bitvec();
    let mut bursts = Vec::new();
    // The steps that are left must lie before `end`, and together change the length by `change`.
    let mut end = sent.len();
    let mut change = length_change(sent.len(), received.len());
    for step in steps.iter().rev() {
        let removed = step.shape.removed();
        let inserted = step.shape.inserted();
        // A step that hangs over the end is moved forward until it fits.
        let start = step.start.min(end.checked_sub(removed)?);
        end = start;
        change -= step.shape.change();

        let written = received.get(start.checked_add_signed(change)?..)?.get(..inserted)?;
        let value = read_wide(written, 0..inserted);
        let next = Burst { start, removed, inserted, value }.apply(&word).ok()?;
        if !kernels::equal(&word, &next) {
            bursts.push(channel.explain(&word, &next)?);
        }
        word = next;
    }
    kernels::equal(&word, received).then_some(bursts)
}

/// Tries each first burst, until up to `count − 1` more explain the rest.
fn search<C: BurstChannel + ?Sized>(
    channel: &C,
    count: usize,
    sent: &Bits,
    received: &Bits,
) -> Option<Vec<Burst>> {
    let by_way_of = |between: &Bits| {
        let mut bursts = explain(channel, count - 1, between, received)?;
        bursts.insert(0, channel.explain(sent, between)?);
        Some(bursts)
    };
    let mut found = None;
    let _ = ball::after_one(channel, sent, &mut |between| {
        found = by_way_of(between);
        if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    found
}
