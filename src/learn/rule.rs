//! The update rules: what each move's value is moved towards.

use serde::Serialize;

use crate::game::Move;

/// Which target a move learns from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Rule {
    /// The course's scheme: γ · max Q(s2, c), where s2 is what the same player faces two moves later.
    TwoMove,
    /// The same, but after an exploratory reply the update applies only if it lowers Q.
    TwoMoveGuarded,
    /// −γ · max Q(s1, c), where s1 is what the opponent faces one move later.
    Negamax,
}

/// One move of an episode.
#[derive(Clone, Copy)]
pub(super) struct Step<Handle> {
    pub handle: Handle,
    /// max Q(s, c) in the position where it was made.
    pub best: f32,
    pub choice: Move,
    /// Whether the move was drawn from all legal moves, as happens with probability ε.
    pub explored: bool,
}

impl Rule {
    pub(crate) const NAMES: [(&str, Self); 3] =
        [("two-move", Self::TwoMove), ("two-move-guarded", Self::TwoMoveGuarded), ("negamax", Self::Negamax)];

    /// How many moves later the position comes that a move learns from.
    #[inline]
    pub(super) fn lag(self) -> usize {
        if self == Self::Negamax { 1 } else { 2 }
    }

    /// The target while the game goes on. `later` is the value of the position [`lag`](Self::lag) moves later.
    #[inline]
    pub(super) fn target(self, gamma: f32, later: f32) -> f32 {
        if self == Self::Negamax { -gamma * later } else { gamma * later }
    }

    /// Turns the value of each position into its λ-return: a blend of its best Q with what the rest of the game made
    /// of it. The blend stops at an exploratory move (Watkins), and at a reply that the guard distrusts.
    #[inline]
    pub(super) fn look_further<Handle>(self, steps: &mut [Step<Handle>], gamma: f32, lambda: f32, rewards: [f32; 2]) {
        for index in (0..steps.len()).rev() {
            let later = steps.get(index + self.lag());
            let target = later.map_or(rewards[(steps.len() - 1 - index) % 2], |later| self.target(gamma, later.best));
            let Step { best, explored, .. } = steps[index];
            if !explored && (target < best || !self.only_lowers(steps.get(index + 1))) {
                steps[index].best = (1.0 - lambda) * best + lambda * target;
            }
        }
    }

    /// Whether a move with this reply may only lose value.
    #[inline]
    pub(super) fn only_lowers<Handle>(self, reply: Option<&Step<Handle>>) -> bool {
        self == Self::TwoMoveGuarded && reply.is_some_and(|reply| reply.explored)
    }
}
