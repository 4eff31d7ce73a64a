//! A comparison as a picture.

use super::figure::{Axis, Figure, Point, ends, in_order, lines};
use crate::bounds::min_redundancy;
use crate::compare::{Comparison, Row};
use crate::count::Method;
use burst_codes::BuildError;

fn point(row: &Row, bits: f64, is_exact: bool) -> Point {
    Point { x: (row.length() as f64).log2(), y: bits, is_filled: is_exact, bar: None }
}

impl Comparison {
    /// An SVG plot of each code's true redundancy against n, with a lower bound that holds for all of
    /// them. Codes whose redundancy grows in proportion to n leave through the top.
    pub fn to_svg(&self) -> Result<String, BuildError> {
        let lines = lines(self.rows().iter().filter_map(|row| {
            row.redundancy()
                .map(|(bits, method)| (row.name(), point(row, bits, method == Method::Exact)))
        }));
        if lines.is_empty() {
            return Err(BuildError::Invalid(
                "no code was measured, so there is nothing to plot".into(),
            ));
        }
        let (left, right) = ends(lines.iter().flat_map(|(_, points)| points).map(|point| point.x));
        let mut peaks: Vec<f64> = lines
            .iter()
            .map(|(_, points)| points.iter().map(|point| point.y).fold(1.0, f64::max))
            .collect();
        peaks.sort_by(f64::total_cmp);
        let typical = peaks[(peaks.len() - 1) / 2];
        let top =
            1.08 * peaks.iter().copied().filter(|&peak| peak <= 4.0 * typical).fold(0.0, f64::max);
        let step = ((right - left) / 8.0).ceil().max(1.0);
        let ticks: Vec<f64> = std::iter::successors(Some(left.ceil()), |tick| Some(tick + step))
            .take_while(|&tick| tick <= right)
            .collect();
        let label = |tick: f64| {
            (
                tick,
                if tick > 16.0 && tick.fract() == 0.0 {
                    format!("2^{tick}")
                } else {
                    format!("{:.0}", tick.exp2())
                },
            )
        };
        let bound = in_order(
            self.rows()
                .iter()
                .filter_map(|row| Some(point(row, self.common_bound(row.length())?, true))),
        );
        let is_theorem = self.rows().iter().all(|row| {
            self.common_bound(row.length()) == min_redundancy(row.length(), self.burst).ok()
        });
        Figure {
            title: format!("Redundancy of the best coset, b = {}", self.burst),
            across: Axis { name: "length n in bits", range: left - 0.3..right + 0.3 },
            ticks: if ticks.is_empty() { vec![left] } else { ticks }
                .into_iter()
                .map(label)
                .collect(),
            up: Axis { name: "bits", range: 0.0..top },
            height: |bits| format!("{bits:.0}"),
            lines,
            bound: Some((
                if is_theorem { "lower bound (Theorem 4)" } else { "lower bound" },
                bound,
            )),
            markers: &["counted", "guarantee or estimate"],
            joins_hollow: true,
        }
        .to_svg()
    }

    /// The weakest bound of the codes that were measured at `length`.
    fn common_bound(&self, length: usize) -> Option<f64> {
        let measured =
            self.rows().iter().filter(|row| row.length() == length && row.redundancy().is_some());
        measured.map(Row::lower_bound).reduce(|one, other| Some(one?.min(other?)))?
    }
}
