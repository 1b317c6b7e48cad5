//! What self-play needs from a store of Q-values, whether a table or a network.

use serde::{Deserialize, Serialize};

use super::Turn;
use crate::game::{Game, Move, MoveSet};

/// A store of Q(s, c) that both players use and update.
pub(super) trait Values<G: Game> {
    /// Finds a position's values again without a second look-up.
    type Handle: Copy;

    /// Looks at an unfinished position.
    fn look(&mut self, game: &G, state: G::State) -> Look<Self::Handle>;

    /// Q(s, c) for a legal move of the position that was looked at last.
    fn value(&self, game: &G, handle: Self::Handle, choice: Move) -> f32;

    /// Moves Q(s, c) towards the turn's target, and returns the TD error: the target minus the old value.
    fn update(&mut self, game: &G, handle: Self::Handle, turn: &Turn, alpha: f32) -> f32;
}

/// What a player sees in a position.
#[derive(Clone, Copy)]
pub(super) struct Look<Handle> {
    pub handle: Handle,
    /// max Q(s, c) over the legal moves c.
    pub best: f32,
    /// The legal moves that have this value.
    pub greedy: MoveSet,
}

/// The sizes of the TD errors of some updates. They are added as whole numbers, so their order makes no difference.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct TdErrors {
    sum: u64,
    updates: u64,
}

impl TdErrors {
    const UNIT: f32 = (1 << 20) as f32;

    #[inline(always)]
    pub(super) fn add(&mut self, sizes: f32, updates: usize) {
        *self += Self { sum: u64::from((sizes * Self::UNIT) as u32), updates: updates as u64 };
    }

    /// The mean size in the updates that were added after `earlier`, if there were any.
    pub(crate) fn mean_since(self, earlier: Self) -> Option<f64> {
        let updates = self.updates.checked_sub(earlier.updates).filter(|&updates| updates > 0)?;
        Some(self.sum.wrapping_sub(earlier.sum) as f64 / f64::from(Self::UNIT) / updates as f64)
    }
}

impl std::ops::AddAssign for TdErrors {
    #[inline(always)]
    fn add_assign(&mut self, more: Self) {
        *self = Self { sum: self.sum.wrapping_add(more.sum), updates: self.updates + more.updates };
    }
}
