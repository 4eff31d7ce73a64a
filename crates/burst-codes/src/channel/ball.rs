//! Listing a word's error ball from a channel's bursts.
//!
//! A channel may state another ball than its bursts make, so a channel that is built on it must
//! ask it about each word.

use super::{Burst, BurstChannel};
use crate::word::{Bits, Word};
use alloc::collections::BTreeSet;
use alloc::vec;
use core::ops::ControlFlow;

/// Whether the bursts of `channel` turn `sent` into `received`, whatever ball it states.
#[inline]
pub(crate) fn is_made_by_bursts<C: BurstChannel + ?Sized>(
    channel: &C,
    sent: &Bits,
    received: &Bits,
) -> bool {
    match channel.most_bursts() {
        1 => channel.explain(sent, received).is_some(),
        _ => channel.explain_all(sent, received).is_some(),
    }
}

/// Visits each word that the bursts of `channel` make of `sent`, once, whatever ball it states.
pub(crate) fn after_bursts<C: BurstChannel + ?Sized>(
    channel: &C,
    sent: &Bits,
    visit: &mut dyn FnMut(&Bits) -> ControlFlow<()>,
) -> ControlFlow<()> {
    match channel.most_bursts() {
        1 => after_one(channel, sent, visit),
        count => after_up_to(channel, count, sent, visit),
    }
}

/// Visits each word of the ball of `whole` that the bursts of `part` make of `sent`, once.
pub(crate) fn within(
    whole: &dyn BurstChannel,
    part: &dyn BurstChannel,
    sent: &Bits,
    visit: &mut dyn FnMut(&Bits) -> ControlFlow<()>,
) -> ControlFlow<()> {
    after_bursts(part, sent, &mut only(|received| whole.contains(sent, received), visit))
}

/// A visitor that passes on to `visit` only the words that are wanted.
pub(super) fn only(
    is_wanted: impl Fn(&Bits) -> bool,
    visit: &mut dyn FnMut(&Bits) -> ControlFlow<()>,
) -> impl FnMut(&Bits) -> ControlFlow<()> {
    move |word| if is_wanted(word) { visit(word) } else { ControlFlow::Continue(()) }
}

/// Visits each word that one burst makes of `sent`, once.
pub(super) fn after_one<C: BurstChannel + ?Sized>(
    channel: &C,
    sent: &Bits,
    visit: &mut dyn FnMut(&Bits) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let mut received = Word::new();
    let mut flow = ControlFlow::Continue(());
    for shape in channel.shapes() {
        // The smallest burst that gives a word stands for that word, and takes far less room.
        let mut seen = BTreeSet::new();
        for start in shape.starts(sent.len()) {
            channel.bursts_at(sent, shape.change(), start, &mut |burst| {
                if flow.is_break() || burst.apply_into(sent, &mut received).is_err() {
                    return;
                }
                let Some(smallest) = Burst::between(sent, &received) else { return };
                if seen.insert(smallest) {
                    flow = visit(&received);
                }
            });
            flow?;
        }
    }
    flow
}

/// Visits each other word that up to `count` bursts make of `sent`, once.
fn after_up_to<C: BurstChannel + ?Sized>(
    channel: &C,
    count: usize,
    sent: &Bits,
    visit: &mut dyn FnMut(&Bits) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let mut seen = BTreeSet::from([sent.to_bitvec()]);
    // The words that the last round found first. Only these can give new ones.
    let mut latest = vec![sent.to_bitvec()];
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
