//! Learning by self-play: the update rules, exploration, schedules, the stores of values, and model files.
//!
//! Start with `rules/two_move.rs`, which is the course's update, and `plan.rs`, which plays game after game with it.

mod batch;
mod corrections;
mod drawn;
mod episode;
mod exploration;
mod index;
mod model;
mod network;
mod plan;
mod rules;
mod schedule;
mod self_play;
mod settings;
mod sheet;
mod store;
mod symmetric;
mod table;
mod td;
mod trace;

pub(crate) use corrections::Corrections;
pub(crate) use episode::{Choice, Outsider};
pub use model::Model;
pub(crate) use model::{Base, ModelFile};
pub(crate) use network::{Cursor, Network};
pub(crate) use rules::Rule;
pub use rules::{Sequel, Target, Turn, TwoMove, UpdateRule};
pub(crate) use schedule::{Schedule, Shape};
pub(crate) use self_play::{SelfPlay, Terms};
pub(crate) use settings::{LearnerSettings, NetworkSettings};
pub(crate) use store::{Kind, Store};
pub(crate) use symmetric::least_image;
pub(crate) use td::TdErrors;
pub(crate) use trace::{TdUpdate, Trace};
