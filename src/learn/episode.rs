//! One game of ε-greedy self-play, with the updates that it causes.

use rand::RngCore;

use super::rule::{Rule, Step};
use super::values::{Lesson, Values};
use crate::game::{Game, Move, MoveSet};
use crate::random::Random;

/// The numbers that hold for one episode.
#[derive(Clone, Copy)]
pub(super) struct Rates {
    pub rule: Rule,
    pub alpha: f32,
    pub gamma: f32,
}

/// Plays from the unfinished `state` to the end. `choose` gets the position and its greedy moves, and returns a move
/// and whether it was exploratory. `steps` is scratch space, kept so that an episode allocates nothing.
#[inline]
pub(super) fn play<G: Game, V: Values<G>>(
    game: &G,
    values: &mut V,
    Rates { rule, alpha, gamma }: Rates,
    mut state: G::State,
    mut choose: impl FnMut(G::State, MoveSet) -> (Move, bool),
    steps: &mut Vec<Step<V::Handle>>,
) {
    let teach = |values: &mut V, steps: &[Step<V::Handle>], index: usize, target: f32| {
        let lesson = Lesson { target, alpha, only_lower: rule.only_lowers(steps.get(index + 1)) };
        values.update(game, steps[index].look.handle, steps[index].choice, lesson);
    };

    steps.clear();
    let outcome = loop {
        let look = values.look(game, state);
        if let Some(earlier) = steps.len().checked_sub(rule.lag()) {
            teach(values, steps, earlier, rule.target(gamma, look.best));
        }
        let (choice, explored) = choose(state, look.greedy);
        steps.push(Step { look, choice, explored });
        state = game.play(state, choice);
        if let Some(outcome) = game.outcome(state) {
            break outcome;
        }
    };

    // The last moves have no later position to learn from, so they learn from the result.
    let mut mover = game.player(state);
    for index in (0..steps.len()).rev().take(rule.lag()) {
        mover = mover.opponent();
        teach(values, steps, index, Rule::final_target(outcome, mover));
    }
}

/// With probability ε any legal move, and otherwise a greedy one. Returns the move and whether it explored.
#[inline]
pub(super) fn epsilon_greedy<G: Game>(
    game: &G,
    state: G::State,
    greedy: MoveSet,
    epsilon: f64,
    rng: &mut Random,
) -> (Move, bool) {
    let explored = f64::from(rng.next_u32()) < epsilon * 4_294_967_296.0;
    (if explored { game.moves(state) } else { greedy }.choose(rng), explored)
}

/// The position after 0 to `most` random moves, which nothing learns from. It stops short of ending the game.
#[inline]
pub(super) fn random_opening<G: Game>(game: &G, most: u32, rng: &mut Random) -> G::State {
    let mut state = game.start();
    if most > 0 {
        for _ in 0..(u64::from(rng.next_u32()) * (u64::from(most) + 1)) >> 32 {
            let next = game.play(state, game.moves(state).choose(rng));
            if game.outcome(next).is_some() {
                break;
            }
            state = next;
        }
    }
    state
}

#[cfg(test)]
mod tests;
