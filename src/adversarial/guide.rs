//! What alpha-beta asks of a heuristic or a model: which moves to try first, and what the last ones are worth.

use super::score::{self, Depth, Score};
use crate::game::{Game, Move};
use crate::learn::{Cursor, Model, Network};

/// Judges moves without looking further. Estimates must not be as large as proven scores.
pub(crate) trait Guide<G: Game> {
    /// Gets ready for questions about the moves of an unfinished position.
    fn enter(&mut self, _game: &G, _state: G::State) {}

    /// The estimated score of a move that leads to the unfinished position `after`.
    fn estimate(&mut self, game: &G, choice: Move, after: G::State) -> Score;

    /// Moves with higher numbers are tried first.
    #[inline(always)]
    fn ordering_score(&mut self, game: &G, state: G::State, choice: Move, _depth: Depth) -> Score {
        self.estimate(game, choice, game.play(state, choice))
    }

    /// A score as users see it.
    fn value(&self, score: Score) -> f32;
}

/// The game's own heuristic.
pub(crate) struct Heuristic;

impl<G: Game> Guide<G> for Heuristic {
    #[inline(always)]
    fn estimate(&mut self, game: &G, _choice: Move, after: G::State) -> Score {
        -game.heuristic(after)
    }

    #[inline(always)]
    fn ordering_score(&mut self, game: &G, state: G::State, choice: Move, depth: Depth) -> Score {
        // Far from the leaves, a better order saves more than the heuristic costs.
        if depth.0 > 2 { -game.heuristic(game.play(state, choice)) } else { game.ordering_score(state, choice) }
    }

    /// Scores are below 2²⁴, so this is exact.
    fn value(&self, score: Score) -> f32 {
        score as f32
    }
}

/// A network's sums order moves as its values do, so the search never needs the tanh.
impl<G: Game> Guide<G> for Cursor<'_> {
    #[inline(always)]
    fn enter(&mut self, game: &G, state: G::State) {
        Cursor::enter(self, game, state);
    }

    #[inline(always)]
    fn estimate(&mut self, game: &G, _choice: Move, after: G::State) -> Score {
        self.sum(game, after).clamp(-score::LARGEST_ESTIMATE, score::LARGEST_ESTIMATE)
    }

    fn value(&self, score: Score) -> f32 {
        if score::is_proven(score) { score as f32 } else { Network::value(score) }
    }
}

/// Any model's values, scaled to whole numbers.
pub(crate) struct Learned<'a, G: Game> {
    model: &'a Model<G>,
    values: Vec<(Move, f32)>,
}

impl<'a, G: Game> Learned<'a, G> {
    pub(crate) fn new(model: &'a Model<G>) -> Self {
        Self { model, values: Vec::new() }
    }
}

impl<G: Game> Guide<G> for Learned<'_, G> {
    fn enter(&mut self, _game: &G, state: G::State) {
        self.values = self.model.values(state);
    }

    fn estimate(&mut self, _game: &G, choice: Move, _after: G::State) -> Score {
        let value = self.values.iter().find(|&&(other, _)| other == choice).map_or(0.0, |&(_, value)| value);
        (value.clamp(-1.0, 1.0) * score::LARGEST_ESTIMATE as f32).round() as Score
    }

    fn value(&self, score: Score) -> f32 {
        score as f32 / if score::is_proven(score) { 1.0 } else { score::LARGEST_ESTIMATE as f32 }
    }
}
