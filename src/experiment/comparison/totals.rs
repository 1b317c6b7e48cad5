//! A run's evaluations, added up as they are read. A row takes 32 bytes here, and over 200 as a [`Measurement`].

use std::borrow::Borrow;
use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use crate::experiment::{Measurement, RunFolder};
use crate::game::Player;
use crate::{Error, Result};

/// A run writes about 100,000 evaluations at most, against 12 opponents in two seats.
const MOST_ROWS: usize = 2_500_000;
const MOST_EVALUATIONS: usize = 200_000;
const MOST_OPPONENTS: usize = 100;

/// The learner's games at one point of training. There is at least one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Results {
    pub episode: u64,
    pub wins: f64,
    pub draws: f64,
    pub losses: f64,
}

impl Results {
    pub(crate) fn games(&self) -> f64 {
        self.wins + self.draws + self.losses
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Opponent {
    pub name: String,
    /// For each of the learner's seats, as the rows came.
    seats: [Vec<Results>; 2],
    pub latest: Variety,
}

/// How varied the games of one evaluation were, over both seats.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Variety {
    pub episode: u64,
    pub distinct: u64,
    pub games: u64,
}

/// What is the same in all rows of an evaluation.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Diagnostics {
    /// The error rate, and the positions that it comes from.
    pub grade: Option<(f64, u64)>,
    pub epsilon: Option<f64>,
    pub td_error: Option<f64>,
    pub start_value: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Totals {
    /// In the order in which they appear.
    pub(super) opponents: Vec<Opponent>,
    places: HashMap<String, usize>,
    pub(super) evaluations: BTreeMap<u64, Diagnostics>,
    rows: usize,
    /// The fewest and the most games in a row.
    games: Option<(u64, u64)>,
}

impl Totals {
    /// The rows may come in any order.
    pub(crate) fn of(rows: impl IntoIterator<Item = impl Borrow<Measurement>>) -> Self {
        let mut totals = Self::default();
        rows.into_iter().for_each(|row| totals.add(row.borrow()));
        totals
    }

    /// Reads a run folder's `metrics.csv`, or such a file alone.
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let mut totals = Self::default();
        RunFolder::each_measurement(path, |row| {
            totals.add(&row);
            totals.check_size()
        })?;
        Ok(totals)
    }

    fn add(&mut self, row: &Measurement) {
        let &Measurement { episode, games, .. } = row;
        self.rows += 1;
        self.games = Some(self.games.map_or((games, games), |(fewest, most)| (fewest.min(games), most.max(games))));
        let known = self.evaluations.entry(episode).or_default();
        let results = Results { episode, wins: row.wins as f64, draws: row.draws as f64, losses: row.losses as f64 };
        if results.games() == 0.0 {
            return;
        }
        *known = Diagnostics {
            grade: row.error_rate.zip(row.graded_positions).or(known.grade),
            epsilon: row.epsilon.or(known.epsilon),
            td_error: row.td_error.filter(|error| error.is_finite()).or(known.td_error),
            start_value: row.start_value.filter(|value| value.is_finite()).or(known.start_value),
        };
        let Opponent { seats, latest, .. } = self.opponent(&row.opponent);
        seats[row.seat as usize].push(results);
        if episode > latest.episode {
            *latest = Variety { episode, ..Variety::default() };
        }
        if episode == latest.episode {
            latest.distinct = latest.distinct.saturating_add(row.distinct_games);
            latest.games = latest.games.saturating_add(games);
        }
    }

    fn opponent(&mut self, name: &str) -> &mut Opponent {
        let place = self.places.get(name).copied().unwrap_or(self.opponents.len());
        if place == self.opponents.len() {
            self.places.insert(name.to_owned(), place);
            self.opponents.push(Opponent { name: name.to_owned(), ..Opponent::default() });
        }
        &mut self.opponents[place]
    }

    fn check_size(&self) -> Result<()> {
        let sizes = [
            (self.rows, MOST_ROWS, "rows"),
            (self.evaluations.len(), MOST_EVALUATIONS, "evaluations"),
            (self.opponents.len(), MOST_OPPONENTS, "opponents"),
        ];
        sizes.into_iter().find(|(size, most, _)| size > most).map_or(Ok(()), |(_, most, what)| {
            Err(Error::input(format!("more than {most} {what}, which is the limit; no run writes so many")))
        })
    }

    pub(crate) fn last_episode(&self) -> Option<u64> {
        self.evaluations.keys().next_back().copied()
    }

    /// The games in each row, if all have the same.
    pub(crate) fn games_in_each_seat(&self) -> Option<u64> {
        self.games.and_then(|(fewest, most)| (fewest == most).then_some(most))
    }

    /// The results against an opponent from these seats, in order. Rows of the same episode are pooled.
    pub(crate) fn against(&self, opponent: &str, seats: &[Player]) -> Vec<Results> {
        let Some(&place) = self.places.get(opponent) else { return Vec::new() };
        let mut pooled = BTreeMap::new();
        for row in seats.iter().flat_map(|&seat| &self.opponents[place].seats[seat as usize]) {
            let pool = |sum: &mut Results| {
                sum.wins += row.wins;
                sum.draws += row.draws;
                sum.losses += row.losses;
            };
            pooled.entry(row.episode).and_modify(pool).or_insert(*row);
        }
        pooled.into_values().collect()
    }
}
