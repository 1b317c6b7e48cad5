//! Self-play of a network on several threads, with a result that does not depend on their number or timing.
//!
//! All threads play a batch of games with the weights as they are, and note the updates. Then two threads apply them
//! in order, one for each player's weights. Threads that updated as they played would be no quicker than one, whenever
//! the cores do not share a cache.

use std::ops::Range;

use super::network::Learner;
use super::plan::{Plan, Report};
use super::rules::Target;
use super::self_play::Outsiders;
use super::td::{Look, TdErrors, Values};
use crate::cpu::{self, Avx2};
use crate::game::{Game, Move};
use crate::random::{self, Purpose};
use crate::{Result, parallel};

/// How many games see the same weights.
pub(super) const BATCH: u64 = 256;
/// How many games a thread takes at a time.
const SHARE: u64 = 4;

/// A network that puts its updates off.
struct Deferred<'a, G: Game> {
    learner: Learner<'a>,
    /// For each player.
    updates: [Vec<Update<G::State>>; 2],
}

/// With its α.
type Update<State> = (State, Move, Target, f32);

impl<G: Game> Values<G> for Deferred<'_, G> {
    type Handle = G::State;

    #[inline(always)]
    fn look(&mut self, game: &G, state: G::State) -> Look<G::State> {
        self.learner.look(game, state)
    }

    #[inline(always)]
    fn value(&self, game: &G, state: G::State, choice: Move) -> f32 {
        self.learner.value(game, state, choice)
    }

    #[inline(always)]
    fn update(&mut self, game: &G, state: G::State, choice: Move, target: Target, alpha: f32) -> f32 {
        self.updates[game.player(state) as usize].push((state, choice, target, alpha));
        0.0
    }
}

/// Learns from a batch, or from the start of one.
pub(super) fn learn<'a, G: Game>(
    game: &G,
    plan: &Plan,
    batch: Range<u64>,
    threads: usize,
    learner: impl Fn() -> Learner<'a> + Sync,
    outsiders: Outsiders<G>,
) -> Result<Report> {
    let set_up = || (Deferred { learner: learner(), updates: Default::default() }, outsiders());
    let count = (batch.end - batch.start).div_ceil(SHARE) as usize;
    let shares = parallel::map(count, threads, set_up, |(values, outsider), share| {
        let first = batch.start + share as u64 * SHARE;
        let mut rng = random::stream(plan.seed, Purpose::SelfPlay, [1, first]);
        let report = plan.play(game, values, first..batch.end.min(first + SHARE), outsider, &mut rng);
        Some(report.map(|report| (std::mem::take(&mut values.updates), report.traces)))
    });
    let shares = shares.into_iter().collect::<Result<Vec<_>>>()?;
    let of_players = parallel::map(2, threads, &learner, |learner, player| {
        let mut td_errors = TdErrors::default();
        cpu::tuned(
            Avx2::detect(),
            #[inline(always)]
            || {
                for &(state, choice, target, alpha) in shares.iter().flat_map(|(updates, _)| &updates[player]) {
                    td_errors.add(learner.update(game, state, choice, target, alpha).abs(), 1);
                }
            },
        );
        Some(td_errors)
    });
    let mut td_errors = of_players[0];
    td_errors += of_players[1];
    Ok(Report { td_errors, traces: shares.into_iter().flat_map(|(_, traces)| traces).collect() })
}
