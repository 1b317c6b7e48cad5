//! Writes a picture as SVG, in which text stays text.

use plotters::prelude::{Color, DrawingBackend, FontStyle, FontTransform, IntoFont, SVGBackend, WHITE};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Anchor, Failure, Picture, Shape, Spot};

/// Plotters has only whole coordinates, which make curves wobble. So it draws this much larger, in a smaller frame.
const FINE: f64 = 10.0;
/// Plotters divides the size of a font by this.
const LINE_HEIGHT: f64 = 1.24;
/// Verdana has nearly the widths that the layout was measured with.
const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";

pub(crate) fn encode(picture: &Picture) -> Result<Vec<u8>, Failure> {
    let fine = |&(x, y): &Spot| ((x * FINE).round() as i32, (y * FINE).round() as i32);
    let Picture { width, height, .. } = *picture;
    let (right, bottom) = fine(&(width, height));
    let mut svg = String::new();
    let mut backend = SVGBackend::with_string(&mut svg, (right as u32, bottom as u32));
    backend.draw_rect((0, 0), (right, bottom), &WHITE, true)?;
    for shape in &picture.shapes {
        match shape {
            Shape::Line { spots, width, colour } => {
                backend.draw_path(spots.iter().map(fine), &colour.stroke_width((width * FINE) as u32))?;
            }
            Shape::Area { corners, colour } => backend.fill_polygon(corners.iter().map(fine), colour)?,
            Shape::Label { text, at, anchor, font } => {
                let (side, turn) = match anchor {
                    Anchor::Start => (HPos::Left, FontTransform::None),
                    Anchor::Middle => (HPos::Center, FontTransform::None),
                    Anchor::End => (HPos::Right, FontTransform::None),
                    Anchor::Upright => (HPos::Center, FontTransform::Rotate270),
                };
                let weight = if font.bold { FontStyle::Bold } else { FontStyle::Normal };
                let face = (FAMILY, font.size * FINE * LINE_HEIGHT, weight).into_font().transform(turn);
                backend.draw_text(text, &face.color(&font.colour).pos(Pos::new(side, VPos::Center)), fine(at))?;
            }
        }
    }
    backend.present()?;
    drop(backend);
    let frame = format!(r#"width="{width}" height="{height}" stroke-linecap="round" stroke-linejoin="round""#);
    Ok(svg.replacen(&format!(r#"width="{right}" height="{bottom}""#), &frame, 1).into_bytes())
}
