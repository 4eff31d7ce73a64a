//! A comparison as a picture.

use crate::bounds::min_redundancy;
use crate::compare::{Comparison, Row};
use crate::count::Method;
use burst_codes::BuildError;
use plotters::prelude::*;
use plotters::series::DashedLineSeries;
use std::error::Error;

/// Colours that stay apart for most colour-blind readers. After these, lines are dashed.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(86, 180, 233),
    RGBColor(213, 94, 0),
    RGBColor(230, 159, 0),
    RGBColor(204, 121, 167),
    RGBColor(0, 158, 115),
    RGBColor(102, 51, 153),
    RGBColor(128, 128, 128),
];

const PLOT_WIDTH: u32 = 670;
const FONT: &str = "sans-serif";

/// A line's points: log n, the redundancy, and whether that is exact.
type Points = Vec<(f64, f64, bool)>;

fn points<'a>(
    rows: impl Iterator<Item = &'a Row>,
    value: impl Fn(&Row) -> Option<(f64, bool)>,
) -> Points {
    let mut points: Points = rows
        .filter_map(|row| {
            value(row).map(|(bits, exact)| ((row.length() as f64).log2(), bits, exact))
        })
        .collect();
    points.sort_by(|one, other| one.0.total_cmp(&other.0));
    points.dedup_by(|one, other| one.0 == other.0);
    points
}

impl Comparison {
    /// An SVG plot of each code's true redundancy against n, with the lower bound. Codes whose
    /// redundancy grows in proportion to n leave through the top.
    pub fn to_svg(&self) -> Result<String, BuildError> {
        let mut lines: Vec<(&str, Points)> = Vec::new();
        for name in self.rows().iter().map(Row::name) {
            let own = self.rows().iter().filter(|row| row.name() == name);
            let own = points(own, |row| {
                row.redundancy().map(|(bits, method)| (bits, method == Method::Exact))
            });
            if !own.is_empty() && lines.iter().all(|(known, _)| *known != name) {
                lines.push((name, own));
            }
        }
        if lines.is_empty() {
            return Err(BuildError::Invalid(
                "no code was measured, so there is nothing to plot".into(),
            ));
        }
        let mut svg = String::new();
        self.draw(&lines, &mut svg)
            .map_err(|error| BuildError::Invalid(format!("the plot failed: {error}")))?;
        Ok(svg)
    }

    fn draw(&self, lines: &[(&str, Points)], svg: &mut String) -> Result<(), Box<dyn Error>> {
        let bound = points(self.rows().iter(), |row| {
            Some((min_redundancy(row.length(), self.burst).ok()?, true))
        });
        let across = || lines.iter().flat_map(|(_, points)| points).map(|point| point.0);
        let (left, right) = (across().fold(f64::MAX, f64::min), across().fold(0.0, f64::max));
        let mut peaks: Vec<f64> = lines
            .iter()
            .map(|(_, points)| points.iter().map(|point| point.1).fold(1.0, f64::max))
            .collect();
        peaks.sort_by(f64::total_cmp);
        let typical = peaks[(peaks.len() - 1) / 2];
        let top =
            1.08 * peaks.iter().copied().filter(|&peak| peak <= 4.0 * typical).fold(0.0, f64::max);

        let height = 520.max(130 + 22 * lines.len() as u32);
        let longest_name =
            lines.iter().map(|(name, _)| name.chars().count() as u32).fold(24, u32::max);
        let root = SVGBackend::with_string(svg, (PLOT_WIDTH + 44 + 7 * longest_name, height))
            .into_drawing_area();
        root.fill(&WHITE)?;
        let (plot, legend) = root.split_horizontally(PLOT_WIDTH);
        let step = ((right - left) / 8.0).ceil().max(1.0);
        let ticks: Vec<f64> = std::iter::successors(Some(left.ceil()), |tick| Some(tick + step))
            .take_while(|&tick| tick <= right)
            .collect();
        let ticks = if ticks.is_empty() { vec![left] } else { ticks };
        let mut chart = ChartBuilder::on(&plot)
            .caption(format!("Redundancy of the best coset, b = {}", self.burst), (FONT, 22))
            .margin(16)
            .x_label_area_size(48)
            .y_label_area_size(56)
            .build_cartesian_2d(left - 0.3..right + 0.3, 0.0..top)?;
        chart
            .configure_mesh()
            .x_labels(0)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .y_label_formatter(&|bits| format!("{bits:.0}"))
            .label_style((FONT, 16))
            .x_desc("length n")
            .y_desc("bits")
            .draw()?;
        for tick in ticks {
            chart.draw_series([PathElement::new([(tick, 0.0), (tick, top)], BLACK.mix(0.1))])?;
            let text = if tick > 16.0 && tick.fract() == 0.0 {
                format!("2^{tick}")
            } else {
                format!("{:.0}", tick.exp2())
            };
            let (x, y) = chart.backend_coord(&(tick, 0.0));
            root.draw(&Text::new(text.clone(), (x - 4 * text.len() as i32, y + 8), (FONT, 16)))?;
        }

        let styled = lines.iter().enumerate().map(|(index, (name, points))| {
            (*name, points, COLOURS[index % COLOURS.len()], index >= COLOURS.len())
        });
        let mut y = 60;
        for (name, points, colour, dashed) in
            styled.chain([("lower bound (Theorem 4)", &bound, BLACK, true)])
        {
            let (path, stroke) = (clipped(points, top), colour.stroke_width(2));
            if dashed {
                chart.draw_series(DashedLineSeries::new(path, 6, 4, stroke))?;
                legend.draw(&PathElement::new([(0, y), (9, y)], stroke))?;
                legend.draw(&PathElement::new([(15, y), (24, y)], stroke))?;
            } else {
                chart.draw_series(LineSeries::new(path, stroke))?;
                legend.draw(&PathElement::new([(0, y), (24, y)], stroke))?;
            }
            let marker = |&(x, bits, exact): &(f64, f64, bool)| {
                Circle::new(
                    (x, bits),
                    3,
                    if exact { colour.filled() } else { colour.stroke_width(1) },
                )
            };
            chart.draw_series(points.iter().filter(|point| point.1 <= top).map(marker))?;
            legend.draw(&Text::new(name, (32, y - 6), (FONT, 16)))?;
            y += 22;
        }
        for (style, meaning) in
            [(BLACK.filled(), "counted"), (BLACK.stroke_width(1), "guarantee or estimate")]
        {
            y += 22;
            legend.draw(&Circle::new((12, y - 8), 3, style))?;
            legend.draw(&Text::new(meaning, (32, y - 14), (FONT, 16)))?;
        }
        Ok(root.present()?)
    }
}

/// The line as far as it stays below `top`.
fn clipped(points: &Points, top: f64) -> Vec<(f64, f64)> {
    let mut path: Vec<(f64, f64)> =
        points.iter().map(|point| (point.0, point.1)).take_while(|point| point.1 <= top).collect();
    if let (Some(&(x, y)), Some(&(next_x, next_y, _))) = (path.last(), points.get(path.len())) {
        path.push((x + (next_x - x) * (top - y) / (next_y - y), top));
    }
    path
}
