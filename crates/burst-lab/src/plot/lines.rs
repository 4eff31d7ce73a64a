//! What a figure shows: points, the lines that they make, and the axes.

use std::collections::BTreeSet;
use std::ops::Range;

/// The room at each side of a log scale, so that the first and last markers stand off the frame.
pub(super) const SIDE_MARGIN: f64 = 0.15;

/// A point, in the units of the axes. On a log scale those are logarithms.
#[derive(Clone)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) is_filled: bool,
    /// The ends of its error bar.
    pub(super) bar: Option<Range<f64>>,
}

pub(super) struct Line {
    pub(super) name: String,
    /// From left to right, with one point for each x.
    pub(super) points: Vec<Point>,
}

impl Line {
    pub(super) fn new(name: impl Into<String>, mut points: Vec<Point>) -> Self {
        points.sort_by(|one, other| one.x.total_cmp(&other.x));
        points.dedup_by(|one, other| one.x == other.x);
        Self { name: name.into(), points }
    }

    /// A line for each name, in the order in which the names first come.
    pub(super) fn by_name(points: impl IntoIterator<Item = (String, Point)>) -> Vec<Self> {
        let mut groups: Vec<(String, Vec<Point>)> = Vec::new();
        for (name, point) in points {
            match groups.iter_mut().find(|(known, _)| *known == name) {
                Some((_, points)) => points.push(point),
                None => groups.push((name, vec![point])),
            }
        }
        groups.into_iter().map(|(name, points)| Self::new(name, points)).collect()
    }
}

/// The points of all `lines`.
pub(super) fn points_of(lines: &[Line]) -> impl Iterator<Item = &Point> {
    lines.iter().flat_map(|line| &line.points)
}

/// From the least to the greatest of `values`.
pub(super) fn span_of(values: impl Iterator<Item = f64>) -> Range<f64> {
    let mut span = f64::MAX..f64::MIN;
    for value in values {
        span = span.start.min(value)..span.end.max(value);
    }
    span
}

pub(super) struct Tick {
    pub(super) x: f64,
    pub(super) label: String,
}

pub(super) struct HorizontalAxis {
    pub(super) name: &'static str,
    pub(super) range: Range<f64>,
    pub(super) ticks: Vec<Tick>,
}

impl HorizontalAxis {
    /// The axis for these numbers of reads, whose points stand at their base-2 logarithms.
    pub(super) fn of_reads(counts: impl Iterator<Item = usize>) -> Self {
        let counts: BTreeSet<usize> = counts.collect();
        let tick = |count: usize| Tick { x: (count as f64).log2(), label: count.to_string() };
        let ticks: Vec<Tick> = counts.into_iter().map(tick).collect();
        let span = span_of(ticks.iter().map(|tick| tick.x));
        let range = span.start - SIDE_MARGIN..span.end + SIDE_MARGIN;
        Self { name: "reads of each word", range, ticks }
    }
}

/// The plotting library chooses this axis's ticks.
pub(super) struct VerticalAxis {
    pub(super) name: &'static str,
    pub(super) range: Range<f64>,
    /// The label of a tick, which may be empty.
    pub(super) label: fn(&f64) -> String,
}
