//! Measures text in the embedded `DejaVu` Sans, and shortens it to fit.

use std::sync::LazyLock;

use ab_glyph::{Font as _, FontRef, GlyphId};
use plotters::style::RGBColor;

/// The look of a label. `size` is the em, in pixels.
#[derive(Clone, Copy)]
pub(crate) struct Font {
    pub size: f64,
    pub bold: bool,
    pub colour: RGBColor,
}

impl Font {
    fn face(self) -> &'static FontRef<'static> {
        static FACES: LazyLock<[FontRef<'static>; 2]> = LazyLock::new(|| {
            [dejavu::sans::regular(), dejavu::sans::bold()]
                .map(|bytes| FontRef::try_from_slice(bytes).expect("the embedded fonts are valid"))
        });
        &FACES[usize::from(self.bold)]
    }

    /// Pixels for each unit of the face's own grid.
    fn unit(self) -> f64 {
        self.size / f64::from(self.face().units_per_em().unwrap_or(2048.0))
    }

    /// How far a character moves the pen.
    fn advance(self, character: char) -> f64 {
        match self.face().glyph_id(character) {
            // An SVG viewer takes a missing character from another font, where it is often a full square.
            GlyphId(0) => self.size,
            glyph => f64::from(self.face().h_advance_unscaled(glyph)) * self.unit(),
        }
    }

    pub(crate) fn width(self, text: &str) -> f64 {
        text.chars().map(|character| self.advance(character)).sum()
    }

    /// A user's text without what XML forbids, and at most `room` wide. The middle goes, because names that are
    /// alike usually differ at one end.
    pub(crate) fn fit(self, text: &str, room: f64) -> String {
        let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}");
        if self.width(&text) <= room {
            return text;
        }
        let within_half = |used: &mut f64, character: char| {
            *used += self.advance(character);
            (*used <= (room - self.advance('…')) / 2.0).then_some(character)
        };
        let end: Vec<char> = text.chars().rev().scan(0.0, within_half).collect();
        text.chars().scan(0.0, within_half).chain(['…']).chain(end.into_iter().rev()).collect()
    }
}
