//! A replay as a picture.

use super::figure::Figure;
use super::lines::{HorizontalAxis, Line, Point, VerticalAxis};
use crate::replay::{Replay, ReplayRow};
use burst_codes::BuildError;

/// The axis ends a little above 100%, so that a marker there stands off the frame.
const TOP_PERCENT: f64 = 102.0;

impl Replay {
    /// An SVG plot of the share of each code's clusters that come back right, against the number of
    /// reads.
    pub fn to_svg(&self) -> Result<String, BuildError> {
        let rows: Vec<&ReplayRow> = self.rows().iter().filter(|row| row.clusters() > 0).collect();
        if rows.is_empty() {
            let cause = "no cluster has that many reads, so there is nothing to plot";
            return Err(BuildError::Invalid(cause.into()));
        }
        let figure = Figure {
            title: "Words that come back".into(),
            horizontal: HorizontalAxis::of_reads(rows.iter().map(|row| row.reads())),
            vertical: VerticalAxis {
                name: "percent whose best guess is right",
                range: 0.0..TOP_PERCENT,
                label: |percent| format!("{percent:.0}"),
            },
            lines: Line::by_name(rows.iter().map(|row| (row.name().into(), point(row)))),
            bound: None,
            markers: &[],
            joins_hollow: false,
        };
        figure.to_svg()
    }
}

fn point(row: &ReplayRow) -> Point {
    let percent = 100.0 * row.right() as f64 / row.clusters() as f64;
    Point { x: (row.reads() as f64).log2(), y: percent, is_filled: true, bar: None }
}
