//! How a curve is drawn. Pens differ in colour, dashes and marker at once, so they also differ in a grey print.

use std::f64::consts::TAU;

use plotters::style::{Color, RGBColor};

use crate::report::picture::{Picture, Spot};

/// Okabe and Ito's palette for colour-blind readers, without the yellow that is lost on white.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
/// Lengths with the pen down and up, by turns.
const DASHES: [&[f64]; 4] = [&[], &[6.0, 4.5], &[0.6, 3.6], &[9.0, 4.0, 0.6, 4.0]];
/// Regular polygons as corners, turn and radius: a circle, a triangle, a square, a diamond and a triangle on its tip.
const MARKERS: [(u32, f64, f64); 5] = [(16, 0.0, 3.2), (3, 0.0, 4.5), (4, 0.125, 4.0), (4, 0.0, 4.2), (3, 0.5, 4.5)];
const WIDTH: f64 = 1.8;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Pen {
    pub colour: RGBColor,
    dashes: &'static [f64],
    marker: (u32, f64, f64),
}

impl Pen {
    /// For a curve that is not in the legend.
    pub(super) const NEUTRAL: Self = Self { colour: RGBColor(70, 70, 70), dashes: DASHES[0], marker: MARKERS[0] };

    /// The first 20 differ even without their colour.
    pub(super) fn nth(n: usize) -> Self {
        Self {
            colour: COLOURS[n % COLOURS.len()],
            dashes: DASHES[n % DASHES.len()],
            marker: MARKERS[n % MARKERS.len()],
        }
    }

    pub(super) fn line(self, picture: &mut Picture, spots: &[Spot]) {
        for dash in dashes(spots, self.dashes) {
            picture.line(dash, WIDTH, self.colour);
        }
    }

    pub(super) fn mark(self, picture: &mut Picture, (x, y): Spot) {
        let (corners, turn, radius) = self.marker;
        let angles = (0..corners).map(|corner| TAU * (turn + f64::from(corner) / f64::from(corners)));
        picture.area(angles.map(|a| (x + radius * a.sin(), y - radius * a.cos())).collect(), self.colour.to_rgba());
    }
}

/// Cuts a line into the pieces where the pen is down.
fn dashes(spots: &[Spot], pattern: &[f64]) -> Vec<Vec<Spot>> {
    let Some(&(mut from)) = spots.first() else { return Vec::new() };
    let mut lengths = pattern.iter().copied().cycle();
    let mut left = lengths.next().unwrap_or(f64::INFINITY);
    let mut pieces = Vec::new();
    let mut piece = vec![from];
    for &to in &spots[1..] {
        let mut distance = (to.0 - from.0).hypot(to.1 - from.1);
        while distance > left {
            from = (from.0 + (to.0 - from.0) * left / distance, from.1 + (to.1 - from.1) * left / distance);
            piece.push(from);
            pieces.push(std::mem::replace(&mut piece, vec![from]));
            distance -= left;
            left = lengths.next().unwrap_or(f64::INFINITY);
        }
        left -= distance;
        piece.push(to);
        from = to;
    }
    pieces.push(piece);
    pieces.into_iter().step_by(2).filter(|piece| piece.len() > 1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dash_goes_round_a_corner() {
        let line = [(0.0, 0.0), (4.0, 0.0), (4.0, 2.0)];
        assert_eq!(dashes(&line, &[]), [line]);
        let expected = [vec![(0.0, 0.0), (2.0, 0.0)], vec![(3.0, 0.0), (4.0, 0.0), (4.0, 1.0)]];
        assert_eq!(dashes(&line, &[2.0, 1.0]), expected);
    }
}
