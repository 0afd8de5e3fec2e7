//! Our speed over that of the solvers by hand, from states that fit the level 2 cache to those that fill memory.

use crate::simulations::{NAMES, race};
use plotters::prelude::*;
use serde_json::{Value, json};

const SMALLER: [usize; 6] = [1024, 256, 64, 8, 2, 1];
const COLOURS: [RGBColor; 5] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(90, 90, 90),
];

fn draw(
    path: &str,
    lines: &[[(f64, f64); SMALLER.len()]],
) -> Result<(), Box<dyn std::error::Error>> {
    let canvas = SVGBackend::new(path, (720, 440)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let highest = lines.as_flattened().iter().fold(0.0, |most, point| point.1.max(most));
    let mut chart = ChartBuilder::on(&canvas)
        .margin(16)
        .x_label_area_size(50)
        .y_label_area_size(60)
        .build_cartesian_2d((0.15..260.0).log_scale(), 0.0..1.1 * highest)?;
    let font = ("sans-serif", 17);
    chart
        .configure_mesh()
        .max_light_lines(0)
        .label_style(font)
        .x_label_formatter(&|size| format!("{size}"))
        .x_desc("Size of the state, MB")
        .y_desc("Speed over the loop by hand")
        .draw()?;
    chart.draw_series(LineSeries::new([(0.15, 1.0), (260.0, 1.0)], BLACK))?;
    for ((name, points), colour) in NAMES.iter().zip(lines).zip(COLOURS) {
        let series = chart
            .draw_series(LineSeries::new(*points, colour.filled().stroke_width(2)).point_size(3))?;
        series
            .label(*name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(3)));
    }
    let mut legend = chart.configure_series_labels();
    legend
        .position(SeriesLabelPosition::UpperLeft)
        .label_font(font)
        .background_style(WHITE)
        .border_style(BLACK)
        .draw()?;
    Ok(canvas.present()?)
}

/// Draws `sizes.svg` beside the peers. `ratio` is the least of all.
pub fn compare(tools: &str) -> Value {
    let lines = NAMES.map(|name| {
        SMALLER.map(|smaller| {
            let [ours, by_hand] = race(tools, name, smaller, if smaller > 8 { 1.0 } else { 5.0 });
            let point @ (size, ratio) = (200.0 / smaller as f64, by_hand.seconds / ours.seconds);
            println!("{name:<16}{size:>8.1} MB{ratio:>8.2}");
            point
        })
    });
    draw(&format!("{tools}/sizes.svg"), &lines).expect("a picture");
    let least = lines.as_flattened().iter().fold(f64::INFINITY, |least, point| point.1.min(least));
    let rows = NAMES
        .iter()
        .zip(lines)
        .map(|(name, points)| json!({"name": name, "megabytes_and_ratios": points}));
    json!({"case": "sizes", "ratio": least, "contestants": Vec::from_iter(rows)})
}
