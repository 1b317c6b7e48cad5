//! Matches between two agents, half of the games in each seat.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use serde::Serialize;

use super::{Agent, Contestant};
use crate::Result;
use crate::game::{Game, Player, Verdict};
use crate::random::{self, Purpose};

/// One agent's results in one seat.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Tally {
    /// Games won.
    pub wins: u64,
    /// Games drawn.
    pub draws: u64,
    /// Games lost.
    pub losses: u64,
    /// How many different games there were. Few of them mean that the counts say less than they seem to.
    pub distinct_games: u64,
}

impl Tally {
    /// How many games were played.
    pub fn games(&self) -> u64 {
        self.wins + self.draws + self.losses
    }

    /// The share of the points, with a draw as half. It is NaN if no game was played.
    pub fn score(&self) -> f64 {
        (self.wins as f64 + self.draws as f64 / 2.0) / self.games() as f64
    }
}

/// One agent's results in both seats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct MatchResult {
    /// When it moved first.
    pub first: Tally,
    /// When it moved second.
    pub second: Tally,
}

impl MatchResult {
    pub(crate) fn seats(self) -> [(Player, Tally); 2] {
        [(Player::First, self.first), (Player::Second, self.second)]
    }
}

/// Plays `games` games and returns the results of `player`, who moves first in an odd game left over.
///
/// # Errors
/// If a searcher is so deep that it could never finish.
pub fn play_match<G: Game>(
    player: &Contestant<G>,
    opponent: &Contestant<G>,
    games: u64,
    seed: u64,
) -> Result<MatchResult> {
    let game = player.game();
    player.check_finishes(game.start())?;
    opponent.check_finishes(game.start())?;
    let terms = Match { games, seed, purpose: Purpose::Play, round: 0, threads: 1, stop: &AtomicBool::new(false) };
    Ok(terms.play(game, &|| player.agent(), opponent, &|| ()))
}

/// The terms of a match. Each game has its own random stream, so the number of threads changes no result.
pub(crate) struct Match<'a> {
    pub games: u64,
    pub seed: u64,
    pub purpose: Purpose,
    /// Tells apart matches of the same seed and purpose.
    pub round: u64,
    pub threads: usize,
    /// Ends the match early, with the games played so far.
    pub stop: &'a AtomicBool,
}

impl Match<'_> {
    /// `player` makes an agent for each thread, and `on_game` is called after each game.
    pub(crate) fn play<'a, G: Game>(
        &self,
        game: &G,
        player: &(dyn Fn() -> Box<dyn Agent<G> + 'a> + Sync),
        opponent: &Contestant<G>,
        on_game: &(dyn Fn() + Sync),
    ) -> MatchResult {
        let next = AtomicU64::new(0);
        let records = workers(self.threads.min(self.games as usize), || {
            let (mut player, mut opponent) = (player(), opponent.agent());
            let numbers = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            let numbers = numbers.take_while(|&number| number < self.games && !self.stop.load(Relaxed));
            numbers
                .map(|number| self.play_one(game, number, &mut *player, &mut *opponent))
                .inspect(|_| on_game())
                .collect()
        });
        let [first, second] = Player::BOTH.map(|seat| {
            let games = || records.iter().flat_map(Vec::as_slice).filter(|record: &&Record| record.seat == seat);
            let count = |verdict| games().filter(|record| record.verdict == verdict).count() as u64;
            let distinct_games = games().map(|record| record.moves).collect::<HashSet<_>>().len() as u64;
            Tally {
                wins: count(Verdict::Win),
                draws: count(Verdict::Draw),
                losses: count(Verdict::Loss),
                distinct_games,
            }
        });
        MatchResult { first, second }
    }

    fn play_one<G: Game>(
        &self,
        game: &G,
        number: u64,
        player: &mut dyn Agent<G>,
        opponent: &mut dyn Agent<G>,
    ) -> Record {
        let mut rng = random::stream(self.seed, self.purpose, [self.round, number]);
        let (seat, mut state, mut moves) = (Player::after(number as u32), game.start(), DefaultHasher::new());
        loop {
            if let Some(outcome) = game.outcome(state) {
                return Record { seat, verdict: outcome.verdict(seat), moves: moves.finish() };
            }
            let choice = if game.player(state) == seat {
                player.choose(state, &mut rng)
            } else {
                opponent.choose(state, &mut rng)
            };
            choice.hash(&mut moves);
            state = game.play(state, choice);
        }
    }
}

struct Record {
    seat: Player,
    verdict: Verdict,
    /// A hash of the moves.
    moves: u64,
}

/// Runs `work` on this thread and on up to `threads − 1` others, and returns what each gave.
fn workers<T: Send>(threads: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    std::thread::scope(|scope| {
        let others: Vec<_> =
            (1..threads).map_while(|_| std::thread::Builder::new().spawn_scoped(scope, &work).ok()).collect();
        let own = work();
        let joined =
            others.into_iter().map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        std::iter::once(own).chain(joined).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::TicTacToe;

    fn contestant(name: &str) -> Contestant<TicTacToe> {
        Contestant::new(&TicTacToe, name).unwrap()
    }

    #[test]
    fn perfect_searchers_draw_many_different_games() {
        let result = play_match(&contestant("alphabeta"), &contestant("alphabeta"), 201, 1).unwrap();
        assert_eq!((result.first.draws, result.second.draws), (101, 100));
        assert!(result.first.distinct_games > 80 && result.second.distinct_games > 80);
    }

    #[test]
    fn random_play_has_the_known_odds_on_any_number_of_threads() {
        let (random, stop) = (contestant("random"), AtomicBool::new(false));
        let play = |threads| {
            let terms = Match { games: 40_000, seed: 1, purpose: Purpose::Play, round: 0, threads, stop: &stop };
            terms.play(&TicTacToe, &|| random.agent(), &random, &|| ())
        };
        let result = play(1);
        // Under random play the first player wins 737 games in 1260, and the second 363.
        assert!((result.first.wins as f64 / 20_000.0 - 737.0 / 1260.0).abs() < 0.012);
        assert!((result.second.wins as f64 / 20_000.0 - 363.0 / 1260.0).abs() < 0.012);
        assert_eq!(play(3), result);
    }
}
