//! Lays out a diagram that is a tree: children in their order, side by side, and each parent over the middle of its own.

use plotters::style::{Color, WHITE};

use super::drawing::{NOTE, rectangle, rgb};
use super::{Diagram, Tone};
use crate::report::picture::{Anchor, Picture, Spot};

/// The most nodes and links. A picture of more would be too wide to read.
pub(super) const MOST: usize = 2000;
const GAP: f64 = 10.0;
const LEVEL: f64 = 104.0;

impl Diagram {
    /// A node must come before its children, and the links in the order of the nodes that they lead to.
    pub(super) fn draw_tree(&self) -> Picture {
        let (spots, mut picture) = (self.spots(), Picture::empty());
        let ends = |from: usize, to: usize| {
            let ((x, y), (child_x, child_y)) = (spots[from], spots[to]);
            [(x, y + self.nodes[from].size().1 / 2.0), (child_x, child_y - self.nodes[to].size().1 / 2.0)]
        };
        // The best line goes last, over its neighbours.
        for link in [false, true].iter().flat_map(|marked| self.links.iter().filter(|link| link.marked == *marked)) {
            let (tone, [start, end]) = (self.tone_of(link), ends(link.from, link.to));
            let (colour, _, width) = tone.style();
            let pieces =
                if tone == Tone::Pruned { ((end.0 - start.0).hypot(end.1 - start.1) / 5.0) as u32 | 1 } else { 1 };
            let at = |piece: u32| between(start, end, f64::from(piece) / f64::from(pieces));
            (0..pieces).step_by(2).for_each(|piece| picture.line([at(piece), at(piece + 1)], width, rgb(colour)));
        }
        for link in self.links.iter().filter(|link| !link.label.is_empty()) {
            let [_, (x, y)] = ends(link.from, link.to);
            picture.area(rectangle((x, y - 10.0), NOTE.width(&link.label) + 4.0, 14.0), WHITE.to_rgba());
            picture.label(&link.label, (x, y - 10.0), Anchor::Middle, NOTE);
        }
        self.nodes.iter().zip(spots).for_each(|(node, spot)| node.draw(&mut picture, spot));
        picture.framed(&self.title, &self.key)
    }

    fn spots(&self) -> Vec<Spot> {
        // From the leaves up: the room that each node's children take, and that of its whole subtree.
        let mut below = vec![0.0; self.nodes.len()];
        let room = |node: usize, below: &[f64]| below[node].max(self.nodes[node].size().0 + GAP);
        for link in self.links.iter().rev() {
            below[link.from] += room(link.to, &below);
        }
        // From the root down: each child takes the next stretch of its parent's room.
        let (mut spots, mut used) = (vec![(0.0, 0.0); self.nodes.len()], vec![0.0; self.nodes.len()]);
        for link in &self.links {
            let ((x, y), width) = (spots[link.from], room(link.to, &below));
            spots[link.to] = (x - below[link.from] / 2.0 + used[link.from] + width / 2.0, y + LEVEL);
            used[link.from] += width;
        }
        spots
    }
}

fn between((x, y): Spot, (to_x, to_y): Spot, share: f64) -> Spot {
    (x + (to_x - x) * share, y + (to_y - y) * share)
}
