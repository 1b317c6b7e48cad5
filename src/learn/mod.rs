//! Learning by self-play: the update rules, exploration, schedules, the stores of values, and model files.
//!
//! Start with `rule.rs`, which is the course's update, and `episode.rs`, which plays one game with it.

mod batch;
mod episode;
mod exploration;
mod index;
mod model;
mod network;
mod rule;
mod schedule;
mod self_play;
mod settings;
mod symmetric;
mod table;
mod values;

pub use model::Model;
pub(crate) use model::{ModelFile, Policy};
pub(crate) use network::{Cursor, Network, StepRule};
pub(crate) use rule::Rule;
pub(crate) use schedule::{Schedule, Shape};
pub(crate) use self_play::SelfPlay;
pub(crate) use settings::{Kind, LearnerSettings, NetworkSettings};
pub(crate) use values::TdErrors;
