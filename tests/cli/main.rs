//! The `spar` binary, used as people and scripts use it.

mod checkpoints;
mod formats;
mod games;
mod models;
mod networks;
mod sandbox;
mod search;
mod solver;
mod sweeps;
mod tournaments;
mod training;
mod trees;
