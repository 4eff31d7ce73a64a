//! Drawing lines on two axes, with a legend at the right. All sizes are in pixels.

use super::lines::{HorizontalAxis, Line, Point, Tick, VerticalAxis};
use burst_codes::BuildError;
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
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

/// The colours for a few lines, which need not take two shades of one hue.
const FEW_COLOURS: [RGBColor; 4] = [COLOURS[0], COLOURS[2], COLOURS[5], COLOURS[6]];

const TITLE_FONT: (&str, i32) = ("sans-serif", 22);
const FONT: (&str, i32) = ("sans-serif", 16);

/// About how wide a letter of [`FONT`] is. The text is not measured, since no font is loaded.
const LETTER_WIDTH: i32 = 8;

const PLOT_WIDTH: i32 = 670;
const LEAST_HEIGHT: i32 = 520;
const MARKER_RADIUS: i32 = 3;

/// Each row of the legend has a sample of a line or of a marker, and then its text.
const FIRST_ROW_Y: i32 = 60;
const ROW_HEIGHT: i32 = 22;
const SAMPLE_WIDTH: i32 = 24;
const TEXT_X: i32 = 32;

/// The legend's room for all but its lines' names: the margins, the bound and the markers.
const LEGEND_SPARE_WIDTH: i32 = 44;
const LEGEND_SPARE_HEIGHT: i32 = 130;

/// The legend has room for at least this many letters, which the markers' meanings need.
const LEGEND_LETTERS: usize = 24;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Drawn = Result<(), Box<dyn Error>>;

pub(super) struct Figure {
    pub(super) title: String,
    pub(super) horizontal: HorizontalAxis,
    pub(super) vertical: VerticalAxis,
    pub(super) lines: Vec<Line>,
    /// A line in dashed black.
    pub(super) bound: Option<Line>,
    /// What a filled marker means, and what a hollow one does, if that needs saying.
    pub(super) markers: &'static [&'static str],
    /// Whether a line goes through its hollow markers too.
    pub(super) joins_hollow: bool,
}

/// How a line is drawn.
#[derive(Clone, Copy)]
struct Pen {
    colour: RGBColor,
    is_dashed: bool,
}

impl Pen {
    fn stroke(self) -> ShapeStyle {
        self.colour.stroke_width(2)
    }
}

impl Figure {
    pub(super) fn to_svg(&self) -> Result<String, BuildError> {
        let mut svg = String::new();
        self.draw(&mut svg)
            .map_err(|error| BuildError::Invalid(format!("the plot failed: {error}")))?;
        Ok(svg)
    }

    fn draw(&self, svg: &mut String) -> Drawn {
        let root = SVGBackend::with_string(svg, self.size()).into_drawing_area();
        root.fill(&WHITE)?;
        let (plot, legend) = root.split_horizontally(PLOT_WIDTH);
        let mut chart = ChartBuilder::on(&plot)
            .caption(&self.title, TITLE_FONT)
            .margin(16)
            .x_label_area_size(48)
            .y_label_area_size(56)
            .build_cartesian_2d(self.horizontal.range.clone(), self.vertical.range.clone())?;
        self.draw_axes(&mut chart, &root)?;

        let mut row_y = FIRST_ROW_Y;
        for (line, pen) in self.lines_with_pens() {
            self.draw_line(&mut chart, line, pen)?;
            draw_sample(&legend, pen, row_y)?;
            self.draw_points(&mut chart, line, pen)?;
            draw_legend_text(&legend, &line.name, row_y)?;
            row_y += ROW_HEIGHT;
        }
        // A gap parts the markers from the lines.
        row_y += 14;
        let styles = [BLACK.filled(), BLACK.stroke_width(1)];
        for (style, meaning) in styles.into_iter().zip(self.markers) {
            legend.draw(&Circle::new((SAMPLE_WIDTH / 2, row_y), MARKER_RADIUS, style))?;
            draw_legend_text(&legend, meaning, row_y)?;
            row_y += ROW_HEIGHT;
        }
        Ok(root.present()?)
    }

    /// The width and the height, which grow with the legend.
    fn size(&self) -> (u32, u32) {
        let names = self.lines.iter().map(|line| line.name.chars().count());
        let letters = names.fold(LEGEND_LETTERS, usize::max) as i32;
        let width = PLOT_WIDTH + LEGEND_SPARE_WIDTH + LETTER_WIDTH * letters;
        let legend_height = LEGEND_SPARE_HEIGHT + ROW_HEIGHT * self.lines.len() as i32;
        (width as u32, legend_height.max(LEAST_HEIGHT) as u32)
    }

    fn lines_with_pens(&self) -> Vec<(&Line, Pen)> {
        let colours: &[RGBColor] =
            if self.lines.len() <= FEW_COLOURS.len() { &FEW_COLOURS } else { &COLOURS };
        let mut lines = Vec::new();
        for (index, line) in self.lines.iter().enumerate() {
            let colour = colours[index % colours.len()];
            lines.push((line, Pen { colour, is_dashed: index >= colours.len() }));
        }
        if let Some(bound) = &self.bound {
            lines.push((bound, Pen { colour: BLACK, is_dashed: true }));
        }
        lines
    }

    fn draw_axes(&self, chart: &mut Chart, root: &Area) -> Drawn {
        let grid_colour = BLACK.mix(0.1);
        chart
            .configure_mesh()
            .x_labels(0)
            .max_light_lines(0)
            .bold_line_style(grid_colour)
            .y_label_formatter(&self.vertical.label)
            .label_style(FONT)
            .x_desc(self.horizontal.name)
            .y_desc(self.vertical.name)
            .draw()?;
        // The library would put horizontal ticks at round logarithms, so they are drawn here.
        let bottom = self.vertical.range.start;
        let top = self.vertical.range.end;
        for Tick { x, label } in &self.horizontal.ticks {
            chart.draw_series([PathElement::new([(*x, bottom), (*x, top)], grid_colour)])?;
            let (foot_x, foot_y) = chart.backend_coord(&(*x, bottom));
            let half_width = LETTER_WIDTH * label.len() as i32 / 2;
            root.draw(&Text::new(label.as_str(), (foot_x - half_width, foot_y + 8), FONT))?;
        }
        Ok(())
    }

    fn draw_line(&self, chart: &mut Chart, line: &Line, pen: Pen) -> Drawn {
        let joined = line.points.iter().filter(|point| point.is_filled || self.joins_hollow);
        let path = path_below(joined, self.vertical.range.end);
        if pen.is_dashed {
            chart.draw_series(DashedLineSeries::new(path, 6, 4, pen.stroke()))?;
        } else {
            chart.draw_series(LineSeries::new(path, pen.stroke()))?;
        }
        Ok(())
    }

    /// Draws the markers and the error bars of `line`.
    fn draw_points(&self, chart: &mut Chart, line: &Line, pen: Pen) -> Drawn {
        for point in line.points.iter().filter(|point| point.y <= self.vertical.range.end) {
            let style =
                if point.is_filled { pen.colour.filled() } else { pen.colour.stroke_width(1) };
            chart.draw_series([Circle::new((point.x, point.y), MARKER_RADIUS, style)])?;
        }
        for point in &line.points {
            if let Some(bar) = &point.bar {
                let ends = [(point.x, bar.start), (point.x, bar.end)];
                chart.draw_series([PathElement::new(ends, pen.stroke())])?;
            }
        }
        Ok(())
    }
}

/// Draws a short piece of line in the legend.
fn draw_sample(legend: &Area, pen: Pen, row_y: i32) -> Drawn {
    let pieces: &[(i32, i32)] =
        if pen.is_dashed { &[(0, 9), (15, SAMPLE_WIDTH)] } else { &[(0, SAMPLE_WIDTH)] };
    for &(left, right) in pieces {
        legend.draw(&PathElement::new([(left, row_y), (right, row_y)], pen.stroke()))?;
    }
    Ok(())
}

fn draw_legend_text(legend: &Area, text: &str, row_y: i32) -> Drawn {
    // Text is placed by its top, so it is raised to stand level with its sample.
    Ok(legend.draw(&Text::new(text, (TEXT_X, row_y - 6), FONT))?)
}

/// The path through `points`, up to where it first leaves the figure through the `top`.
fn path_below<'a>(points: impl Iterator<Item = &'a Point>, top: f64) -> Vec<(f64, f64)> {
    let mut path = Vec::new();
    for next in points {
        if next.y <= top {
            path.push((next.x, next.y));
            continue;
        }
        if let Some(&(x, y)) = path.last() {
            let crossing = x + (next.x - x) * (top - y) / (next.y - y);
            path.push((crossing, top));
        }
        break;
    }
    path
}
