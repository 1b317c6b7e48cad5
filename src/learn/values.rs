//! What self-play needs from a store of Q-values, whether a table or a network.

use crate::game::{Game, Move, MoveSet};

/// A store of Q(s, c) that both players use and update.
pub(super) trait Values<G: Game> {
    /// Finds a position's values again without a second look-up.
    type Handle: Copy;

    /// Looks at an unfinished position.
    fn look(&mut self, game: &G, state: G::State) -> Look<Self::Handle>;

    /// Moves Q(s, c) towards a target.
    fn update(&mut self, game: &G, handle: Self::Handle, choice: Move, lesson: Lesson);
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

/// One update of one value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lesson {
    pub target: f32,
    pub alpha: f32,
    /// Whether to skip the update if it would raise the value.
    pub only_lower: bool,
}

impl Lesson {
    #[inline]
    pub(super) fn applies_to(self, value: f32) -> bool {
        !self.only_lower || self.target < value
    }
}
