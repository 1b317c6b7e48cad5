//! The `[evaluation]` table: when a run is measured, and in which games.

use serde::Serialize;

use crate::arena::AgentSpec;
use crate::game::Game;

/// Early evaluations come at these tenths of each power of ten, which are about evenly spaced on a logarithmic axis.
const EARLY_STEPS: [u64; 6] = [10, 15, 20, 30, 50, 70];
/// The first of them comes when a run has played about one in so many of its episodes.
const EARLIEST: u64 = 5000;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct EvaluationSettings {
    pub every: u64,
    pub early: Option<bool>,
    pub games: u64,
    /// `None` only in a run of version 1, which starts every game from the start and has no TD error.
    pub random_opening: Option<u32>,
    pub opponents: Vec<AgentSpec>,
    pub graded_positions: usize,
    #[serde(skip)]
    pub(super) chosen: Chosen,
}

/// Which settings the user wrote. The same values are the same settings, whoever chose them.
#[derive(Clone, Copy, Debug, Default)]
#[expect(clippy::struct_excessive_bools, reason = "one for each key")]
pub(super) struct Chosen {
    pub every: bool,
    pub early: bool,
    pub games: bool,
    pub random_opening: bool,
}

impl PartialEq for Chosen {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl EvaluationSettings {
    /// `every` and `early` are settled once the episodes are known.
    pub(super) fn defaults<G: Game>(game: &G) -> Self {
        let longest = game.longest_game() as u32;
        let (games, random_opening, deepest) = match game.position_count() {
            // More games would only repeat the few positions.
            ..100.0 => (40, longest, "alphabeta"),
            ..2e3 => (200, 100, "alphabeta"),
            ..1e5 => (200, 3, "alphabeta"),
            ..1e6 => (200, 5, "alphabeta"),
            ..1e20 => (1000, 8, "alphabeta:4"),
            _ => (400, 8, "alphabeta:4"),
        };
        Self {
            every: 0,
            early: None,
            games,
            random_opening: Some(random_opening.min(2 * longest / 3)),
            opponents: ["random", "minimax:2", deepest].iter().filter_map(|name| name.parse().ok()).collect(),
            graded_positions: 0,
            chosen: Chosen::default(),
        }
    }

    /// Fills in the defaults that depend on the run. `stored` says that the settings are a run's own record.
    pub(super) fn settle(&mut self, episodes: u64, stored: bool) {
        if !self.chosen.every {
            self.every = round_interval(episodes);
        }
        if stored && !self.chosen.random_opening {
            self.random_opening = None;
        } else if !self.chosen.early {
            self.early = Some(!self.chosen.every);
        }
    }

    /// Takes from a run of version 1 whatever the user has not chosen, so that it goes on as it began.
    pub(crate) fn defer_to(&mut self, stored: &Self) {
        fn keep<T: Copy>(is_chosen: bool, own: &mut T, stored: T) {
            *own = if is_chosen { *own } else { stored };
        }
        if stored.is_of_version_1() {
            keep(self.chosen.every, &mut self.every, stored.every);
            keep(self.chosen.games, &mut self.games, stored.games);
            keep(self.chosen.early && self.early == Some(true), &mut self.early, None);
            keep(self.chosen.random_opening && self.random_opening != Some(0), &mut self.random_opening, None);
        }
    }

    pub(crate) fn is_of_version_1(&self) -> bool {
        self.random_opening.is_none()
    }

    /// Whether the user chose the number of games or the length of their openings.
    pub(crate) fn has_chosen_games(&self) -> bool {
        self.chosen.games || self.chosen.random_opening
    }

    /// The first episode from this one on at which a run of `episodes` is evaluated, if it is evaluated at all.
    pub(crate) fn next(&self, episode: u64, episodes: u64) -> Option<u64> {
        let regular = episode.next_multiple_of(self.every).min(episodes);
        let points = (1..13).flat_map(|power| EARLY_STEPS.map(|step| step * 10_u64.pow(power - 1)));
        let mut early = points.take_while(|&point| self.early == Some(true) && point < self.every);
        let early = early.find(|&point| point >= episode.max(episodes / EARLIEST));
        (!self.opponents.is_empty() && episode <= episodes).then(|| early.map_or(regular, |early| early.min(regular)))
    }

    /// Every episode at which a run of `episodes` is evaluated.
    pub(crate) fn schedule(&self, episodes: u64) -> impl Iterator<Item = u64> {
        std::iter::successors(self.next(0, episodes), move |&last| self.next(last + 1, episodes))
    }
}

/// A round number of episodes that gives 10 to 25 evaluations.
fn round_interval(episodes: u64) -> u64 {
    let most = (episodes / 10).max(1);
    let unit = 10_u64.pow(most.ilog10());
    [5 * unit, 2 * unit].into_iter().find(|&interval| interval <= most).unwrap_or(unit)
}
