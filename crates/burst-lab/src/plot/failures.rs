//! A sweep as a picture.

use super::figure::{Axis, Figure, Point, ends, lines, read_axis};
use crate::sweep::{Sweep, SweepPoint};
use burst_codes::BuildError;

/// A point without a failure stands at the top of its interval.
fn point(found: &SweepPoint, x: f64) -> Point {
    let failed = found.simulation().failed();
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

fn rate_axis(powers: impl Iterator<Item = f64>) -> (Axis<'static>, Vec<(f64, String)>) {
    let (left, right) = ends(powers);
    let digits: &[f64] = if right - left <= 3.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let ticks = (left.floor() as i32..=0).flat_map(|power| {
        digits
            .iter()
            .map(move |digit| (digit.log10() + f64::from(power), format!("{digit}e{power}")))
    });
    let range = left - 0.15..right + 0.15;
    let ticks = ticks.filter(|tick| range.contains(&tick.0)).collect();
    (Axis { name: "error rate for each symbol", range }, ticks)
}

impl Sweep {
    /// An SVG plot of each code's failure rate against the channel's error rate, both on a log scale,
    /// with the 95% intervals. If only the number of reads varies, the plot is against that.
    pub fn to_svg(&self) -> Result<String, BuildError> {
        let all = self.points();
        let reads_vary = all.iter().any(|found| found.reads() != all[0].reads());
        let is_by_reads = reads_vary && all.iter().all(|found| found.rate() == all[0].rate());
        let named = |found: &SweepPoint| match found.reads().filter(|_| reads_vary) {
            Some(reads) if is_by_reads => {
                (found.name().to_string(), point(found, (reads as f64).log2()))
            }
            Some(reads) => {
                (format!("{}, reads: {reads}", found.name()), point(found, found.rate().log10()))
            }
            None => (found.name().to_string(), point(found, found.rate().log10())),
        };
        let named: Vec<(String, Point)> =
            all.iter().filter(|found| found.rate() > 0.0).map(named).collect();
        let lines = lines(named.iter().map(|(name, point)| (name.as_str(), point.clone())));
        if lines.is_empty() {
            return Err(BuildError::Invalid(
                "no error rate is above 0, so there is nothing to plot".into(),
            ));
        }
        let points = || lines.iter().flat_map(|(_, points)| points);
        let (bottom, _) =
            ends(points().map(|point| point.bar.as_ref().map_or(point.y, |bar| bar.start)));
        let (across, ticks) = match is_by_reads {
            true => read_axis(all.iter().filter_map(SweepPoint::reads)),
            false => rate_axis(points().map(|point| point.x)),
        };
        Figure {
            title: "Words that do not come back".into(),
            ticks,
            across,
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
            markers: &["rate, with 95% interval", "no failure: an upper limit"],
            joins_hollow: false,
        }
        .to_svg()
    }
}
