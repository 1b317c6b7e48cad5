//! Lays out a diagram that is a tree: children in their order, subtrees as close as their outlines allow, and each
//! parent over the middle of its children.

use super::Diagram;
use super::drawing::Places;

/// The most nodes and links. A picture of more would be too wide to read.
pub(super) const MOST: usize = 4000;
const GAP: f64 = 10.0;
const BETWEEN_LEVELS: f64 = 46.0;

impl Diagram {
    /// A node must come before its children.
    pub(super) fn as_tree(&self) -> Places {
        let count = self.nodes.len();
        let mut children = vec![Vec::new(); count];
        self.links.iter().for_each(|link| children[link.from].push(link.to));

        // From the leaves up: how far each subtree reaches to the left and the right of its root, level by level.
        let (mut outlines, mut offsets): (Vec<Vec<(f64, f64)>>, _) = (vec![Vec::new(); count], vec![0.0; count]);
        for node in (0..count).rev() {
            let mut below: Vec<(f64, f64)> = Vec::new();
            for &child in &children[node] {
                let outline = std::mem::take(&mut outlines[child]);
                offsets[child] =
                    below.iter().zip(&outline).map(|(taken, own)| taken.1 + GAP - own.0).fold(0.0, f64::max);
                for (level, (left, right)) in outline.into_iter().enumerate() {
                    match below.get_mut(level) {
                        Some(taken) => taken.1 = right + offsets[child],
                        None => below.push((left + offsets[child], right + offsets[child])),
                    }
                }
            }
            let (middle, half) =
                (children[node].last().map_or(0.0, |&last| offsets[last] / 2.0), self.nodes[node].size().0 / 2.0);
            children[node].iter().for_each(|&child| offsets[child] -= middle);
            outlines[node] = [(-half, half)]
                .into_iter()
                .chain(below.iter().map(|(left, right)| (left - middle, right - middle)))
                .collect();
        }

        // From the root down. The nodes of a level hang from one line.
        let (mut places, mut heights) = (vec![(0.0, 0); count], vec![0.0_f64; count]);
        for node in 0..count {
            let (x, level) = places[node];
            heights[level] = heights[level].max(self.nodes[node].size().1);
            children[node].iter().for_each(|&child| places[child] = (x + offsets[child], level + 1));
        }
        let tops: Vec<f64> = heights
            .iter()
            .scan(0.0, |top, height| Some(std::mem::replace(top, *top + height + BETWEEN_LEVELS)))
            .collect();
        let nodes = places.iter().zip(&self.nodes).map(|(&(x, level), node)| (x, tops[level] + node.size().1 / 2.0));
        Places { nodes: nodes.collect(), bends: vec![Vec::new(); self.links.len()] }
    }
}
