//! Numbers, shares and ranges as they are typed.

use burst_lab::Shard;
use std::num::NonZeroU64;
use std::ops::RangeInclusive;
use std::time::Duration;

/// A whole number, which may be written as `2^20` or as `5e9`.
pub(super) fn count(text: &str) -> Result<u64, String> {
    let text = text.trim().replace('_', "");
    parse_count(&text).ok_or("expected a whole number below 2^64, such as 1024 or 2^10".into())
}

fn parse_count(text: &str) -> Option<u64> {
    if let Some(power) = text.strip_prefix("2^") {
        return 1_u64.checked_shl(power.parse().ok()?);
    }
    if let Some((digits, power)) = text.split_once('e') {
        let scale = 10_u64.checked_pow(power.parse().ok()?)?;
        return scale.checked_mul(digits.parse().ok()?);
    }
    text.parse().ok()
}

/// A [`count`] that is a size in memory.
pub(super) fn number(text: &str) -> Result<usize, String> {
    count(text)?.try_into().map_err(|_| format!("expected a number below 2^{}", usize::BITS))
}

/// So many of something in a second.
pub(super) fn rate(text: &str) -> Result<NonZeroU64, String> {
    NonZeroU64::new(count(text)?).ok_or("expected at least 1".into())
}

/// A share that is not negative, written as `5%`, `0.05` or `1/20`.
pub(super) fn share(text: &str) -> Result<f64, String> {
    let parse = |text: &str| text.trim().replace('_', "").parse::<f64>().ok();
    let value = if let Some(percent) = text.trim().strip_suffix('%') {
        parse(percent).map(|percent| percent / 100.0)
    } else if let Some((part, whole)) = text.split_once('/') {
        parse(part).zip(parse(whole)).map(|(part, whole)| part / whole)
    } else {
        let plain = parse(text);
        // A plain 5 could mean 5% or a fifth.
        if let Some(value) = plain.filter(|value| value.is_finite() && *value >= 1.0) {
            return Err(format!("a plain number must be below 1; write {value}% or 1/{value}"));
        }
        plain
    };
    value
        .filter(|value| value.is_finite() && *value >= 0.0)
        .ok_or("expected a share such as 5%, 0.05 or 1/20".into())
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.trim().trim_end_matches('s').parse().ok().filter(|&seconds| seconds > 0.0);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected seconds, such as 30 or 0.5".into())
}

/// A number, or `from..to` with both ends.
pub(super) fn range(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (from, to) = text.split_once("..").unwrap_or((text, text));
    let from = number(from)?;
    let to = number(to)?;
    if from == 0 || from > to {
        return Err("a length must be at least 1, and a range must ascend".into());
    }
    Ok(from..=to)
}

/// The lengths of one item of a list, which is a number or a range.
#[derive(Clone, Debug)]
pub struct Lengths(pub Vec<usize>);

/// A range gives every length only if it has at most this many, since each takes many rows.
const MOST_CONSECUTIVE_LENGTHS: usize = 64;

/// A range always gives both its ends. Between them it gives every length, as `8..12` does, unless
/// doubling leads from one end to the other, or the range is long. Then it gives the doublings.
pub(super) fn lengths(text: &str) -> Result<Lengths, String> {
    let (from, to) = range(text)?.into_inner();
    let doublings = std::iter::successors(Some(from), |length| length.checked_mul(2));
    let mut lengths: Vec<usize> = doublings.take_while(|&length| length <= to).collect();
    if lengths.last() == Some(&to) {
        return Ok(Lengths(lengths));
    }
    if to - from < MOST_CONSECUTIVE_LENGTHS {
        return Ok(Lengths((from..=to).collect()));
    }
    lengths.push(to);
    Ok(Lengths(lengths))
}

/// Two percentages, as `40..60`.
pub(super) fn percentages(text: &str) -> Result<RangeInclusive<usize>, String> {
    let ends = text.replace('%', "").split_once("..").map(|(from, to)| (number(from), number(to)));
    match ends {
        Some((Ok(from), Ok(to @ ..=100))) if from <= to => Ok(from..=to),
        _ => Err("expected two whole percentages that ascend, such as 40..60".into()),
    }
}

pub(super) fn shard(text: &str) -> Result<Shard, String> {
    let (index, parts) =
        text.split_once('/').ok_or("expected a part and the number of parts, such as 3/10")?;
    let index = number(index)?;
    let parts = number(parts)?;
    Shard::new(index, parts).map_err(|error| error.to_string())
}
