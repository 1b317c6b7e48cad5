//! The `[learner]` table of an experiment, and its defaults.

use serde::Serialize;

use super::network::{Coherence, Tuples};
use super::{Rule, Schedule, StepRule};
use crate::game::Game;
use crate::{Error, Result};

/// What holds the Q-values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Table,
    NTuple,
}

impl Kind {
    pub(crate) const NAMES: [(&str, Self); 2] = [("table", Self::Table), ("ntuple", Self::NTuple)];

    /// A table where one can meet every position, or where there is no board to learn from.
    pub(crate) fn suiting<G: Game>(game: &G) -> Self {
        if game.position_count() < 1e6 || game.board().is_none() { Self::Table } else { Self::NTuple }
    }
}

/// Everything that decides how values are learned. `docs/training.md` describes each key.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct LearnerSettings {
    pub kind: Kind,
    pub update: Rule,
    pub alpha: Schedule,
    pub gamma: f64,
    pub lambda: f64,
    pub epsilon: Schedule,
    pub symmetry: bool,
    pub random_opening: u32,
    pub opening_share: f64,
    pub memory_mb: u64,
    /// `None` for a table.
    #[serde(flatten)]
    pub network: Option<NetworkSettings>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct NetworkSettings {
    pub tuples: usize,
    pub tuple_length: usize,
    pub sliding_tuples: usize,
    pub sliding_length: usize,
    pub step_rule: StepRule,
    pub tie_margin: f64,
}

impl NetworkSettings {
    pub(crate) const MOST_TUPLES: usize = Tuples::MOST;

    pub(crate) fn defaults<G: Game>(game: &G) -> Self {
        let cells = game.board().map_or(usize::MAX, |board| board.width * board.height);
        // Where stones fall, a pattern means much the same in any column. On a flat board the edges matter.
        let (tuples, length, sliding_tuples) = if is_flat(game) { (16, 8, 0) } else { (28, 6, 15) };
        Self {
            tuples,
            tuple_length: cells.min(length),
            sliding_tuples,
            sliding_length: cells.min(7),
            step_rule: StepRule::Coherence,
            tie_margin: 0.04,
        }
    }
}

/// The defaults of a network were chosen on Connect 4, and for flat boards on Othello.
fn is_flat<G: Game>(game: &G) -> bool {
    game.board().is_some_and(|board| !board.gravity)
}

impl LearnerSettings {
    pub(crate) fn defaults<G: Game>(game: &G, kind: Kind) -> Self {
        let table = Self {
            kind,
            update: Rule::TwoMove,
            alpha: Schedule::Constant(0.3),
            gamma: 0.95,
            lambda: 0.0,
            epsilon: Schedule::linear(1.0, 0.0),
            symmetry: false,
            random_opening: 0,
            opening_share: 1.0,
            memory_mb: 2048,
            network: None,
        };
        match kind {
            Kind::Table => table,
            Kind::NTuple => Self {
                update: Rule::TwoMoveGuarded,
                alpha: Schedule::linear(if is_flat(game) { 0.3 } else { 1.0 }, 0.01),
                gamma: 0.99,
                lambda: 0.6,
                epsilon: Schedule::Constant(0.06),
                symmetry: true,
                random_opening: 10,
                opening_share: 0.2,
                network: Some(NetworkSettings::defaults(game)),
                ..table
            },
        }
    }

    pub(super) fn memory_bytes(&self) -> usize {
        usize::try_from(self.memory_mb << 20).unwrap_or(usize::MAX)
    }

    /// Refuses a network that cannot be built, before anything large is allocated.
    pub(crate) fn check<G: Game>(&self, game: &G, seed: u64) -> Result<()> {
        self.tuples(game, seed).map(drop)
    }

    /// The tuples of the network, or `None` for a table.
    pub(super) fn tuples<G: Game>(&self, game: &G, seed: u64) -> Result<Option<Tuples>> {
        let Some(network) = self.network else { return Ok(None) };
        let (count, length) =
            (network.tuples + network.sliding_tuples, network.tuple_length.max(network.sliding_length));
        let Some(board) = game.board() else {
            return Err(Error::input(format!(
                "{} has no board for tuples to watch; use `kind = \"table\"`",
                game.name()
            )));
        };
        let cells = board.width * board.height;
        if length > cells {
            return Err(Error::input(format!(
                "a tuple of {length} cells is longer than the board, which has {cells}; shorten the tuples"
            )));
        }
        let tuples = Tuples::draw(board, if self.symmetry { game.symmetries() } else { 1 }, network, seed);
        let megabytes = tuples.weights().saturating_mul(Coherence::BYTES_PER_WEIGHT).div_ceil(1 << 20);
        let (limit, fix) = match tuples.weights() {
            ..=Tuples::MOST_WEIGHTS if megabytes <= self.memory_mb => return Ok(Some(tuples)),
            ..=Tuples::MOST_WEIGHTS => (format!("the memory limit is {} MB", self.memory_mb), ", or raise `memory_mb`"),
            _ => ("no memory limit allows that".to_owned(), ""),
        };
        Err(Error::input(format!(
            "{count} tuples of up to {length} cells need {megabytes} MB, and {limit}; use fewer or shorter tuples{fix}"
        )))
    }
}
