//! SARSA: a move learns from the move that its player really makes next, exploratory or not.

use super::{Sequel, Target, UpdateRule};

pub(super) struct Sarsa;

impl UpdateRule for Sarsa {
    fn name(&self) -> &'static str {
        "sarsa"
    }

    #[inline]
    fn target(&self, sequel: Sequel, gamma: f32) -> Target {
        match sequel.after(2) {
            // T = γ · Q(s2, c2)
            Some(s2) => Target::discounted(gamma, s2.q),
            None => Target::reward(sequel.reward()),
        }
    }
}
