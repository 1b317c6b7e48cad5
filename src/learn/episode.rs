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
    pub lambda: f32,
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

/// Updates the value of every move of a game that ended in `verdict` for the player who moved last, and returns the
/// sum of the sizes of the TD errors.
///
/// No position comes twice in a game, so a table ends up exactly as if each move had been updated as soon as its
/// target was known. Two short loops are just quicker than one long one.
#[inline(always)]
pub(super) fn learn<G: Game, V: Values<G>>(
    game: &G,
    values: &mut V,
    rates: Rates,
    steps: &mut [Step<V::Handle>],
    verdict: Verdict,
) -> f32 {
    let Rates { rule, alpha, gamma, lambda } = rates;
    // +1 for the winner and −1 for the loser, from the last move backwards.
    let rewards = [verdict.reward(), -verdict.reward()];
    if lambda > 0.0 {
        rule.look_further(steps, gamma, lambda, rewards);
    }

    // A move learns from the best value of a later position.
    let going_on = steps.len().saturating_sub(rule.lag());
    let mut td_errors = 0.0;
    for index in 0..going_on {
        td_errors +=
            teach(game, values, rule, alpha, &steps[index..], rule.target(gamma, steps[index + rule.lag()].best));
    }
    // The last moves have none, and learn from the result, not discounted.
    for (index, reward) in (going_on..steps.len()).rev().zip(rewards) {
        td_errors += teach(game, values, rule, alpha, &steps[index..], reward);
    }
    td_errors
}

/// Moves the value of the first of `steps` towards `target`.
#[inline(always)]
fn teach<G: Game, V: Values<G>>(
    game: &G,
    values: &mut V,
    rule: Rule,
    alpha: f32,
    steps: &[Step<V::Handle>],
    target: f32,
) -> f32 {
    let lesson = Lesson { target, alpha, only_lower: rule.only_lowers(steps.get(1)) };
    values.update(game, steps[0].handle, steps[0].choice, lesson).abs()
}

#[cfg(test)]
mod tests;
