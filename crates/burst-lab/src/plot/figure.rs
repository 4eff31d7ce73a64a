//! Lines on two axes, with a legend.

use burst_codes::BuildError;
use plotters::prelude::*;
use plotters::series::DashedLineSeries;
use std::collections::BTreeSet;
use std::error::Error;
use std::ops::Range;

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

#[derive(Clone)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) is_filled: bool,
    /// The ends of its error bar.
    pub(super) bar: Option<Range<f64>>,
}

pub(super) struct Axis<'a> {
    pub(super) name: &'a str,
    pub(super) range: Range<f64>,
}

pub(super) struct Figure<'a> {
    pub(super) title: String,
    pub(super) across: Axis<'a>,
    pub(super) ticks: Vec<(f64, String)>,
    pub(super) up: Axis<'a>,
    /// The label of a height, which may be empty.
    pub(super) height: fn(&f64) -> String,
    pub(super) lines: Vec<(&'a str, Vec<Point>)>,
    /// A line in dashed black.
    pub(super) bound: Option<(&'a str, Vec<Point>)>,
    /// What a filled marker means, and what a hollow one does, if that needs saying.
    pub(super) markers: &'a [&'a str],
    /// Whether a line goes through its hollow markers too.
    pub(super) joins_hollow: bool,
}

impl Figure<'_> {
    pub(super) fn to_svg(&self) -> Result<String, BuildError> {
        let mut svg = String::new();
        self.draw(&mut svg)
            .map_err(|error| BuildError::Invalid(format!("the plot failed: {error}")))?;
        Ok(svg)
    }

    fn draw(&self, svg: &mut String) -> Result<(), Box<dyn Error>> {
        let (bottom, top) = (self.up.range.start, self.up.range.end);
        let height = 520.max(130 + 22 * self.lines.len() as u32);
        let longest_name =
            self.lines.iter().map(|(name, _)| name.chars().count() as u32).fold(24, u32::max);
        let root = SVGBackend::with_string(svg, (PLOT_WIDTH + 44 + 8 * longest_name, height))
            .into_drawing_area();
        root.fill(&WHITE)?;
        let (plot, legend) = root.split_horizontally(PLOT_WIDTH);
        let mut chart = ChartBuilder::on(&plot)
            .caption(&self.title, (FONT, 22))
            .margin(16)
            .x_label_area_size(48)
            .y_label_area_size(56)
            .build_cartesian_2d(self.across.range.clone(), bottom..top)?;
        chart
            .configure_mesh()
            .x_labels(0)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .y_label_formatter(&self.height)
            .label_style((FONT, 16))
            .x_desc(self.across.name)
            .y_desc(self.up.name)
            .draw()?;
        for &(tick, ref text) in &self.ticks {
            chart.draw_series([PathElement::new([(tick, bottom), (tick, top)], BLACK.mix(0.1))])?;
            let (x, y) = chart.backend_coord(&(tick, bottom));
            root.draw(&Text::new(text.clone(), (x - 4 * text.len() as i32, y + 8), (FONT, 16)))?;
        }

        // Few lines need not take two shades of one colour.
        let stride =
            if self.lines.len() <= 4 { [0, 2, 5, 6].as_slice() } else { &[0, 1, 2, 3, 4, 5, 6, 7] };
        let styled = self.lines.iter().enumerate().map(|(index, line)| {
            (line, COLOURS[stride[index % stride.len()]], index >= COLOURS.len())
        });
        let mut y = 60;
        for ((name, points), colour, dashed) in
            styled.chain(self.bound.iter().map(|line| (line, BLACK, true)))
        {
            let joined: Vec<Point> = points
                .iter()
                .filter(|point| point.is_filled || self.joins_hollow)
                .cloned()
                .collect();
            let (path, stroke) = (clipped(&joined, top), colour.stroke_width(2));
            if dashed {
                chart.draw_series(DashedLineSeries::new(path, 6, 4, stroke))?;
                legend.draw(&PathElement::new([(0, y), (9, y)], stroke))?;
                legend.draw(&PathElement::new([(15, y), (24, y)], stroke))?;
            } else {
                chart.draw_series(LineSeries::new(path, stroke))?;
                legend.draw(&PathElement::new([(0, y), (24, y)], stroke))?;
            }
            let marker = |point: &Point| {
                Circle::new(
                    (point.x, point.y),
                    3,
                    if point.is_filled { colour.filled() } else { colour.stroke_width(1) },
                )
            };
            let bar = |point: &Point| {
                point
                    .bar
                    .as_ref()
                    .map(|bar| PathElement::new([(point.x, bar.start), (point.x, bar.end)], stroke))
            };
            chart.draw_series(points.iter().filter(|point| point.y <= top).map(marker))?;
            chart.draw_series(points.iter().filter_map(bar))?;
            legend.draw(&Text::new(*name, (32, y - 6), (FONT, 16)))?;
            y += 22;
        }
        for (style, meaning) in
            [BLACK.filled(), BLACK.stroke_width(1)].into_iter().zip(self.markers)
        {
            y += 22;
            legend.draw(&Circle::new((12, y - 8), 3, style))?;
            legend.draw(&Text::new(*meaning, (32, y - 14), (FONT, 16)))?;
        }
        Ok(root.present()?)
    }
}

/// The line as far as it stays below `top`.
fn clipped(points: &[Point], top: f64) -> Vec<(f64, f64)> {
    let mut path: Vec<(f64, f64)> =
        points.iter().map(|point| (point.x, point.y)).take_while(|point| point.1 <= top).collect();
    if let (Some(&(x, y)), Some(next)) = (path.last(), points.get(path.len())) {
        path.push((x + (next.x - x) * (top - y) / (next.y - y), top));
    }
    path
}

/// The points in order, with one for each x.
pub(super) fn in_order(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut points: Vec<Point> = points.collect();
    points.sort_by(|one, other| one.x.total_cmp(&other.x));
    points.dedup_by(|one, other| one.x == other.x);
    points
}

/// A line for each name that has points.
pub(super) fn lines<'a>(
    points: impl Iterator<Item = (&'a str, Point)> + Clone,
) -> Vec<(&'a str, Vec<Point>)> {
    let mut lines: Vec<(&str, Vec<Point>)> = Vec::new();
    for (name, _) in points.clone() {
        if lines.iter().all(|(known, _)| *known != name) {
            lines.push((
                name,
                in_order(points.clone().filter(|point| point.0 == name).map(|point| point.1)),
            ));
        }
    }
    lines
}

/// The least and the greatest of `values`.
pub(super) fn ends(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)))
}

/// The axis and the ticks for these numbers of reads, whose points stand at their base-2 logarithms.
pub(super) fn read_axis(
    counts: impl Iterator<Item = usize>,
) -> (Axis<'static>, Vec<(f64, String)>) {
    let counts: BTreeSet<usize> = counts.collect();
    let ticks: Vec<_> =
        counts.iter().map(|&count| ((count as f64).log2(), count.to_string())).collect();
    let (left, right) = ends(ticks.iter().map(|tick| tick.0));
    (Axis { name: "reads of each word", range: left - 0.15..right + 0.15 }, ticks)
}
