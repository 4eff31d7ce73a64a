//! What follows from a channel's one burst when a word can take several, one after another.

use super::burst::read_wide;
use super::{Burst, BurstChannel, Shape};
use crate::word::{Bits, Word, length_change};
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;
use core::ops::ControlFlow;

/// Visits each word that one burst makes of `sent`, once.
pub(super) fn after_one<C: BurstChannel + ?Sized>(
    channel: &C,
    sent: &Bits,
    visit: &mut dyn FnMut(&Bits) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let (mut received, mut flow) = (Word::new(), ControlFlow::Continue(()));
    for shape in channel.shapes() {
        let mut seen = BTreeSet::new();
        for start in shape.starts(sent.len()) {
            channel.bursts_at(sent, shape.change(), start, &mut |burst| {
                if flow.is_continue()
                    && burst.apply_into(sent, &mut received).is_ok()
                    && Burst::between(sent, &received).is_some_and(|least| seen.insert(least))
                {
                    flow = visit(&received);
                }
            });
            flow?;
        }
    }
    flow
}

/// Visits each other word that up to `count` bursts make of `sent`, once.
pub(super) fn after_up_to<C: BurstChannel + ?Sized>(
    channel: &C,
    count: usize,
    sent: &Bits,
    visit: &mut dyn FnMut(&Bits) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let (mut seen, mut latest) = (BTreeSet::from([sent.to_bitvec()]), vec![sent.to_bitvec()]);
    for _ in 0..count {
        for word in core::mem::take(&mut latest) {
            after_one(channel, &word, &mut |received| {
                if !seen.insert(received.to_bitvec()) {
                    return ControlFlow::Continue(());
                }
                latest.push(received.to_bitvec());
                visit(received)
            })?;
        }
    }
    ControlFlow::Continue(())
}

/// The changes of length that up to `count` bursts of these shapes can make.
pub(crate) fn changes(shapes: &[Shape], count: usize) -> BTreeSet<isize> {
    (0..count).fold(BTreeSet::from([0]), |known, _| {
        let steps = shapes.iter().map(|shape| shape.change()).chain([0]);
        steps.flat_map(|step| known.iter().map(move |change| change + step)).collect()
    })
}

/// The fewest shapes, up to `count`, that turn `sent` into `received` if each may write what it likes,
/// and where each begins in `sent`. The last ones may hang over the end.
///
/// A burst is never better placed than at the first difference, so for each change of length so far
/// only the way that has come furthest is kept.
fn align(
    shapes: &[Shape],
    count: usize,
    sent: &Bits,
    received: &Bits,
) -> Option<Vec<(usize, Shape)>> {
    let (goal, symbol) = (length_change(sent.len(), received.len()), super::common_symbol(shapes));
    let slip = shapes.iter().map(|shape| shape.change().unsigned_abs()).max()?;
    let slide = |at: usize, change: isize| {
        let rest =
            sent.get(at..).zip(at.checked_add_signed(change).and_then(|at| received.get(at..)));
        match rest.map_or(0, |(sent, received)| kernels::common_prefix(sent, received)) {
            alike if at + alike >= sent.len() => at + alike,
            alike => at + alike / symbol * symbol,
        }
    };
    let mut ways = BTreeMap::from([(0_isize, (slide(0, 0), Vec::new()))]);
    for left in (0..count).rev() {
        let mut next = BTreeMap::<isize, (usize, Vec<(usize, Shape)>)>::new();
        for ((change, (at, steps)), &shape) in
            ways.iter().flat_map(|way| shapes.iter().map(move |shape| (way, shape)))
        {
            let change = change + shape.change();
            if change.abs_diff(goal) <= left * slip {
                let reached = slide(at + shape.removed(), change);
                if next.get(&change).is_none_or(|known| known.0 < reached) {
                    next.insert(change, (reached, [&steps[..], &[(*at, shape)]].concat()));
                }
            }
        }
        if next.get(&goal).is_some_and(|way| way.0 >= sent.len()) {
            return next.remove(&goal).map(|way| way.1);
        }
        ways = next;
    }
    None
}

/// The channel's own bursts for an alignment, from the last to the first, if it has them.
fn realise<C: BurstChannel + ?Sized>(
    channel: &C,
    steps: &[(usize, Shape)],
    sent: &Bits,
    received: &Bits,
) -> Option<Vec<Burst>> {
    let (mut word, mut bursts) = (sent.to_bitvec(), Vec::new());
    let (mut end, mut change) = (sent.len(), length_change(sent.len(), received.len()));
    for &(at, shape) in steps.iter().rev() {
        let (removed, inserted) = (shape.removed(), shape.inserted());
        (end, change) = (at.min(end.checked_sub(removed)?), change - shape.change());
        let value = read_wide(
            received.get(end.checked_add_signed(change)?..)?.get(..inserted)?,
            0..inserted,
        );
        let next = Burst { start: end, removed, inserted, value }.apply(&word).ok()?;
        if !kernels::equal(&word, &next) {
            bursts.push(channel.explain(&word, &next)?);
        }
        word = next;
    }
    kernels::equal(&word, received).then_some(bursts)
}

/// Up to `count` bursts that turn `sent` into a different word `received`.
pub(super) fn explain<C: BurstChannel + ?Sized>(
    channel: &C,
    count: usize,
    sent: &Bits,
    received: &Bits,
) -> Option<Vec<Burst>> {
    let one = channel.explain(sent, received).map(|burst| vec![burst]);
    if one.is_some() || count <= 1 || kernels::equal(sent, received) {
        return one;
    }
    let steps = align(&channel.shapes(), count, sent, received)?;
    let mut found = realise(channel, &steps, sent, received);
    // A choosy channel may have other bursts than those, and so may a word that they do not fit into.
    if found.is_none() {
        let _ = after_one(channel, sent, &mut |between| {
            let later = explain(channel, count - 1, between, received);
            found = later
                .and_then(|later| Some([&[channel.explain(sent, between)?], &later[..]].concat()));
            if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
    }
    found
}
