//! A comparison as a picture.

use super::figure::Figure;
use super::lines::{HorizontalAxis, Line, Point, Tick, VerticalAxis, points_of, span_of};
use crate::bounds::min_redundancy;
use crate::compare::{Comparison, Row};
use crate::count::Method;
use crate::numbering::smallest_unit;
use burst_codes::{AlphabetSize, BuildError};
use std::ops::Range;

/// A line that rises to more than this many times the median line's peak leaves through the top.
/// Showing all of it would press the other lines flat.
const MOST_PEAK_RATIO: f64 = 4.0;

/// The top of the figure is this many times the highest peak that is shown.
const HEADROOM: f64 = 1.08;

/// The room at each side, in doublings of the length.
const SIDE_MARGIN: f64 = 0.3;

/// The most gaps between the ticks of the length, so that their labels do not touch.
const MOST_TICK_GAPS: f64 = 8.0;

/// Lengths above 2 to this power are too long to write out.
const LAST_WRITTEN_POWER: f64 = 16.0;

impl Comparison {
    /// An SVG plot of each code's true redundancy against n, with a lower bound that holds for all
    /// of them. Codes whose redundancy grows in proportion to n leave through the top.
    pub fn to_svg(&self) -> Result<String, BuildError> {
        let lines = Line::by_name(self.rows().iter().filter_map(|row| {
            let (bits, method) = row.redundancy()?;
            let is_filled = method == Method::Exact;
            Some((row.name().into(), Point { is_filled, ..self.point(row, bits) }))
        }));
        if lines.is_empty() {
            let cause = "no code was measured, so there is nothing to plot";
            return Err(BuildError::Invalid(cause.into()));
        }
        let figure = Figure {
            title: format!(
                "Redundancy of the best coset, b = {}",
                self.unit().symbols_in(self.burst)
            ),
            horizontal: length_axis(span_of(points_of(&lines).map(|point| point.x)), self.unit()),
            vertical: VerticalAxis {
                name: "bits",
                range: 0.0..top_for(&lines),
                label: |bits| format!("{bits:.0}"),
            },
            lines,
            bound: Some(self.bound_line()),
            markers: &["counted", "guarantee or estimate"],
            joins_hollow: true,
        };
        figure.to_svg()
    }

    fn bound_line(&self) -> Line {
        let mut points = Vec::new();
        let mut is_theorem = true;
        for row in self.rows() {
            let bound = self.common_bound(row.length());
            is_theorem &= bound == min_redundancy(row.length(), self.burst).ok();
            points.extend(bound.map(|bits| self.point(row, bits)));
        }
        let name = if is_theorem { "lower bound (Theorem 4)" } else { "lower bound" };
        Line::new(name, points)
    }

    /// The weakest bound of the codes that were measured at `length`, if each of them has one.
    fn common_bound(&self, length: usize) -> Option<f64> {
        let measured =
            self.rows().iter().filter(|row| row.length() == length && row.redundancy().is_some());
        let bounds: Vec<f64> = measured.map(Row::lower_bound).collect::<Option<_>>()?;
        bounds.into_iter().reduce(f64::min)
    }

    /// What the figure counts n and b in.
    fn unit(&self) -> AlphabetSize {
        smallest_unit(self.alphabet_size)
    }

    fn point(&self, row: &Row, bits: f64) -> Point {
        let length = self.unit().symbols_in(row.length());
        Point { x: (length as f64).log2(), y: bits, is_filled: true, bar: None }
    }
}

/// The height of the figure in bits. There is at least one line.
fn top_for(lines: &[Line]) -> f64 {
    let peak_of = |line: &Line| line.points.iter().map(|point| point.y).fold(1.0, f64::max);
    let mut peaks: Vec<f64> = lines.iter().map(peak_of).collect();
    peaks.sort_by(f64::total_cmp);
    let median = peaks[(peaks.len() - 1) / 2];
    let shown = peaks.into_iter().filter(|&peak| peak <= MOST_PEAK_RATIO * median);
    HEADROOM * shown.fold(0.0, f64::max)
}

/// The axis for the lengths whose base-2 logarithms have this `span`. Its ticks are at powers of
/// two, or else at the least length.
fn length_axis(span: Range<f64>, unit: AlphabetSize) -> HorizontalAxis {
    let step = ((span.end - span.start) / MOST_TICK_GAPS).ceil().max(1.0);
    let mut ticks = Vec::new();
    let mut power = span.start.ceil();
    while power <= span.end {
        ticks.push(length_tick(power));
        power += step;
    }
    if ticks.is_empty() {
        ticks.push(length_tick(span.start));
    }
    let range = span.start - SIDE_MARGIN..span.end + SIDE_MARGIN;
    let name = if unit == AlphabetSize::BITS { "length n in bits" } else { "length n in symbols" };
    HorizontalAxis { name, range, ticks }
}

fn length_tick(power: f64) -> Tick {
    let label = if power > LAST_WRITTEN_POWER && power.fract() == 0.0 {
        format!("2^{power}")
    } else {
        format!("{:.0}", power.exp2())
    };
    Tick { x: power, label }
}
