//! What alpha-beta remembers of the positions that it has searched.

use bytemuck::Zeroable;

use super::score::{self, Depth, INFINITY, Score};
use crate::game::{Key, Move};

/// Bounds on a position's score at one depth, and the move that did best.
#[derive(Clone, Copy)]
pub(super) struct Known {
    pub lower: Score,
    pub upper: Score,
    pub best: Option<Move>,
}

impl Known {
    pub(super) const NOTHING: Self = Self { lower: -INFINITY, upper: INFINITY, best: None };

    /// Wins and losses count plies from the root, but are stored as counting from the position itself.
    #[inline]
    fn shifted(self, plies: Score) -> Self {
        let shift = |score: Score| if score::is_proven(score) { score + score.signum() * plies } else { score };
        Self { lower: shift(self.lower), upper: shift(self.upper), ..self }
    }
}

#[derive(Clone, Copy)]
struct Entry<K> {
    key: K,
    depth: Depth,
    known: Known,
}

/// A table in which the newest entry wins. It holds whole keys, so a collision never changes a score.
pub(super) struct Transpositions<K> {
    entries: Vec<Entry<K>>,
}

impl<K: Key> Transpositions<K> {
    /// A table of `2^bits` entries.
    pub(super) fn new(bits: u32) -> Self {
        Self { entries: vec![Entry { key: Zeroable::zeroed(), depth: Depth(0), known: Known::NOTHING }; 1 << bits] }
    }

    #[inline]
    fn place(&self, key: K) -> usize {
        key.spread() as usize & (self.entries.len() - 1)
    }

    /// Bounds from another depth are left out, so that a search gives what minimax gives, whatever came before.
    #[inline]
    pub(super) fn get(&self, key: K, depth: Depth, ply: Score) -> Known {
        let entry = &self.entries[self.place(key)];
        match (entry.key == key, entry.depth == depth) {
            (true, true) => entry.known.shifted(-ply),
            (true, false) => Known { best: entry.known.best, ..Known::NOTHING },
            (false, _) => Known::NOTHING,
        }
    }

    #[inline]
    pub(super) fn put(&mut self, key: K, depth: Depth, ply: Score, known: Known) {
        let place = self.place(key);
        self.entries[place] = Entry { key, depth, known: known.shifted(ply) };
    }
}
