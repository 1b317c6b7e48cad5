//! Self-play of a network on several threads, with a result that does not depend on their number or timing.
//!
//! All threads play a batch of games with the weights as they are, and note the updates. Then two threads apply them
//! in order, one for each player's weights. Threads that updated as they played would be no quicker than one, whenever
//! the cores do not share a cache.

use std::ops::Range;

use super::network::Learner;
use super::values::{Lesson, Look, TdErrors, Values};
use crate::cpu::{self, Avx2};
use crate::game::{Game, Move};
use crate::parallel;

/// How many games see the same weights.
pub(super) const BATCH: u64 = 256;
/// How many games a thread takes at a time.
const SHARE: u64 = 4;

/// A network that puts its updates off.
pub(super) struct Deferred<'a, G: Game> {
    learner: Learner<'a>,
    /// For each player.
    updates: [Vec<(G::State, Move, Lesson)>; 2],
}

impl<G: Game> Values<G> for Deferred<'_, G> {
    type Handle = G::State;

    #[inline(always)]
    fn look(&mut self, game: &G, state: G::State) -> Look<G::State> {
        self.learner.look(game, state)
    }

    #[inline(always)]
    fn update(&mut self, game: &G, state: G::State, choice: Move, lesson: Lesson) -> f32 {
        self.updates[game.player(state) as usize].push((state, choice, lesson));
        0.0
    }
}

/// Learns from a batch, or from the start of one. `play` plays the episodes that it is given.
pub(super) fn learn<'a, G: Game>(
    game: &G,
    batch: Range<u64>,
    threads: usize,
    learner: impl Fn() -> Learner<'a> + Sync,
    play: impl Fn(&mut Deferred<'a, G>, Range<u64>) + Sync,
) -> TdErrors {
    let deferred = || Deferred { learner: learner(), updates: Default::default() };
    let shares =
        parallel::map((batch.end - batch.start).div_ceil(SHARE) as usize, threads, deferred, |values, share| {
            let first = batch.start + share as u64 * SHARE;
            play(values, first..batch.end.min(first + SHARE));
            Some(std::mem::take(&mut values.updates))
        });
    let of_players = parallel::map(2, threads, &learner, |learner, player| {
        let mut td_errors = TdErrors::default();
        cpu::tuned(
            Avx2::detect(),
            #[inline(always)]
            || {
                for &(state, choice, lesson) in shares.iter().flat_map(|updates| &updates[player]) {
                    td_errors.add(learner.update(game, state, choice, lesson).abs(), 1);
                }
            },
        );
        Some(td_errors)
    });
    let mut td_errors = of_players[0];
    td_errors += of_players[1];
    td_errors
}
