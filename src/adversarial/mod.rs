//! Game-tree search: minimax, alpha-beta, Monte Carlo tree search, and the exact solver.
//!
//! Start with `minimax.rs` and `alphabeta.rs`, which search any `Tree` of `tree.rs`.

mod alphabeta;
mod clock;
mod effort;
mod guide;
mod margin;
mod mcts;
mod minimax;
mod oracle;
mod record;
mod score;
mod searcher;
mod sharpened;
mod solver;
mod transpositions;
mod tree;

pub(crate) use clock::Limit;
pub(crate) use effort::{Pruning, deepest_feasible};
pub(crate) use guide::{Guide, Heuristic, Learned};
pub(crate) use margin::Margins;
pub(crate) use mcts::{MOST_PLAYOUTS, Mcts};
pub(crate) use oracle::{Judge, Oracle, Precision, QUICK_EMPTY, describe_score, moves_left};
pub(crate) use record::{Kind, Record, Scope, Visit};
pub(crate) use score::{Depth, INFINITY, Score, describe_proof};
pub(crate) use searcher::{Searcher, minimax_scores};
pub(crate) use solver::{Book, Solver};
pub(crate) use tree::{PlainTree, RankedTree, Window};

#[cfg(test)]
mod tests;
