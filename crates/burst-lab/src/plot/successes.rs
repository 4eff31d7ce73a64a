//! A replay as a picture.

use super::figure::{Axis, Figure, Point, lines, read_axis};
use crate::replay::{Replay, ReplayRow};
use burst_codes::BuildError;

impl Replay {
    /// An SVG plot of the share of each code's clusters that come back right, against the number of reads.
    pub fn to_svg(&self) -> Result<String, BuildError> {
        let rows = self.rows().iter().filter(|row| row.clusters() > 0);
        let point = |row: &ReplayRow| Point {
            x: (row.reads() as f64).log2(),
            y: 100.0 * row.right() as f64 / row.clusters() as f64,
            is_filled: true,
            bar: None,
        };
        let lines = lines(rows.clone().map(|row| (row.name(), point(row))));
        if lines.is_empty() {
            return Err(BuildError::Invalid(
                "no cluster has that many reads, so there is nothing to plot".into(),
            ));
        }
        let (across, ticks) = read_axis(rows.map(ReplayRow::reads));
        Figure {
            title: "Words that come back".into(),
            across,
            ticks,
            up: Axis { name: "percent whose best guess is right", range: 0.0..102.0 },
            height: |percent| format!("{percent:.0}"),
            lines,
            bound: None,
            markers: &[],
            joins_hollow: false,
        }
        .to_svg()
    }
}
