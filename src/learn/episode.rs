//! One game of self-play, with the updates that it causes.

use super::exploration::Behaviour;
use super::rule::{Rule, Step};
use super::values::{Lesson, Values};
use crate::game::{Game, Verdict};

/// The numbers that hold for one episode.
#[derive(Clone, Copy)]
pub(super) struct Rates {
    pub rule: Rule,
    pub alpha: f32,
    pub gamma: f32,
}

/// Plays from the unfinished `state` to the end, and records the moves in `steps`. Returns the result of the
/// player who moved last.
#[inline(always)]
pub(super) fn play<G: Game, V: Values<G>>(
    game: &G,
    values: &mut V,
    mut state: G::State,
    behaviour: &mut impl Behaviour,
    steps: &mut Vec<Step<V::Handle>>,
) -> Verdict {
    steps.clear();
    loop {
        let look = values.look(game, state);
        let (choice, explored) = behaviour.choose(game, state, look.greedy);
        steps.push(Step { handle: look.handle, best: look.best, choice, explored });
        state = game.play(state, choice);
        if let Some(outcome) = game.outcome(state) {
            return outcome.verdict(game.player(state).opponent());
        }
    }
}

/// Updates the value of every move of a game that ended in `verdict` for the player who moved last.
///
/// No position comes twice in a game, so a table ends up exactly as if each move had been updated as soon as its
/// target was known. Two short loops are just quicker than one long one.
#[inline(always)]
pub(super) fn learn<G: Game, V: Values<G>>(
    game: &G,
    values: &mut V,
    rates: Rates,
    steps: &[Step<V::Handle>],
    verdict: Verdict,
) {
    let Rates { rule, gamma, alpha } = rates;
    let mut teach = |index: usize, target| {
        let lesson = Lesson { target, alpha, only_lower: rule.only_lowers(steps.get(index + 1)) };
        values.update(game, steps[index].handle, steps[index].choice, lesson);
    };

    // A move learns from the best value of a later position.
    for (index, later) in steps.iter().skip(rule.lag()).enumerate() {
        teach(index, rule.target(gamma, later.best));
    }
    // The last moves have none, and learn from the result: +1 for the winner, −1 for the loser, not discounted.
    for (index, reward) in (0..steps.len()).rev().zip([verdict.reward(), -verdict.reward()]).take(rule.lag()) {
        teach(index, reward);
    }
}

#[cfg(test)]
mod tests;
