//! The redundancy of the paper's code, of the best code and of the bound, as a picture.

use crate::{Cell, LONGEST};
use plotters::prelude::*;
use std::error::Error;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/best-codes.svg");

/// The picture shows this burst size, where the models differ most.
const BURST: usize = 4;

const FONT: (&str, u32) = ("sans-serif", 16);

/// A line's name, its colour, and the size that it shows of a cell.
type Line = (&'static str, RGBColor, fn(&Cell) -> Option<usize>);

const LINES: [Line; 3] = [
    ("the paper's code", RGBColor(213, 94, 0), |cell| cell.known),
    ("the best code found", RGBColor(0, 114, 178), |cell| Some(cell.words.len())),
    ("the bound", RGBColor(128, 128, 128), |cell| Some(cell.bound)),
];

/// A panel for each of the paper's models.
pub fn draw(cells: &[Cell]) -> Result<(), Box<dyn Error>> {
    let shown: Vec<&Cell> = cells.iter().filter(|cell| cell.setting.burst == BURST).collect();
    let models: Vec<&[&Cell]> = shown.chunk_by(|one, other| one.table == other.table).collect();
    let root = SVGBackend::new(PATH, (1080, 440)).into_drawing_area();
    root.fill(&WHITE)?;
    let (panels, legend) = root.split_vertically(400);
    for (panel, cells) in panels.split_evenly((1, models.len())).iter().zip(models) {
        let mut chart = ChartBuilder::on(panel)
            .caption(format!("{}, b = {BURST}", cells[0].table), (FONT.0, 19))
            .margin(12)
            .x_label_area_size(44)
            .y_label_area_size(52)
            .build_cartesian_2d((2 * BURST) as f64..LONGEST as f64, 3.0..LONGEST as f64)?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .bold_line_style(BLACK.mix(0.1))
            .x_labels(5)
            .x_label_formatter(&|length| format!("{length:.0}"))
            .y_label_formatter(&|bits| format!("{bits:.0}"))
            .label_style(FONT)
            .x_desc("length n")
            .y_desc("redundancy in bits")
            .draw()?;
        for (_, colour, size_of) in LINES {
            let point = |cell: &&Cell| {
                let length = cell.setting.length as f64;
                Some((length, length - (size_of(cell)? as f64).log2()))
            };
            let style = colour.filled().stroke_width(2);
            chart.draw_series(
                LineSeries::new(cells.iter().filter_map(point), style).point_size(3),
            )?;
        }
    }
    for ((name, colour, _), x) in LINES.into_iter().zip([250, 470, 720]) {
        legend.draw(&PathElement::new([(x, 16), (x + 24, 16)], colour.stroke_width(2)))?;
        legend.draw(&Text::new(name, (x + 32, 10), FONT))?;
    }
    Ok(root.present()?)
}
