//! Alpha-beta: the scores of minimax, without the branches that cannot change them.

use super::guide::Guide;
use super::score::{self, Depth, INFINITY, Score, WIN};
use super::transpositions::{Known, Transpositions};
use crate::cpu::{self, Avx2};
use crate::game::{Game, Move, MoveSet, Tactics};

/// An alpha-beta searcher of a fixed depth, at least one ply. It keeps its table from one search to the next.
pub(crate) struct AlphaBeta<G: Game, H> {
    game: G,
    guide: H,
    depth: Depth,
    table: Transpositions<G::Key>,
    avx2: Option<Avx2>,
}

/// The scores that still matter: above α, which the player to move can get elsewhere, and below β, which the opponent
/// can hold them to.
#[derive(Clone, Copy)]
struct Window {
    alpha: Score,
    beta: Score,
}

impl<G: Game, H: Guide<G>> AlphaBeta<G, H> {
    pub(crate) fn new(game: &G, guide: H, depth: Depth) -> Self {
        let bits = (u32::from(depth.0) + 8).min(game.position_count().log2() as u32 + 2).min(21);
        Self { game: game.clone(), guide, depth, table: Transpositions::new(bits), avx2: Avx2::detect() }
    }

    pub(crate) fn guide(&self) -> &H {
        &self.guide
    }

    /// The exact score of each legal move of an unfinished position.
    pub(crate) fn scores(&mut self, state: G::State) -> Vec<(Move, Score)> {
        let (depth, all) = (self.depth, Window { alpha: -INFINITY, beta: INFINITY });
        self.guide.enter(&self.game, state);
        self.game.moves(state).into_iter().map(|choice| (choice, self.rate(state, choice, depth, 0, all))).collect()
    }

    /// All the best moves of an unfinished position, and their score.
    pub(crate) fn best_moves(&mut self, state: G::State) -> (MoveSet, Score) {
        let (mut best, moves) = (-INFINITY, self.ordered(state, self.game.moves(state)));
        let rated = moves.as_slice().iter().map(|&(_, choice)| {
            // With α one below the best score, a move that ties with it is exact, and not a bound that looks equal.
            let window = Window { alpha: best - 1, beta: INFINITY };
            let score = self.scout(state, choice, self.depth, 0, window, best == -INFINITY);
            best = best.max(score);
            (choice, score)
        });
        MoveSet::best(rated, -INFINITY)
    }

    /// The score of a move if it lies inside the window. Otherwise a bound on it, on the side where it lies.
    /// At depth 1 the guide must have entered `state`.
    #[inline(always)]
    fn rate(&mut self, state: G::State, choice: Move, depth: Depth, ply: Score, window: Window) -> Score {
        let after = self.game.play(state, choice);
        match self.game.outcome(after) {
            Some(outcome) => -score::of_outcome(&self.game, after, outcome, ply + 1),
            None if depth == Depth(1) => self.guide.estimate(&self.game, choice, after),
            None => -self.search(after, depth.next(), ply + 1, Window { alpha: -window.beta, beta: -window.alpha }),
        }
    }

    /// [`rate`](Self::rate), but any move after the first is likely to be worse, which an empty window proves quickly.
    #[inline(always)]
    fn scout(&mut self, state: G::State, choice: Move, depth: Depth, ply: Score, window: Window, first: bool) -> Score {
        let mut tried = if first || depth.0 <= 2 { window } else { Window { beta: window.alpha + 1, ..window } };
        loop {
            let score = self.rate(state, choice, depth, ply, tried);
            if score < tried.beta || score >= window.beta {
                return score;
            }
            tried = Window { alpha: score - 1, ..window };
        }
    }

    fn search(&mut self, state: G::State, depth: Depth, ply: Score, window: Window) -> Score {
        cpu::tuned(
            self.avx2,
            #[inline(always)]
            || self.search_here(state, depth, ply, window),
        )
    }

    /// The score of an unfinished position, or a bound on it.
    #[inline(always)]
    fn search_here(&mut self, state: G::State, depth: Depth, ply: Score, window: Window) -> Score {
        let mut moves = match self.game.tactics(state) {
            Tactics::Win => return WIN - ply - 1,
            // One ply does not see the reply.
            _ if depth == Depth(1) => self.game.moves(state),
            Tactics::Loss => return ply + 2 - WIN,
            Tactics::Choose(moves) => moves,
        };
        if window.alpha >= WIN - ply - 1 {
            return window.alpha;
        }
        let key = self.game.key(state);
        let known = self.table.get(key, depth, ply);
        if known.lower >= window.beta || known.lower == known.upper {
            return known.lower;
        }
        if known.upper <= window.alpha {
            return known.upper;
        }

        let (mut best, mut best_move) = (-INFINITY, None);
        // The move that did best before often ends the search before the others are even ordered.
        let mut queue = Queue::default();
        if depth == Depth(1) {
            self.guide.enter(&self.game, state);
            moves.into_iter().for_each(|choice| queue.insert(self.game.promise(state, choice), choice));
            moves = MoveSet::EMPTY;
        } else if let Some(choice) = known.best.filter(|&choice| moves.contains(choice)) {
            queue.insert(0, choice);
            moves = moves.without(choice);
        }
        'moves: loop {
            for &(_, choice) in queue.as_slice() {
                let rest = Window { alpha: window.alpha.max(best), ..window };
                let score = self.scout(state, choice, depth, ply, rest, best_move.is_none());
                if score > best {
                    (best, best_move) = (score, Some(choice));
                }
                if best >= window.beta {
                    break 'moves;
                }
            }
            if moves.is_empty() {
                break;
            }
            queue = self.ordered(state, std::mem::take(&mut moves));
        }

        let lower = if best > window.alpha { best } else { known.lower };
        let upper = if best < window.beta { best } else { known.upper };
        self.table.put(key, depth, ply, Known { lower, upper, best: best_move });
        best
    }

    #[inline(always)]
    fn ordered(&mut self, state: G::State, moves: MoveSet) -> Queue {
        let mut queue = Queue::default();
        if moves.len() > 1 || self.depth == Depth(1) {
            self.guide.enter(&self.game, state);
        }
        for choice in moves {
            queue.insert(if moves.len() > 1 { self.guide.promise(&self.game, state, choice) } else { 0 }, choice);
        }
        queue
    }
}

/// Moves, with the most promising in front.
struct Queue {
    moves: [(Score, Move); MoveSet::CAPACITY],
    length: usize,
}

impl Default for Queue {
    #[inline(always)]
    fn default() -> Self {
        Self { moves: [(0, Move::default()); MoveSet::CAPACITY], length: 0 }
    }
}

impl Queue {
    #[inline(always)]
    fn insert(&mut self, promise: Score, choice: Move) {
        let mut place = self.length;
        while place > 0 && self.moves[place - 1].0 < promise {
            self.moves[place] = self.moves[place - 1];
            place -= 1;
        }
        self.moves[place] = (promise, choice);
        self.length += 1;
    }

    #[inline(always)]
    fn as_slice(&self) -> &[(Score, Move)] {
        &self.moves[..self.length]
    }
}
