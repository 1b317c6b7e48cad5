//! Lays out a graph in layers below its first node, after Sugiyama: a link that skips layers gets a slot in each, and
//! the slots of a layer are ordered and placed by the mean of their neighbours.

use super::Diagram;
use super::drawing::Places;

const GAP: f64 = 36.0;
const LAYER: f64 = 132.0;

/// A node, or the place where a link crosses a layer.
struct Slot {
    layer: usize,
    width: f64,
    x: f64,
    /// In the layer above, and in the one below.
    neighbours: [Vec<usize>; 2],
}

impl Diagram {
    pub(super) fn by_layers(&self) -> Places {
        let layers = self.layers();
        let slot = |layer, width| Slot { layer, width, x: 0.0, neighbours: Default::default() };
        let mut slots: Vec<Slot> =
            self.nodes.iter().zip(&layers).map(|(node, &layer)| slot(layer, node.size().0)).collect();
        let mut crossings = Vec::new();
        for link in &self.links {
            let (top, bottom) =
                if layers[link.from] <= layers[link.to] { (link.from, link.to) } else { (link.to, link.from) };
            let first = slots.len();
            slots.extend((layers[top] + 1..layers[bottom]).map(|layer| slot(layer, 0.0)));
            let chain: Vec<usize> = [top].into_iter().chain(first..slots.len()).chain([bottom]).collect();
            for pair in chain.windows(2).filter(|_| top != bottom) {
                slots[pair[0]].neighbours[1].push(pair[1]);
                slots[pair[1]].neighbours[0].push(pair[0]);
            }
            let crossed = first..slots.len();
            crossings.push(if top == link.from { crossed.collect::<Vec<_>>() } else { crossed.rev().collect() });
        }
        let mut rows = vec![Vec::new(); layers.iter().max().map_or(0, |deepest| deepest + 1)];
        slots.iter().enumerate().for_each(|(number, slot)| rows[slot.layer].push(number));
        for sweep in 0..9 {
            for step in 0..rows.len() {
                let layer = if sweep % 2 == 0 { step } else { rows.len() - 1 - step };
                settle(&mut rows[layer], &mut slots, sweep % 2);
            }
        }

        let centre = |number: usize| (slots[number].x, slots[number].layer as f64 * LAYER);
        let bends = self.links.iter().zip(crossings).map(|(link, passed)| {
            let ((x, y), (to_x, to_y), reach) =
                (centre(link.from), centre(link.to), self.nodes[link.from].size().0 / 2.0 + 22.0);
            match passed[..] {
                [] if link.from == link.to => vec![(x + reach, y + 16.0), (x + reach, y - 16.0)],
                // A link back up keeps clear of the one down.
                [] if to_y < y => vec![(f64::midpoint(x, to_x) + 30.0, f64::midpoint(y, to_y))],
                _ => passed.into_iter().map(centre).collect(),
            }
        });
        Places { bends: bends.collect(), nodes: (0..self.nodes.len()).map(centre).collect() }
    }

    /// Each node lies below all that link to it, except by a link that closes a cycle.
    fn layers(&self) -> Vec<usize> {
        let count = self.nodes.len();
        let onward = |node: usize| self.links.iter().filter(move |link| link.from == node).map(|link| link.to);
        let (mut seen, mut finished, mut stack) =
            (vec![false; count], Vec::new(), Vec::from_iter((count > 0).then_some((0, false))));
        while let Some((node, leaving)) = stack.pop() {
            if leaving {
                finished.push(node);
            } else if !std::mem::replace(&mut seen[node], true) {
                stack.push((node, true));
                stack.extend(onward(node).map(|next| (next, false)));
            }
        }
        let (mut layers, mut done) = (vec![0; count], vec![false; count]);
        for &node in finished.iter().rev() {
            done[node] = true;
            for next in onward(node).filter(|&next| !done[next]) {
                layers[next] = layers[next].max(layers[node] + 1);
            }
        }
        layers
    }
}

/// Puts the slots of a row as near as they can be to the mean of their neighbours on one `side`.
fn settle(row: &mut [usize], slots: &mut [Slot], side: usize) {
    let wanted = |slot: &Slot| match &slot.neighbours[side][..] {
        [] => slot.x,
        others => others.iter().map(|&other| slots[other].x).sum::<f64>() / others.len() as f64,
    };
    row.sort_by(|&a, &b| wanted(&slots[a]).total_cmp(&wanted(&slots[b])));
    // With the least distances taken out, the places only have to rise. Runs that would fall are pooled at their mean.
    let (mut packed, mut runs, mut right) = (Vec::new(), Vec::<(f64, usize)>::new(), 0.0);
    for slot in row.iter().map(|&number| &slots[number]) {
        packed.push(right + slot.width / 2.0);
        let mut run = (wanted(slot) - right - slot.width / 2.0, 1);
        while let Some(last) = runs.pop_if(|last| last.0 / last.1 as f64 > run.0 / run.1 as f64) {
            run = (run.0 + last.0, run.1 + last.1);
        }
        runs.push(run);
        right += slot.width + GAP;
    }
    let shifts = runs.into_iter().flat_map(|(sum, count)| std::iter::repeat_n(sum / count as f64, count));
    row.iter().zip(packed).zip(shifts).for_each(|((&number, packed), shift)| slots[number].x = packed + shift);
}
