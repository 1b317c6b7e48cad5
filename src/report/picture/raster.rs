//! Makes a PNG of a picture's SVG, with `resvg` and the embedded font.

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{self, Font, FontData, FontKey};

use super::{Failure, Picture, svg};

/// Pixels for each unit of the picture: about 300 dots an inch across a printed page. A larger picture gets one.
const SCALE: f32 = 2.0;
const LARGE: f64 = 4e6;

/// The embedded font, whatever family is asked for.
struct Embedded;

const BOLD: FontKey = FontKey(1);

impl usvg::FontResolver for Embedded {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        Some(if font.weight() > 500 { BOLD } else { FontKey(0) })
    }

    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        Some(FontData::new(if key == BOLD { dejavu::sans::bold() } else { dejavu::sans::regular() }, 0))
    }
}

pub(crate) fn encode(picture: &Picture) -> Result<Vec<u8>, Failure> {
    let resolvers = usvg::Resolvers { font: &Embedded, ..usvg::Resolvers::default() };
    let tree = usvg::Tree::from_data(&svg::encode(picture)?, &usvg::Options::default(), &resolvers)?;
    let scale = if picture.width * picture.height > LARGE { 1.0 } else { SCALE };
    let [width, height] = [picture.width, picture.height].map(|length| (length as f32 * scale) as u32);
    let mut pixels = Pixmap::new(width, height).ok_or("it has no size")?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixels.as_mut());

    // The page is opaque, and a quick setting saves most of the time of a sweep's many plots.
    let colours: Vec<[u8; 3]> =
        pixels.pixels().iter().map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]).collect();
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_deflate_compression(png::DeflateCompression::Level(2));
    encoder.set_filter(png::Filter::Up);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(colours.as_flattened())?;
    writer.finish()?;
    Ok(file)
}
