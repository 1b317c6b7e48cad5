//! A network as self-play sees it: it rates moves with weights that hold still, and notes its errors for later.

use super::{Cursor, Gradient, Network};
use crate::game::{Game, Move, MoveSet};
use crate::learn::td::{Look, Values};
use crate::learn::{NetworkSettings, Turn};

/// One thread's view of a network in training.
pub(in crate::learn) struct Learner<'a> {
    network: &'a Network,
    cursor: Cursor<'a>,
    gradient: &'a mut Gradient,
    tie_margin: f32,
    /// Of the position that was looked at last.
    values: [f32; MoveSet::CAPACITY],
}

impl<'a> Learner<'a> {
    pub(in crate::learn) fn new(network: &'a Network, gradient: &'a mut Gradient, settings: &NetworkSettings) -> Self {
        let (cursor, tie_margin) = (Cursor::new(network), settings.tie_margin as f32);
        Self { network, cursor, gradient, tie_margin, values: [0.0; MoveSet::CAPACITY] }
    }
}

impl<G: Game> Values<G> for Learner<'_> {
    type Handle = G::State;

    #[inline(always)]
    fn look(&mut self, game: &G, state: G::State) -> Look<G::State> {
        self.cursor.enter(game, state);
        let legal = game.moves(state);
        let (values, mut best) = (&mut self.values, -1.0);
        for choice in legal {
            let value = Cursor::value_of(self.cursor.rank(game, state, choice));
            values[choice.index() % MoveSet::CAPACITY] = value;
            best = if value > best { value } else { best };
        }
        // A move that wins on the spot has no rival.
        let least = if best < 1.0 { best - self.tie_margin } else { best };
        let greedy = legal.into_iter().map(|choice| u64::from(values[choice.index()] >= least) << choice.index());
        Look { handle: state, best, greedy: MoveSet::from_bits(greedy.sum()) }
    }

    #[inline(always)]
    fn value(&self, _game: &G, _state: G::State, choice: Move) -> f32 {
        self.values[choice.index()]
    }

    #[inline(always)]
    fn update(&mut self, game: &G, state: G::State, turn: &Turn, _alpha: f32) -> f32 {
        let after = game.play(state, turn.choice);
        if game.outcome(after).is_some() || self.network.loses_at_once(game, after) {
            return 0.0;
        }
        let td_error = turn.target.value() - turn.old;
        // The slope of tanh, with a floor so that a value that is wrong and near ±1 can still move.
        let slope = 1.0 - 0.9 * turn.old * turn.old;
        // No built-in rule comes near the limit, which keeps the sums of a batch within their bits.
        let error = if turn.target.applies_to(turn.old) { (td_error * slope).clamp(-2.0, 2.0) } else { 0.0 };
        self.gradient.add(self.network, game, [state, after], error);
        td_error
    }
}
