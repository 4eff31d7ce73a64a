//! A sweep as a picture.

use super::figure::{Axis, Figure, Point, ends, lines};
use crate::sweep::{Sweep, SweepPoint};
use burst_codes::BuildError;

/// A point without a failure stands at the top of its interval.
fn point(found: &SweepPoint) -> Point {
    let (failed, x) = (found.simulation().failed(), found.rate().log10());
    let (low, high) = failed.interval().into_inner();
    match failed.count() {
        0 => Point { x, y: high.log10(), is_filled: false, bar: None },
        _ => Point {
            x,
            y: failed.rate().log10(),
            is_filled: true,
            bar: Some(low.log10()..high.log10()),
        },
    }
}

impl Sweep {
    /// An SVG plot of each code's failure rate against the channel's error rate, both on a log scale,
    /// with the 95% intervals.
    pub fn to_svg(&self) -> Result<String, BuildError> {
        let lines = lines(
            self.points()
                .iter()
                .filter(|found| found.rate() > 0.0)
                .map(|found| (found.name(), point(found))),
        );
        if lines.is_empty() {
            return Err(BuildError::Invalid(
                "no error rate is above 0, so there is nothing to plot".into(),
            ));
        }
        let points = || lines.iter().flat_map(|(_, points)| points);
        let (left, right) = ends(points().map(|point| point.x));
        let (bottom, _) =
            ends(points().map(|point| point.bar.as_ref().map_or(point.y, |bar| bar.start)));
        let digits: &[f64] = if right - left <= 3.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let ticks = (left.floor() as i32..=0).flat_map(|power| {
            digits
                .iter()
                .map(move |digit| (digit.log10() + f64::from(power), format!("{digit}e{power}")))
        });
        let across = left - 0.15..right + 0.15;
        Figure {
            title: "Words that do not come back".into(),
            ticks: ticks.filter(|tick| across.contains(&tick.0)).collect(),
            across: Axis { name: "error rate for each symbol", range: across },
            up: Axis { name: "failure rate", range: bottom.floor().min(-1.0)..0.1 },
            height: |power| {
                if (power - power.round()).abs() < 1e-9 {
                    format!("1e{}", power.round() as i32)
                } else {
                    String::new()
                }
            },
            lines,
            bound: None,
            markers: ["rate, with 95% interval", "no failure: an upper limit"],
            joins_hollow: false,
        }
        .to_svg()
    }
}
