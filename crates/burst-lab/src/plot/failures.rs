//! A sweep as a picture.

use super::figure::Figure;
use super::lines::{
    HorizontalAxis, Line, Point, SIDE_MARGIN, Tick, VerticalAxis, points_of, span_of,
};
use crate::sweep::{Sweep, SweepPoint};
use burst_codes::BuildError;
use std::ops::Range;

/// Up to this many powers of ten, the axis has room for ticks at 2 and 5 between them.
const FINELY_MARKED_DECADES: f64 = 3.0;

/// The room above a failure rate of 1, in powers of ten.
const TOP_MARGIN: f64 = 0.1;

impl Sweep {
    /// An SVG plot of each code's failure rate against the channel's error rate, both on a log
    /// scale, with the 95% intervals. If only the number of reads varies, the plot is against that.
    pub fn to_svg(&self) -> Result<String, BuildError> {
        let all = self.points();
        let reads_vary = all.iter().any(|found| found.reads() != all[0].reads());
        let rates_vary = all.iter().any(|found| found.rate() != all[0].rate());
        let is_by_reads = reads_vary && !rates_vary;

        let mut points = Vec::new();
        // A rate of 0 has no place on a log scale.
        for found in all.iter().filter(|found| found.rate() > 0.0) {
            let mut name = found.name().to_string();
            let mut x = found.rate().log10();
            match found.reads() {
                Some(reads) if is_by_reads => x = (reads as f64).log2(),
                Some(reads) if reads_vary => name = format!("{name}, reads: {reads}"),
                _ => {}
            }
            points.push((name, point(found, x)));
        }
        let lines = Line::by_name(points);
        if lines.is_empty() {
            let cause = "no error rate is above 0, so there is nothing to plot";
            return Err(BuildError::Invalid(cause.into()));
        }

        let horizontal = if is_by_reads {
            HorizontalAxis::of_reads(all.iter().filter_map(SweepPoint::reads))
        } else {
            error_rate_axis(span_of(points_of(&lines).map(|point| point.x)))
        };
        let figure = Figure {
            title: "Words that do not come back".into(),
            horizontal,
            vertical: failure_rate_axis(&lines),
            lines,
            bound: None,
            markers: &["rate, with 95% interval", "no failure: an upper limit"],
            joins_hollow: false,
        };
        figure.to_svg()
    }
}

/// A point without a failure stands at the top of its interval.
fn point(found: &SweepPoint, x: f64) -> Point {
    let failed = found.simulation().failed();
    let (low, high) = failed.interval().into_inner();
    if failed.count() == 0 {
        return Point { x, y: high.log10(), is_filled: false, bar: None };
    }
    Point { x, y: failed.rate().log10(), is_filled: true, bar: Some(low.log10()..high.log10()) }
}

/// The axis for the error rates whose base-10 logarithms have this `span`.
fn error_rate_axis(span: Range<f64>) -> HorizontalAxis {
    let decades = span.end - span.start;
    let digits: &[f64] = if decades <= FINELY_MARKED_DECADES { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let range = span.start - SIDE_MARGIN..span.end + SIDE_MARGIN;
    let mut ticks = Vec::new();
    for power in span.start.floor() as i32..=0 {
        for digit in digits {
            let x = digit.log10() + f64::from(power);
            if range.contains(&x) {
                ticks.push(Tick { x, label: format!("{digit}e{power}") });
            }
        }
    }
    HorizontalAxis { name: "error rate for each symbol", range, ticks }
}

/// The axis goes down to a whole power of ten, and has two labels at least.
fn failure_rate_axis(lines: &[Line]) -> VerticalAxis {
    let foot = |point: &Point| point.bar.as_ref().map_or(point.y, |bar| bar.start);
    let lowest = span_of(points_of(lines).map(foot)).start;
    let bottom = lowest.floor().min(-1.0);
    VerticalAxis { name: "failure rate", range: bottom..TOP_MARGIN, label: power_of_ten }
}

/// Only whole powers get a label. The library's ticks are whole only up to rounding.
fn power_of_ten(power: &f64) -> String {
    let is_whole = (power - power.round()).abs() < 1e-9;
    if is_whole { format!("1e{}", power.round() as i32) } else { String::new() }
}
