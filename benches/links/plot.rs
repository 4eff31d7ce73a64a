//! The survived rates as a picture.

use crate::{Link, OVERHEADS, SCHEMES};
use plotters::prelude::*;
use std::error::Error;
use std::path::Path;

const COLOURS: [RGBColor; 3] =
    [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(128, 128, 128)];
const FONT: (&str, u32) = ("sans-serif", 16);

/// A panel for each link, from its bytes between errors by overhead and scheme.
pub fn draw(path: &Path, results: &[(Link, Vec<[f64; 3]>)]) -> Result<(), Box<dyn Error>> {
    let root = SVGBackend::new(path, (1080, 440)).into_drawing_area();
    root.fill(&WHITE)?;
    let (panels, legend) = root.split_vertically(400);
    for (panel, (link, rows)) in panels.split_evenly((1, results.len())).iter().zip(results) {
        let mut chart = ChartBuilder::on(panel)
            .caption(link.name, (FONT.0, 19))
            .margin(12)
            .x_label_area_size(44)
            .y_label_area_size(72)
            .build_cartesian_2d(1.0..11.0, (0.005..5000.0).log_scale())?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .x_labels(6)
            .x_label_formatter(&|percent| format!("{percent:.0}%"))
            .y_label_formatter(&|rate| format!("{}", (rate * 100.0_f64).round() / 100.0))
            .label_style(FONT)
            .x_desc("overhead")
            .y_desc("errors survived in a million bytes")
            .draw()?;
        for (scheme, colour) in COLOURS.into_iter().enumerate() {
            let points = OVERHEADS
                .iter()
                .zip(rows)
                .map(|(overhead, row)| (100.0 * overhead, 1e6 / row[scheme]));
            chart.draw_series(
                LineSeries::new(points, colour.filled().stroke_width(2)).point_size(3),
            )?;
        }
    }
    for ((name, colour), x) in SCHEMES.into_iter().zip(COLOURS).zip([220, 400, 760]) {
        legend.draw(&PathElement::new([(x, 16), (x + 24, 16)], colour.stroke_width(2)))?;
        legend.draw(&Text::new(name, (x + 32, 10), FONT))?;
    }
    Ok(root.present()?)
}
