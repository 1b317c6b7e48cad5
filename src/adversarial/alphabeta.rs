//! Alpha-beta: the scores of minimax, without the branches that cannot change them.

use super::score::{self, Depth, INFINITY, Score};
use super::transpositions::{Known, Transpositions};
use crate::game::{Game, Move, MoveSet};

/// An alpha-beta searcher of a fixed depth, at least one ply. It keeps its table from one search to the next.
pub(crate) struct AlphaBeta<G: Game> {
    game: G,
    depth: Depth,
    table: Transpositions<G::Key>,
}

impl<G: Game> AlphaBeta<G> {
    pub(crate) fn new(game: &G, depth: Depth) -> Self {
        let bits = (2 * u32::from(depth.0) + 4).min(game.position_count().log2() as u32 + 2).min(21);
        Self { game: game.clone(), depth, table: Transpositions::new(bits) }
    }

    /// The exact score of each legal move of an unfinished position.
    pub(crate) fn scores(&mut self, state: G::State) -> Vec<(Move, Score)> {
        self.game.moves(state).into_iter().map(|choice| (choice, self.rate(state, choice, -INFINITY))).collect()
    }

    /// All the best moves of an unfinished position, and their score.
    pub(crate) fn best_moves(&mut self, state: G::State) -> (MoveSet, Score) {
        let mut best = -INFINITY;
        let rated = self.ordered(state, None).map(|choice| {
            // With α one below the best score, a move that ties with it is exact, and not a bound that looks equal.
            let score = self.rate(state, choice, best - 1);
            best = best.max(score);
            (choice, score)
        });
        MoveSet::best(rated, -INFINITY)
    }

    fn rate(&mut self, root: G::State, choice: Move, alpha: Score) -> Score {
        -self.search(self.game.play(root, choice), self.depth.next(), 1, -INFINITY, -alpha)
    }

    /// The score if it lies between α and β. Otherwise a bound on it, on the side where it lies.
    fn search(&mut self, state: G::State, depth: Depth, ply: Score, alpha: Score, beta: Score) -> Score {
        if let Some(outcome) = self.game.outcome(state) {
            return score::of_outcome(&self.game, state, outcome, ply);
        }
        if depth == Depth(0) {
            return self.game.heuristic(state);
        }
        let key = self.game.key(state);
        let known = self.table.get(key, depth, ply);
        if known.lower >= beta || known.lower == known.upper {
            return known.lower;
        }
        if known.upper <= alpha {
            return known.upper;
        }

        let (mut best, mut best_move) = (-INFINITY, None);
        for choice in self.ordered(state, known.best) {
            let score = -self.search(self.game.play(state, choice), depth.next(), ply + 1, -beta, -alpha.max(best));
            if score > best {
                (best, best_move) = (score, Some(choice));
            }
            if best >= beta {
                break;
            }
        }

        let lower = if best > alpha { best } else { known.lower };
        let upper = if best < beta { best } else { known.upper };
        self.table.put(key, depth, ply, Known { lower, upper, best: best_move });
        best
    }

    /// The legal moves, with `first` and then the most promising in front.
    #[inline]
    fn ordered(&self, state: G::State, first: Option<Move>) -> impl Iterator<Item = Move> + use<G> {
        let (mut rated, mut count) = ([(0, Move::default()); MoveSet::CAPACITY], 0);
        for choice in self.game.moves(state) {
            rated[count] = (if first == Some(choice) { i32::MAX } else { self.game.promise(state, choice) }, choice);
            count += 1;
        }
        rated[..count].sort_by_key(|&(promise, _)| std::cmp::Reverse(promise));
        rated.into_iter().take(count).map(|(_, choice)| choice)
    }
}
