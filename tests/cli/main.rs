//! The `spar` binary, used as people and scripts use it.

mod checkpoints;
mod console;
mod evaluation;
mod formats;
mod games;
mod homework;
mod lab;
mod manual;
mod models;
mod networks;
mod own;
mod pictures;
mod proofs;
mod readers;
mod sandbox;
mod search;
mod serve;
#[path = "../../benches/harness/server.rs"]
mod server;
mod solver;
mod sweeps;
mod tournaments;
mod training;
mod trees;
