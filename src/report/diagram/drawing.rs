//! Turns a diagram into a picture. The `layout` crate finds the places and the curves, and the shapes are our own.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, LineEndKind, ShapeKind};
use layout::topo::layout::VisualGraph;
use plotters::style::{Color, RGBColor, WHITE};

use super::{Diagram, Form, Node, Tone};
use crate::report::picture::{Anchor, Font, Picture, Spot};

/// The most nodes and links. The layout takes cubic time, and a larger picture could not be read anyway.
pub(super) const MOST: usize = 400;
const INK: RGBColor = RGBColor(30, 30, 30);
const LABEL: Font = Font { size: 15.0, bold: true, colour: INK };
pub(super) const NOTE: Font = Font { size: 12.0, bold: false, colour: INK };
const WIDEST_LABEL: f64 = 320.0;

pub(super) fn rgb([red, green, blue]: [u8; 3]) -> RGBColor {
    RGBColor(red, green, blue)
}

impl Diagram {
    pub(super) fn draw(&self) -> Picture {
        let direction = if self.downwards { Orientation::TopToBottom } else { Orientation::LeftToRight };
        let mut graph = VisualGraph::new(direction);
        let add = |node: &Node| {
            let shape = if node.form == Form::Square { ShapeKind::new_box("") } else { ShapeKind::new_circle("") };
            let (width, height) = node.size();
            graph.add_node(Element::create(shape, StyleAttr::simple(), direction, Point::new(width, height)))
        };
        let handles: Vec<_> = self.nodes.iter().map(add).collect();
        for link in &self.links {
            let mut arrow = Arrow::simple(&NOTE.fit(&link.label, WIDEST_LABEL));
            arrow.end = if link.directed { LineEndKind::Arrow } else { LineEndKind::None };
            // The width tells the renderer below which links are marked.
            arrow.look.line_width = usize::from(link.marked);
            graph.add_edge(arrow, handles[link.from], handles[link.to]);
        }

        let mut links = Links { picture: Picture::empty(), labels: Vec::new() };
        graph.do_it(false, false, false, &mut links);
        let Links { mut picture, labels } = links;
        for (at, text) in labels {
            picture.area(rectangle(at, NOTE.width(&text) + 6.0, 15.0), WHITE.to_rgba());
            picture.label(text, at, Anchor::Middle, NOTE);
        }
        for (node, &handle) in self.nodes.iter().zip(&handles) {
            let centre = graph.pos(handle).center();
            node.draw(&mut picture, (centre.x, centre.y));
        }
        picture.framed(&self.title, &self.key)
    }
}

impl Node {
    pub(super) fn size(&self) -> (f64, f64) {
        let text = LABEL.width(&self.label).max(NOTE.width(&self.note)).min(WIDEST_LABEL);
        let height = if self.note.is_empty() { 40.0 } else { 56.0 };
        if self.form == Form::Square {
            ((text + 16.0).max(30.0), height - 10.0)
        } else {
            ((1.2 * text + 20.0).max(height), height)
        }
    }

    pub(super) fn draw(&self, picture: &mut Picture, (x, y): Spot) {
        let ((outline, inside, thickness), (width, height)) = (self.tone.style(), self.size());
        let ellipse = |inset: f64| {
            let angles = (0..=48).map(|step| f64::from(step) / 48.0 * std::f64::consts::TAU);
            angles
                .map(|angle| (x + (width / 2.0 - inset) * angle.cos(), y + (height / 2.0 - inset) * angle.sin()))
                .collect()
        };
        let shape: Vec<Spot> = if self.form == Form::Square { rectangle((x, y), width, height) } else { ellipse(0.0) };
        picture.area(shape.clone(), rgb(inside).to_rgba());
        picture.line(shape, thickness, rgb(outline));
        if self.form == Form::Double {
            picture.line(ellipse(4.5), 1.2, rgb(outline));
        }
        let lift = if self.note.is_empty() { 0.0 } else { 8.0 };
        let font = if self.tone == Tone::Pruned { Font { colour: RGBColor(128, 128, 128), ..LABEL } } else { LABEL };
        picture.label(font.fit(&self.label, WIDEST_LABEL), (x, y - lift), Anchor::Middle, font);
        if !self.note.is_empty() {
            picture.label(NOTE.fit(&self.note, WIDEST_LABEL), (x, y + 9.0), Anchor::Middle, NOTE);
        }
    }
}

pub(super) fn rectangle((x, y): Spot, width: f64, height: f64) -> Vec<Spot> {
    [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)]
        .map(|(dx, dy)| (x + dx * width / 2.0, y + dy * height / 2.0))
        .to_vec()
}

/// Takes the curves of the links and the places of their labels from the layout.
struct Links {
    picture: Picture,
    labels: Vec<(Spot, String)>,
}

impl RenderBackend for Links {
    fn draw_text(&mut self, at: Point, text: &str, _: &StyleAttr) {
        self.labels.extend((!text.is_empty()).then(|| ((at.x, at.y), text.to_owned())));
    }

    /// `path` is the start with its control point, and then each later point after its own.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        heads: (bool, bool),
        look: &StyleAttr,
        _: Option<String>,
        text: &str,
    ) {
        let Some((&(mut from, mut leaving), rest)) = path.split_first() else { return };
        let mut spots = vec![(from.x, from.y)];
        for &(arriving, to) in rest {
            spots.extend((1..=16).map(|step| {
                let (t, u) = (f64::from(step) / 16.0, 1.0 - f64::from(step) / 16.0);
                let parts =
                    [(from, u * u * u), (leaving, 3.0 * u * u * t), (arriving, 3.0 * u * t * t), (to, t * t * t)];
                parts.iter().fold((0.0, 0.0), |(x, y), (point, weight)| (x + point.x * weight, y + point.y * weight))
            }));
            (from, leaving) = (to, to.scale(2.0).sub(arriving));
        }
        let (colour, _, width) = Tone::of(look.line_width > 0, false).style();
        let last = spots.len() - 1;
        for (wanted, tip, before) in [(heads.0, 0, 2.min(last)), (heads.1, last, last.saturating_sub(2))] {
            let ((x, y), (bx, by)) = (spots[tip], spots[before]);
            let corner = |turn: f64| {
                let angle = (by - y).atan2(bx - x) + turn;
                (x + (9.0 + 1.5 * width) * angle.cos(), y + (9.0 + 1.5 * width) * angle.sin())
            };
            if wanted {
                self.picture.area(vec![(x, y), corner(0.38), corner(-0.38)], rgb(colour).to_rgba());
            }
        }
        self.labels.extend((!text.is_empty()).then(|| (spots[last / 2], text.to_owned())));
        self.picture.line(spots, width, rgb(colour));
    }

    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
