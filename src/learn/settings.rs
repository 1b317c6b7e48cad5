//! The `[learner]` table of an experiment, and its defaults.

use serde::Serialize;

use super::{Rule, Schedule};

/// What holds the Q-values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Table,
}

impl Kind {
    pub(crate) const NAMES: [(&str, Self); 1] = [("table", Self::Table)];
}

/// Everything that decides how values are learned. `docs/training.md` describes each key.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct LearnerSettings {
    pub kind: Kind,
    pub update: Rule,
    pub alpha: Schedule,
    pub gamma: f64,
    pub epsilon: Schedule,
    pub symmetry: bool,
    pub random_opening: u32,
    pub memory_mb: u64,
}

impl LearnerSettings {
    pub(crate) fn defaults(kind: Kind) -> Self {
        Self {
            kind,
            update: Rule::TwoMove,
            alpha: Schedule::Constant(0.3),
            gamma: 0.95,
            epsilon: Schedule::linear(1.0, 0.0),
            symmetry: false,
            random_opening: 0,
            memory_mb: 2048,
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        usize::try_from(self.memory_mb << 20).unwrap_or(usize::MAX)
    }
}
