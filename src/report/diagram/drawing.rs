//! Turns a diagram into a picture, once a layout has given its nodes and bends their places.

use std::collections::HashMap;
use std::f64::consts::TAU;

use plotters::style::{Color, RGBColor, WHITE};

use super::{Diagram, Form, Layout, Link, Node, Tone};
use crate::report::picture::{Anchor, Font, Picture, Spot};

/// The most nodes and links, except in a tree. A larger picture could not be read.
pub(super) const MOST: usize = 400;
const INK: RGBColor = RGBColor(30, 30, 30);
const LABEL: Font = Font { size: 15.0, bold: true, colour: INK };
const NOTE: Font = Font { size: 12.0, bold: false, colour: INK };
const WIDEST_LABEL: f64 = 260.0;
const CELL: f64 = 17.0;
const LINE: f64 = 15.0;

/// The centre of each node, and for each link the points that it bends at.
pub(super) struct Places {
    pub nodes: Vec<Spot>,
    pub bends: Vec<Vec<Spot>>,
}

fn rgb([red, green, blue]: [u8; 3]) -> RGBColor {
    RGBColor(red, green, blue)
}

pub(super) fn between((x, y): Spot, (to_x, to_y): Spot, share: f64) -> Spot {
    (x + (to_x - x) * share, y + (to_y - y) * share)
}

pub(super) fn distance(a: Spot, b: Spot) -> f64 {
    ((a.0 - b.0) * (a.0 - b.0) + (a.1 - b.1) * (a.1 - b.1)).sqrt()
}

fn rectangle((x, y): Spot, width: f64, height: f64) -> Vec<Spot> {
    let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)];
    corners.map(|(dx, dy)| (x + dx * width / 2.0, y + dy * height / 2.0)).to_vec()
}

fn arc((x, y): Spot, (across, down): Spot, from: f64, to: f64) -> Vec<Spot> {
    let angles = (0..=32).map(|step| from + f64::from(step) / 32.0 * (to - from));
    angles.map(|angle| (x + across * angle.cos(), y + down * angle.sin())).collect()
}

impl Diagram {
    pub(super) fn draw(&self) -> Picture {
        let Places { nodes, bends } = match self.layout {
            Layout::Springs => self.by_springs(),
            Layout::Layers => self.by_layers(),
            Layout::Tree => self.as_tree(),
        };
        let route = |(link, bends): (&Link, &Vec<Spot>)| {
            let (from, to) = (nodes[link.from], nodes[link.to]);
            if self.layout == Layout::Tree {
                return vec![
                    (from.0, from.1 + self.nodes[link.from].size().1 / 2.0),
                    (to.0, to.1 - self.nodes[link.to].size().1 / 2.0),
                ];
            }
            let start = self.nodes[link.from].edge(from, *bends.first().unwrap_or(&to));
            [&[start], &bends[..], &[self.nodes[link.to].edge(to, *bends.last().unwrap_or(&from))]].concat()
        };
        let (routes, mut picture): (Vec<Vec<Spot>>, _) =
            (self.links.iter().zip(&bends).map(route).collect(), Picture::empty());
        // The solution goes last, over its neighbours.
        for marked in [false, true] {
            for (link, route) in self.links.iter().zip(&routes).filter(|(link, _)| link.marked == marked) {
                draw_link(&mut picture, route, link.directed, self.tone_of(link));
            }
        }
        let label_spots = self.draw_arcs(&mut picture, &nodes, &routes);
        for (number, (link, route)) in
            self.links.iter().zip(&routes).enumerate().filter(|(_, (link, _))| !link.label.is_empty())
        {
            let (middle, end) =
                (between(route[(route.len() - 1) / 2], route[route.len() / 2], 0.5), route[route.len() - 1]);
            let spot = match self.layout {
                Layout::Springs => middle,
                Layout::Layers => label_spots.get(&number).copied().unwrap_or(between(route[0], route[1], 0.5)),
                Layout::Tree => (end.0, end.1 - 10.0),
            };
            let text = NOTE.fit(&link.label, WIDEST_LABEL);
            picture.area(rectangle(spot, NOTE.width(&text) + 5.0, LINE), WHITE.to_rgba());
            picture.label(text, spot, Anchor::Middle, NOTE);
        }
        self.nodes.iter().zip(nodes).for_each(|(node, spot)| node.draw(&mut picture, spot));
        picture.framed(&self.title, &self.key)
    }

    /// Draws an arc across the branches of each AND, and returns a spot on it for the label of its first link.
    fn draw_arcs(&self, picture: &mut Picture, nodes: &[Spot], routes: &[Vec<Spot>]) -> HashMap<usize, Spot> {
        let (mut spots, mut arcs_at) = (HashMap::new(), vec![0.0; nodes.len()]);
        let numbers: Vec<usize> =
            (0..self.links.len()).filter(|&number| self.links[number].connector.is_some()).collect();
        for branches in numbers.chunk_by(|&a, &b| self.links[a].connector == self.links[b].connector) {
            let Link { from, marked, .. } = self.links[branches[0]];
            let (centre, (width, height)) = (nodes[from], self.nodes[from].size());
            // Measured from straight down, so that the branches below a node never span the jump in the angle.
            let angles = branches
                .iter()
                .map(|&link| (centre.0 - routes[link][1].0).atan2(routes[link][1].1 - centre.1) + TAU / 4.0);
            let (least, most) =
                angles.fold((f64::MAX, f64::MIN), |(least, most), angle| (least.min(angle), most.max(angle)));
            let reach = 24.0 + 10.0 * arcs_at[from];
            arcs_at[from] += 1.0;
            let (colour, _, thickness) = Tone::of(marked, false).style();
            picture.line(
                arc(centre, (width / 2.0 + reach, height / 2.0 + reach), least, most),
                thickness.max(1.8),
                rgb(colour),
            );
            spots.insert(
                branches[0],
                arc(centre, (width / 2.0 + reach + 14.0, height / 2.0 + reach + 12.0), least, most)[16],
            );
        }
        spots
    }
}

fn draw_link(picture: &mut Picture, route: &[Spot], directed: bool, tone: Tone) {
    let ((colour, _, width), [.., before, tip]) = (tone.style(), route) else { return };
    if tone == Tone::Pruned {
        let pieces = ((distance(*before, *tip) / 5.0) as u32).min(40) | 1;
        let at = |piece: u32| between(*before, *tip, f64::from(piece) / f64::from(pieces));
        return (0..pieces).step_by(2).for_each(|piece| picture.line([at(piece), at(piece + 1)], width, rgb(colour)));
    }
    picture.line(route, width, rgb(colour));
    if directed {
        let base = between(*tip, *before, (9.0 + 1.5 * width) / distance(*before, *tip).max(1e-9));
        let side = (0.4 * (tip.1 - base.1), 0.4 * (base.0 - tip.0));
        picture.area(
            vec![*tip, (base.0 + side.0, base.1 + side.1), (base.0 - side.0, base.1 - side.1)],
            rgb(colour).to_rgba(),
        );
    }
}

impl Node {
    /// The width and height of what is inside it.
    fn content(&self) -> (f64, f64) {
        let text =
            self.notes.iter().map(|note| NOTE.width(note)).fold(LABEL.width(&self.label), f64::max).min(WIDEST_LABEL);
        let board = (self.board.first().map_or(0, Vec::len) as f64 * CELL, self.board.len() as f64 * CELL);
        let lines = usize::from(!self.label.is_empty()) + self.notes.len();
        (text.max(board.0), board.1 + if self.board.is_empty() { 0.0 } else { 4.0 } + lines as f64 * LINE)
    }

    fn is_boxed(&self) -> bool {
        self.form == Form::Square || !self.board.is_empty() || self.notes.len() > 1
    }

    pub(super) fn size(&self) -> (f64, f64) {
        let (width, height) = self.content();
        if self.is_boxed() {
            ((width + if self.form == Form::Square { 14.0 } else { 22.0 }).max(30.0), (height + 15.0).max(30.0))
        } else {
            let height = (1.2 * height + 18.0).max(34.0);
            ((1.15 * width + 18.0).max(height), height)
        }
    }

    /// Where its outline is met on the way from its centre to another spot.
    fn edge(&self, centre: Spot, towards: Spot) -> Spot {
        let (width, height) = self.size();
        let (across, down) = (2.0 * (towards.0 - centre.0) / width, 2.0 * (towards.1 - centre.1) / height);
        let outside = if self.is_boxed() { across.abs().max(down.abs()) } else { distance((across, down), (0.0, 0.0)) };
        between(centre, towards, 1.0 / outside.max(1.0))
    }

    fn outline(&self, (x, y): Spot, inset: f64) -> Vec<Spot> {
        let (across, down) = (self.size().0 / 2.0 - inset, self.size().1 / 2.0 - inset);
        match (self.form, self.is_boxed()) {
            (Form::Square, _) => rectangle((x, y), 2.0 * across, 2.0 * down),
            (Form::Round | Form::Double, false) => arc((x, y), (across, down), 0.0, TAU),
            (Form::Round | Form::Double, true) => {
                let radius = 18.0 - inset;
                let corner = |(quarter, (right, below)): (u32, Spot)| {
                    let (centre, from) =
                        ((x + right * (across - radius), y + below * (down - radius)), f64::from(quarter) * TAU / 4.0);
                    arc(centre, (radius, radius), from, from + TAU / 4.0).into_iter().step_by(4)
                };
                let corners = (0..).zip([(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)]);
                corners.flat_map(corner).chain([(x + across, y + down - radius)]).collect()
            }
        }
    }

    fn draw(&self, picture: &mut Picture, (x, y): Spot) {
        let (outline, inside, thickness) = self.tone.style();
        picture.area(self.outline((x, y), 0.0), rgb(inside).to_rgba());
        picture.line(self.outline((x, y), 0.0), thickness, rgb(outline));
        if self.form == Form::Double {
            picture.line(self.outline((x, y), 4.0), 1.2, rgb(outline));
        }
        let colour = if self.tone == Tone::Pruned { RGBColor(128, 128, 128) } else { INK };
        let mut top = y - self.content().1 / 2.0;
        for row in &self.board {
            for (column, cell) in row.iter().enumerate() {
                let spot = (x + (column as f64 - (row.len() - 1) as f64 / 2.0) * CELL, top + CELL / 2.0);
                picture.area(rectangle(spot, CELL, CELL), WHITE.to_rgba());
                picture.line(rectangle(spot, CELL, CELL), 0.8, RGBColor(150, 150, 150));
                if !cell.is_empty() {
                    let font = Font { size: if cell.len() > 1 { 10.0 } else { 13.0 }, colour, ..LABEL };
                    picture.label(font.fit(cell, CELL), (spot.0, spot.1 + 1.0), Anchor::Middle, font);
                }
            }
            top += CELL;
        }
        top += if self.board.is_empty() { 0.0 } else { 4.0 };
        let lines = Some((&self.label, LABEL)).filter(|(label, _)| !label.is_empty()).into_iter();
        for (text, font) in lines.chain(self.notes.iter().map(|note| (note, NOTE))) {
            picture.label(
                font.fit(text, WIDEST_LABEL),
                (x, top + LINE / 2.0 + 1.0),
                Anchor::Middle,
                Font { colour, ..font },
            );
            top += LINE;
        }
    }
}
