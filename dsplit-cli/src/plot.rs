//! `dsplit plot`.

use crate::input::{self, Failure, load};
use crate::spectrum::Spectrum;
use crate::stabilised::Stabilised;
use dsplit_core::analysis::{Axis, Stability, analyse};
use plotters::prelude::*;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// Coefficient files, names of built-in schemes, or stabilised methods such as Rkl2:9
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The picture to write
    #[arg(short, long, value_name = "OUT.svg", value_parser = svg_path)]
    output: PathBuf,
    /// Divide each region by its scheme's evaluations, to compare at equal cost
    #[arg(long)]
    per_evaluation: bool,
    /// Draw these eigenvalues in each region, times the longest step that is stable for them
    #[arg(long, value_name = "FILE")]
    spectrum: Option<PathBuf>,
}

/// Keeps a slip of the hand from overwriting a coefficient file.
fn svg_path(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text))
        .filter(|path| path.extension().is_some_and(|e| e.eq_ignore_ascii_case("svg")))
        .ok_or("the name must end in .svg")
}

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
const SAMPLES: usize = 320;

struct Region {
    title: String,
    stability: Stability,
    scale: f64,
    /// For a long and thin one: how far it reaches from the real axis, at most.
    height: Option<f64>,
}

type Point = (f64, f64);

impl Region {
    fn load(file: &std::path::Path, per_evaluation: bool) -> Result<Self, Failure> {
        let scale = |evaluations: usize| if per_evaluation { evaluations as f64 } else { 1.0 };
        if let Some(method) = Stabilised::named(file)? {
            let (title, scale) = (method.title(), scale(method.stages));
            let height = Some((2.0 + 2.0 * method.stages as f64) / scale);
            return Ok(Self { title, stability: method.stability, scale, height });
        }
        let scheme = load(file)?;
        Ok(Self {
            title: scheme.title().chars().take(48).collect(),
            stability: analyse(&scheme.compiled.verified, &scheme.compiled.lowered).stability,
            scale: scale(scheme.compiled.lowered.repeated().evaluations()),
            height: None,
        })
    }

    /// Negative inside the region.
    fn excess(&self, (x, y): Point) -> f64 {
        (self.stability.growth(x * self.scale, y * self.scale) - 1.0).min(1e6)
    }

    /// The eigenvalues, at the longest step that is stable for them.
    fn place(&self, spectrum: &Spectrum) -> Vec<Point> {
        let step = spectrum.longest_step(&self.stability, 1e-4);
        spectrum.eigenvalues.iter().map(|z| z * step / self.scale).map(|z| (z.re, z.im)).collect()
    }

    /// Where the boundary crosses the sides of a rectangle, by marching squares.
    fn crossings(&self, (x, y): Point, [side, rise]: [f64; 2]) -> Vec<Point> {
        let corners = [(x, y), (x + side, y), (x + side, y + rise), (x, y + rise)]
            .map(|corner| (corner, self.excess(corner)));
        let cross = |k: usize| {
            let ((p, a), (q, b)) = (corners[k], corners[(k + 1) % 4]);
            ((a < 0.0) != (b < 0.0))
                .then(|| (p.0 + (q.0 - p.0) * a / (a - b), p.1 + (q.1 - p.1) * a / (a - b)))
        };
        (0..4).filter_map(cross).collect()
    }
}

pub fn draw(options: &Options) -> Result<(), Failure> {
    let (mut regions, mut failures) = (Vec::new(), Vec::new());
    for file in &options.files {
        match Region::load(file, options.per_evaluation) {
            Ok(region) => regions.push(region),
            Err(failure) => failures.push(failure),
        }
    }
    if !failures.is_empty() {
        return Err(Failure::Several(failures));
    }
    let spectrum = input::spectrum(&options.spectrum)?;
    let mut svg = String::new();
    render(&mut svg, &regions, spectrum.as_ref(), options.per_evaluation)
        .map_err(|error| Failure::plain(format!("cannot draw: {error}")))?;
    crate::output::write(&options.output, &svg)
}

fn render(
    svg: &mut String,
    regions: &[Region],
    spectrum: Option<&Spectrum>,
    per_evaluation: bool,
) -> Result<(), Box<dyn std::error::Error>> {
    let reach = |axis| {
        regions
            .iter()
            .map(|region| region.stability.limit(axis, 1e-2) / region.scale)
            .fold(0.0, f64::max)
    };
    let placed: Vec<Vec<Point>> = regions
        .iter()
        .map(|region| spectrum.map_or(Vec::new(), |spectrum| region.place(spectrum)))
        .collect();
    let widest = placed
        .iter()
        .flatten()
        .map(|&(x, y)| f64::max(-0.8 * x, 1.1 * y.abs()))
        .fold(0.0, f64::max);
    let half = f64::max(0.9 * reach(Axis::Real), 1.35 * reach(Axis::Imaginary)).max(widest);
    let (left, side) = (-1.35 * half, 2.0 * half / SAMPLES as f64);
    // Equal axes would show the region of a stabilised method as a line.
    let heights = regions.iter().filter_map(|region| region.height).reduce(f64::max);
    let others = placed
        .iter()
        .flatten()
        .map(|point| 1.1 * point.1.abs())
        .fold(1.35 * reach(Axis::Imaginary), f64::max);
    let top = heights.map_or(half, |height| half.min(height.max(others)));
    let rise = 2.0 * top / SAMPLES as f64;
    let corner = |i: usize, j: usize| (left + i as f64 * side, -top + j as f64 * rise);

    let canvas = SVGBackend::with_string(svg, (720, 740)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&canvas)
        .caption("Stability regions: |R(z)| ≤ 1", ("sans-serif", 24))
        .margin(16)
        .x_label_area_size(50)
        .y_label_area_size(60)
        .build_cartesian_2d(left..left + 2.0 * half, -top..top)?;
    let tick = |value: &f64| format!("{}", (value * 1e6).round() / 1e6 + 0.0);
    let unit = if per_evaluation { " per evaluation" } else { "" };
    chart
        .configure_mesh()
        .max_light_lines(0)
        .x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .label_style(("sans-serif", 17))
        .x_desc(format!("Re z{unit}"))
        .y_desc(format!("Im z{unit}"))
        .draw()?;
    chart.draw_series(
        [[(left, 0.0), (left + 2.0 * half, 0.0)], [(0.0, -top), (0.0, top)]]
            .map(|axis| PathElement::new(axis, BLACK)),
    )?;

    for ((region, mut points), &colour) in regions.iter().zip(placed).zip(COLOURS.iter().cycle()) {
        let (mut strips, mut boundary) = (Vec::new(), Vec::new());
        for j in 0..SAMPLES {
            let inside = |&i: &usize| {
                region.excess((corner(i, j).0 + side / 2.0, corner(i, j).1 + rise / 2.0)) < 0.0
            };
            let cells: Vec<usize> = (0..SAMPLES).filter(inside).collect();
            let strip = |run: &[usize]| {
                Rectangle::new(
                    [corner(run[0], j), corner(run[0] + run.len(), j + 1)],
                    colour.mix(0.1).filled(),
                )
            };
            strips.extend(cells.chunk_by(|a, b| a + 1 == *b).map(strip));
            boundary
                .extend((0..SAMPLES).flat_map(|i| region.crossings(corner(i, j), [side, rise])));
        }
        chart.draw_series(strips)?;
        // One dot serves all that fall on it.
        let mut taken = std::collections::HashSet::new();
        points.retain(|(x, y)| {
            taken.insert([x / side, y / rise].map(|at| (0.5 * at).round() as i64))
        });
        chart.draw_series(points.into_iter().map(|at| Circle::new(at, 2, colour.filled())))?;
        chart
            .draw_series(
                boundary.chunks(2).map(|segment| PathElement::new(segment, colour.stroke_width(2))),
            )?
            .label(&region.title)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(3)));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .label_font(("sans-serif", 17))
        .background_style(WHITE.mix(0.85))
        .border_style(BLACK)
        .draw()?;
    Ok(canvas.present()?)
}
