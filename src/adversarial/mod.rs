//! Game-tree search: minimax and alpha-beta.

mod alphabeta;
mod effort;
mod guide;
mod minimax;
mod score;
mod transpositions;

pub(crate) use alphabeta::AlphaBeta;
pub(crate) use effort::{Pruning, deepest_feasible};
pub(crate) use guide::{Guide, Heuristic, Learned};
pub(crate) use minimax::minimax_scores;
pub(crate) use score::{Depth, Score};

#[cfg(test)]
mod tests;
