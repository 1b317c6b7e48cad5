//! Game-tree search: minimax, alpha-beta, and the exact solver.

mod alphabeta;
mod effort;
mod guide;
mod minimax;
mod oracle;
mod score;
mod solver;
mod transpositions;

pub(crate) use alphabeta::AlphaBeta;
pub(crate) use effort::{Pruning, deepest_feasible};
pub(crate) use guide::{Guide, Heuristic, Learned};
pub(crate) use minimax::minimax_scores;
pub(crate) use oracle::{Judge, Oracle, Precision, QUICK_EMPTY};
pub(crate) use score::{Depth, Score};
pub(crate) use solver::{Book, Solver};

#[cfg(test)]
mod tests;
