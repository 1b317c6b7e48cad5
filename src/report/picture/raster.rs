//! Writes a picture as PNG.
//!
//! Plotters leaves thick lines jagged and spaces letters unevenly, so the share of each pixel that a shape covers
//! is worked out here, and plotters blends it in.

use ab_glyph::{Font as _, point};
use ab_glyph_rasterizer::Rasterizer;
use plotters::prelude::{BitMapBackend, Color, DrawingBackend, RGBAColor};

use super::Font;
use super::{Anchor, Failure, Picture, Shape, Spot};

/// Pixels for each unit of the picture: about 300 dots an inch across a printed page.
const SCALE: f64 = 2.0;
/// The height of a small letter of the font, in ems.
const X_HEIGHT: f64 = 0.547;

pub(crate) fn encode(picture: &Picture) -> Result<Vec<u8>, Failure> {
    let (width, height) = ((picture.width * SCALE) as u32, (picture.height * SCALE) as u32);
    let mut pixels = vec![255; 3 * width as usize * height as usize];
    let mut canvas = Canvas(BitMapBackend::with_buffer(&mut pixels, (width, height)));
    let scaled = |&(x, y): &Spot| (x * SCALE, y * SCALE);
    let all_scaled = |spots: &[Spot]| spots.iter().map(scaled).collect::<Vec<_>>();
    for shape in &picture.shapes {
        match shape {
            Shape::Line { spots, width, colour } => canvas.line(&all_scaled(spots), width * SCALE, colour.to_rgba()),
            Shape::Area { corners, colour } => canvas.area(&all_scaled(corners), *colour),
            Shape::Label { text, at, anchor, font } => {
                canvas.label(text, scaled(at), *anchor, Font { size: font.size * SCALE, ..*font });
            }
        }
    }
    drop(canvas);

    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_deflate_compression(png::DeflateCompression::Level(2));
    encoder.set_filter(png::Filter::Up);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    writer.finish()?;
    Ok(file)
}

struct Canvas<'a>(BitMapBackend<'a>);

impl Canvas<'_> {
    fn blend(&mut self, pixel: (i32, i32), colour: RGBAColor, coverage: f64) {
        if coverage > 0.004 {
            // Drawing into memory cannot fail, and pixels off the page are ignored.
            let _ = self.0.draw_pixel(pixel, colour.mix(coverage.min(1.0)).to_backend_color());
        }
    }

    /// A pixel is covered as far as it is within half the width of a segment.
    fn line(&mut self, spots: &[Spot], width: f64, colour: RGBAColor) {
        let reach = width / 2.0 + 0.5;
        for segment in spots.windows(2) {
            let (from, to) = (segment[0], segment[1]);
            let (dx, dy) = (to.0 - from.0, to.1 - from.1);
            let squared_length = (dx * dx + dy * dy).max(1e-9);
            let ((left, top), (right, bottom)) = bounds(segment, reach);
            for y in top..bottom {
                for x in left..right {
                    let (px, py) = (f64::from(x) + 0.5 - from.0, f64::from(y) + 0.5 - from.1);
                    let along = ((px * dx + py * dy) / squared_length).clamp(0.0, 1.0);
                    let distance = ((px - along * dx).powi(2) + (py - along * dy).powi(2)).sqrt();
                    self.blend((x, y), colour, reach - distance);
                }
            }
        }
    }

    fn area(&mut self, corners: &[Spot], colour: RGBAColor) {
        let ((left, top), (right, bottom)) = bounds(corners, 1.0);
        let mut rasterizer = Rasterizer::new((right - left) as usize, (bottom - top) as usize);
        let inside = |&(x, y): &Spot| point((x - f64::from(left)) as f32, (y - f64::from(top)) as f32);
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            rasterizer.draw_line(inside(from), inside(to));
        }
        rasterizer.for_each_pixel_2d(|x, y, coverage| {
            self.blend((left + x as i32, top + y as i32), colour, coverage.into());
        });
    }

    fn label(&mut self, text: &str, at: Spot, anchor: Anchor, font: Font) {
        let face = font.face();
        let scale = face.height_unscaled() * font.unit() as f32;
        let baseline = (font.size * X_HEIGHT / 2.0).round() as f32;
        let (x, y) = (at.0.round() as i32, at.1.round() as i32);
        let mut pen = match anchor {
            Anchor::Start => 0.0,
            Anchor::Middle | Anchor::Upright => -font.width(text) / 2.0,
            Anchor::End => -font.width(text),
        };
        for character in text.chars() {
            let glyph = face.glyph_id(character).with_scale_and_position(scale, point(pen as f32, baseline));
            pen += font.advance(character);
            let Some(outline) = face.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|column, row, coverage| {
                let (along, down) = (corner.x as i32 + column as i32, corner.y as i32 + row as i32);
                let pixel = if anchor == Anchor::Upright { (x + down, y - along) } else { (x + along, y + down) };
                self.blend(pixel, font.colour.to_rgba(), coverage.into());
            });
        }
    }
}

/// The top left and bottom right of the whole pixels within `margin` of the spots.
fn bounds(spots: &[Spot], margin: f64) -> ((i32, i32), (i32, i32)) {
    let extreme = |pick: fn(f64, f64) -> f64| {
        spots.iter().copied().reduce(|a, b| (pick(a.0, b.0), pick(a.1, b.1))).unwrap_or_default()
    };
    let (least, most) = (extreme(f64::min), extreme(f64::max));
    let (before, after) = (|v: f64| (v - margin).floor() as i32, |v: f64| (v + margin).ceil() as i32);
    ((before(least.0), before(least.1)), (after(most.0), after(most.1)))
}
