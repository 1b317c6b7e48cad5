//! Notices evaluations that played the same few games again and again, whose intervals are then too narrow.

use super::Group;
use super::totals::{Opponent, Totals};
use crate::experiment::Measurement;

const COLUMNS: usize = 80;

/// The games against one opponent, over both seats, of which under half were distinct.
pub(super) struct Repetition {
    opponent: String,
    distinct: u64,
    games: u64,
}

impl Repetition {
    /// The worst case in a run's last evaluation.
    pub(super) fn of(totals: &Totals) -> Option<Self> {
        let last = totals.last_episode()?;
        let repeats =
            |Opponent { latest, .. }: &&Opponent| latest.episode == last && latest.distinct < latest.games.div_ceil(2);
        let case = |Opponent { name, latest, .. }: &Opponent| Self {
            opponent: name.clone(),
            distinct: latest.distinct,
            games: latest.games,
        };
        let cases = totals.opponents.iter().filter(repeats).map(case);
        cases.min_by(|a, b| a.share().total_cmp(&b.share()).then_with(|| a.opponent.cmp(&b.opponent)))
    }

    fn share(&self) -> f64 {
        self.distinct as f64 / self.games as f64
    }

    /// One line. A long name, such as a model's path, keeps its end.
    fn headline(&self) -> String {
        let line = |name: &str| {
            format!("warning: only {} of {} games against {name} were distinct", self.distinct, self.games)
        };
        let name = self.opponent.replace(char::is_control, " ");
        match line(&name).chars().count().saturating_sub(COLUMNS) {
            0 => line(&name),
            excess => line(&format!("…{}", name.chars().skip(excess + 1).collect::<String>())),
        }
    }
}

impl Totals {
    /// Two lines for a terminal, if under half of the last evaluation's games against some opponent were distinct.
    pub(crate) fn repetition_warning(&self) -> Option<String> {
        let headline = Repetition::of(self)?.headline();
        Some(format!("{headline}\nThe score is less sure than it looks; raise evaluation.random_opening."))
    }
}

/// The same, from rows.
pub(crate) fn repetition_warning(rows: &[Measurement]) -> Option<String> {
    Totals::of(rows).repetition_warning()
}

/// One such warning for all the runs of a comparison.
pub(crate) fn repetition_warning_for_all(groups: &[Group]) -> Option<String> {
    let runs = || groups.iter().flat_map(|group| &group.runs);
    let cases = || runs().filter_map(|run| run.repetition.as_ref());
    let headline = cases().min_by(|a, b| a.share().total_cmp(&b.share()))?.headline();
    let (repeating, all) = (cases().count(), runs().count());
    Some(format!("{headline}\nMost games repeat in {repeating} of {all} runs; raise evaluation.random_opening."))
}
