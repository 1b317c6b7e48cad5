//! Plain minimax, in its negamax form: my score is the best of the negated scores that I can leave the opponent.

use super::score::{self, Depth, INFINITY, Score};
use crate::game::{Game, Move};

/// The score of each legal move of an unfinished position, by a search of at least one ply.
pub(crate) fn minimax_scores<G: Game>(game: &G, state: G::State, depth: Depth) -> Vec<(Move, Score)> {
    let rate = |choice| (choice, -minimax(game, game.play(state, choice), depth.next(), 1));
    game.moves(state).into_iter().map(rate).collect()
}

fn minimax<G: Game>(game: &G, state: G::State, depth: Depth, ply: Score) -> Score {
    if let Some(outcome) = game.outcome(state) {
        return score::of_outcome(game, state, outcome, ply);
    }
    if depth == Depth(0) {
        return game.heuristic(state);
    }
    let rate = |choice| -minimax(game, game.play(state, choice), depth.next(), ply + 1);
    game.moves(state).into_iter().map(rate).fold(-INFINITY, Score::max)
}
