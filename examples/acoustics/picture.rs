//! Pressure fields as one picture, two to a row.

use std::error::Error;
use std::path::Path;

const GAP: usize = 4;

/// Red above zero and blue below, on a ground that is darker where sound is slower.
fn colour(pressure: f64, stiffness: f64) -> [u8; 3] {
    let ground = 200.0 + 48.0 * stiffness;
    let ink = if pressure > 0.0 { [178.0, 24.0, 43.0] } else { [33.0, 102.0, 172.0] };
    // Few levels keep the file small.
    let weight = ((1.5 * pressure.abs()).tanh() * 48.0).round() / 48.0;
    ink.map(|ink| (ground + weight * (ink - ground)) as u8)
}

pub fn save(
    path: &Path,
    frames: &[Vec<f64>],
    stiffness: &[f64],
    columns: usize,
) -> Result<(), Box<dyn Error>> {
    let (across, down) = (columns, stiffness.len() / columns);
    let (width, height) = (2 * (across + GAP) + GAP, frames.len().div_ceil(2) * (down + GAP) + GAP);
    let mut pixels = vec![[128; 3]; width * height];
    for (k, frame) in frames.iter().enumerate() {
        let corner = (k / 2 * (down + GAP) + GAP) * width + k % 2 * (across + GAP) + GAP;
        for (y, x) in (0..down).flat_map(|y| (0..across).map(move |x| (y, x))) {
            let cell = y * columns + x;
            pixels[corner + y * width + x] = colour(frame[cell], stiffness[cell]);
        }
    }
    let mut encoder = png::Encoder::new(std::fs::File::create(path)?, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels.as_flattened())?;
    Ok(writer.finish()?)
}
