//! Experiments: their settings, the run folder, and the training loop with its evaluations and checkpoints.

mod entries;
mod folder;
mod metrics;
mod run;
mod settings;
mod source;
mod summary;

pub(crate) use folder::RunFolder;
pub use metrics::Measurement;
pub use run::{Event, Run};
pub use settings::Settings;
pub(crate) use source::Experiment;
pub use summary::Summary;
