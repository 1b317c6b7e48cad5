//! The root of an agent's search: iterative deepening, the time limit, and every move that ties for best.

use super::alphabeta::AlphaBeta;
use super::clock::{Clock, Limit};
use super::guide::Guide;
use super::minimax;
use super::score::{self, Depth, INFINITY, Score};
use super::sharpened::Sharpened;
use super::transpositions::FEW_POSITIONS;
use super::tree::{Level, Observer, PlainTree, Window};
use crate::game::{Game, Move, MoveSet};

/// The score of each legal move of an unfinished position, by a search of at least one ply.
pub(crate) fn minimax_scores<G: Game>(game: &G, state: G::State, depth: Depth) -> Vec<(Move, Score)> {
    let (tree, clock) = (&mut PlainTree { game, right_to_left: false }, &mut Clock::default());
    let rate = |choice: Move| (choice, minimax::rate(tree, state, Level::root(depth), choice.index(), clock));
    game.moves(state).into_iter().map(rate).collect()
}

/// An alpha-beta searcher. Its methods take unfinished positions.
pub(crate) struct Searcher<G: Game, H> {
    search: AlphaBeta<Sharpened<G, H>, Clock>,
    limit: Limit,
}

/// Which moves need their exact score.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exact {
    All,
    Best,
}

impl<G: Game, H: Guide<G>> Searcher<G, H> {
    pub(crate) fn new(game: &G, guide: H, limit: impl Into<Limit>) -> Self {
        let limit = limit.into();
        Self { search: AlphaBeta { tree: Sharpened::new(game, guide, limit.depth), observer: Clock::default() }, limit }
    }

    pub(crate) fn guide(&self) -> &H {
        &self.search.tree.guide
    }

    /// The exact score of each legal move.
    pub(crate) fn scores(&mut self, state: G::State) -> Vec<(Move, Score)> {
        let mut rated = self.deepen(state, Exact::All);
        rated.sort_by_key(|&(choice, _)| choice);
        rated
    }

    /// All the best moves, and their score.
    pub(crate) fn best_moves(&mut self, state: G::State) -> (MoveSet, Score) {
        MoveSet::best(self.deepen(state, Exact::Best), -INFINITY)
    }

    /// Searches deeper and deeper, and returns the scores of the last search that was not stopped. Each leaves its
    /// best moves in the table, and they order the next so well that the repetition pays for itself.
    fn deepen(&mut self, state: G::State, exact: Exact) -> Vec<(Move, Score)> {
        let game = &self.search.tree.game;
        let mut rated: Vec<_> =
            game.moves(state).into_iter().map(|choice| (choice, game.ordering_score(state, choice))).collect();
        let mut clock = Some(Clock::start(self.limit.time));
        self.search.observer = Clock::default();
        for depth in self.depths() {
            let Some(scores) = self.rate_all(state, depth, rated.clone(), exact) else { break };
            rated = scores;
            // The first search is never stopped, so there is always an answer.
            if let Some(clock) = clock.take() {
                self.search.observer = clock;
            }
            // Looking further changes no proven score.
            let mut scores = rated.iter().map(|&(_, score)| score);
            if match exact {
                Exact::All => scores.all(score::is_proven),
                Exact::Best => scores.max().is_some_and(score::is_proven),
            } {
                break;
            }
        }
        rated
    }

    fn depths(&self) -> Vec<Depth> {
        let game = &self.search.tree.game;
        let deepest = game.longest_game().min(self.limit.depth.0.into()) as u16;
        match self.limit {
            // This ends sooner than going ply by ply under a clock.
            Limit { depth: Depth::FULL, .. } if game.position_count() <= FEW_POSITIONS => vec![Depth::FULL],
            Limit { time: Some(_), .. } => (1..=deepest).map(Depth).collect(),
            Limit { depth: Depth::FULL, .. } => vec![Depth::FULL],
            // An even step keeps the same player on the last move, and four plies measured quicker than two.
            _ => (1..=deepest).rev().step_by(4).rev().map(Depth).collect(),
        }
    }

    /// Replaces the rating of each move by its score at this depth, unless time runs out.
    fn rate_all(
        &mut self,
        state: G::State,
        depth: Depth,
        mut rated: Vec<(Move, Score)>,
        exact: Exact,
    ) -> Option<Vec<(Move, Score)>> {
        let (search, mut window) = (&mut self.search, Window::ALL);
        search.tree.guide.enter(&search.tree.game, state);
        rated.sort_by_key(|&(_, rating)| std::cmp::Reverse(rating));
        for (choice, score) in &mut rated {
            *score = search.scout(state, Level::root(depth), choice.index(), window, window == Window::ALL);
            if search.observer.stops() {
                return None;
            }
            if exact == Exact::Best {
                // With α one below the best score, a move that ties with it is exact, and not a bound that looks equal.
                window.alpha = window.alpha.max(*score - 1);
            }
        }
        Some(rated)
    }
}
