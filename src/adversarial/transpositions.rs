//! What alpha-beta remembers of the positions that it has searched.

use bytemuck::Zeroable;

use super::score::{self, Depth, INFINITY, Score};
use crate::game::{Game, Key, Move};

/// A game with no more positions is searched to its end in milliseconds.
pub(super) const FEW_POSITIONS: f64 = 1e5;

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
    /// How far apart the entries of one position are, from one depth to the next.
    stride: usize,
}

impl<K: Key> Transpositions<K> {
    /// A table that suits searches of this depth.
    ///
    /// In a large game a position has one place, so a search finds the best move of a shallower one. In a small game
    /// such as Nim one search meets a position at many depths, and each needs a place of its own.
    pub(super) fn new<G: Game<Key = K>>(game: &G, depth: Depth) -> Self {
        let by_depth = game.position_count() <= FEW_POSITIONS && depth != Depth::FULL;
        let (stride, depths) = if by_depth { (0x9e37_79b9, f64::from(depth.0)) } else { (0, 1.0) };
        let bits = (u32::from(depth.0) + 5).min((game.position_count() * depths).log2() as u32 + 4).min(21);
        let empty = Entry { key: Zeroable::zeroed(), depth: Depth(0), known: Known::NOTHING };
        Self { entries: vec![empty; 1 << bits], stride }
    }

    #[inline]
    fn place(&self, key: K, depth: Depth) -> usize {
        (key.spread() as usize).wrapping_add(self.stride.wrapping_mul(depth.0.into())) & (self.entries.len() - 1)
    }

    /// Bounds from another depth are left out, so that a search gives what minimax gives, whatever came before.
    #[inline]
    pub(super) fn get(&self, key: K, depth: Depth, ply: Score) -> Known {
        let entry = &self.entries[self.place(key, depth)];
        match (entry.key == key, entry.depth == depth) {
            (true, true) => entry.known.shifted(-ply),
            (true, false) => Known { best: entry.known.best, ..Known::NOTHING },
            (false, _) => Known::NOTHING,
        }
    }

    #[inline]
    pub(super) fn put(&mut self, key: K, depth: Depth, ply: Score, known: Known) {
        let place = self.place(key, depth);
        self.entries[place] = Entry { key, depth, known: known.shifted(ply) };
    }
}
