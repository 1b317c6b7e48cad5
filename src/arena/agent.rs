//! The players: each says which moves it likes best, and ties are broken at random.

use crate::adversarial::{Depth, Guide, Heuristic, Mcts, Score, Searcher, minimax_scores};
use crate::game::{Game, Move, MoveSet};
use crate::learn::{Cursor, Model};
use crate::random::Random;

/// A player at work. Its methods take unfinished positions.
pub(crate) trait Agent<G: Game> {
    /// What it thinks each legal move is worth, on a scale of its own.
    fn values(&mut self, state: G::State) -> Vec<(Move, f32)>;

    /// Every move that it might play.
    fn best_moves(&mut self, state: G::State) -> MoveSet {
        MoveSet::best(self.values(state), f32::NEG_INFINITY).0
    }

    fn choose(&mut self, state: G::State, rng: &mut Random) -> Move {
        self.best_moves(state).choose(rng)
    }
}

/// Likes every move equally.
pub(super) struct Uniform<G>(pub G);

impl<G: Game> Agent<G> for Uniform<G> {
    fn values(&mut self, state: G::State) -> Vec<(Move, f32)> {
        self.0.moves(state).into_iter().map(|choice| (choice, 0.0)).collect()
    }

    fn best_moves(&mut self, state: G::State) -> MoveSet {
        self.0.moves(state)
    }
}

pub(super) struct Minimax<G>(pub G, pub Depth);

impl<G: Game> Agent<G> for Minimax<G> {
    fn values(&mut self, state: G::State) -> Vec<(Move, f32)> {
        as_values::<G>(&Heuristic, minimax_scores(&self.0, state, self.1))
    }
}

impl<G: Game, H: Guide<G>> Agent<G> for Searcher<G, H> {
    fn values(&mut self, state: G::State) -> Vec<(Move, f32)> {
        let scores = self.scores(state);
        as_values(self.guide(), scores)
    }

    fn best_moves(&mut self, state: G::State) -> MoveSet {
        Searcher::best_moves(self, state).0
    }
}

/// Searches afresh for each move that it plays. Asked about a position, it answers from its last search if it can.
pub(super) struct MonteCarlo<G: Game>(pub Mcts<G>, pub Random);

impl<G: Game> Agent<G> for MonteCarlo<G> {
    fn values(&mut self, state: G::State) -> Vec<(Move, f32)> {
        if self.0.root() != Some(state) {
            self.0.search(state, &mut self.1);
        }
        self.0.values()
    }

    fn choose(&mut self, state: G::State, rng: &mut Random) -> Move {
        self.0.search(state, rng);
        self.0.best_moves().choose(rng)
    }
}

/// Plays a model's best moves. It neither explores nor learns.
pub(super) struct Greedy<'a, G: Game>(pub &'a Model<G>);

impl<G: Game> Agent<G> for Greedy<'_, G> {
    fn values(&mut self, state: G::State) -> Vec<(Move, f32)> {
        self.0.values(state)
    }
}

/// The same for a network, which is quicker when it keeps its place from one move to the next.
pub(super) struct GreedyNetwork<'a, G>(pub &'a G, pub Cursor<'a>);

impl<G: Game> Agent<G> for GreedyNetwork<'_, G> {
    fn values(&mut self, state: G::State) -> Vec<(Move, f32)> {
        self.1.values(self.0, state)
    }
}

fn as_values<G: Game>(guide: &impl Guide<G>, scores: Vec<(Move, Score)>) -> Vec<(Move, f32)> {
    scores.into_iter().map(|(choice, score)| (choice, guide.value(score))).collect()
}
