//! A round robin: every agent plays a match against every other.

use super::rating::{Meeting, ratings};
use super::{Contestant, Match, MatchResult};
use crate::game::Game;
use crate::statistics::Estimate;

pub(crate) struct Tournament {
    /// For each pair of agents, the results of the one that was named first.
    pub matches: Vec<([usize; 2], MatchResult)>,
    pub ratings: Vec<Estimate>,
    /// The score of each agent against each other.
    pub scores: Vec<Vec<Option<f64>>>,
}

impl Tournament {
    pub(crate) const MOST_AGENTS: usize = 256;

    /// Every match is played on these terms, by all the threads, and with random choices of its own.
    pub(crate) fn play<G: Game>(agents: &[Contestant<G>], terms: &Match<G>, on_game: &(dyn Fn() + Sync)) -> Self {
        let pairs = (0..agents.len()).flat_map(|a| (a + 1..agents.len()).map(move |b| [a, b]));
        let play = |(round, [a, b]): (u64, [usize; 2])| {
            ([a, b], Match { round, ..*terms }.play(agents[a].game(), &|| agents[a].agent(), &agents[b], on_game))
        };
        let matches: Vec<_> = (0..).zip(pairs).map(play).collect();
        let (mut meetings, mut scores) = (Vec::new(), vec![vec![None; agents.len()]; agents.len()]);
        for &([a, b], result) in &matches {
            let (score, games) = (result.both().score(), result.both().games() as f64);
            meetings.push(Meeting { agents: [a, b], points: score * games, games });
            (scores[a][b], scores[b][a]) = (Some(score), Some(1.0 - score));
        }
        Self { ratings: ratings(agents.len(), &meetings), matches, scores }
    }

    /// The agents, from the highest rating to the lowest.
    pub(crate) fn order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.ratings.len()).collect();
        order.sort_by(|&a, &b| self.ratings[b].value.total_cmp(&self.ratings[a].value));
        order
    }

    /// An agent's score over all its games.
    pub(crate) fn score(&self, agent: usize) -> f64 {
        self.scores[agent].iter().flatten().sum::<f64>() / (self.scores.len() - 1) as f64
    }
}
