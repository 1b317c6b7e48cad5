//! A picture as a list of plain shapes, in CSS pixels from the top left. Later shapes cover earlier ones.

use plotters::style::{RGBAColor, RGBColor};

use super::font::Font;

/// `(x, y)`
pub(super) type Spot = (f64, f64);

/// Why a picture could not be encoded.
pub(super) type Failure = Box<dyn std::error::Error>;

/// Shapes on a white page.
pub(super) struct Picture {
    pub width: f64,
    pub height: f64,
    pub shapes: Vec<Shape>,
}

pub(super) enum Shape {
    /// A line through the spots, with round ends and corners.
    Line { spots: Vec<Spot>, width: f64, colour: RGBColor },
    /// A filled polygon.
    Area { corners: Vec<Spot>, colour: RGBAColor },
    /// One line of text. `at` is half-way up its small letters.
    Label { text: String, at: Spot, anchor: Anchor, font: Font },
}

/// Which part of a label is at its spot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a label that reads from the bottom up.
    Upright,
}

impl Picture {
    pub(super) fn line(&mut self, spots: impl Into<Vec<Spot>>, width: f64, colour: RGBColor) {
        self.shapes.push(Shape::Line { spots: spots.into(), width, colour });
    }

    pub(super) fn area(&mut self, corners: Vec<Spot>, colour: RGBAColor) {
        self.shapes.push(Shape::Area { corners, colour });
    }

    pub(super) fn label(&mut self, text: impl Into<String>, at: Spot, anchor: Anchor, font: Font) {
        self.shapes.push(Shape::Label { text: text.into(), at, anchor, font });
    }
}
