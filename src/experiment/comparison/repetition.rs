//! Notices evaluations that played the same few games again and again, whose intervals are then too narrow.

use std::collections::BTreeMap;

use super::Group;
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
    pub(super) fn of(rows: &[Measurement]) -> Option<Self> {
        let last = rows.iter().map(|row| row.episode).max()?;
        let mut totals = BTreeMap::<&str, (u64, u64)>::new();
        for row in rows.iter().filter(|row| row.episode == last) {
            let (distinct, games) = totals.entry(&row.opponent).or_default();
            (*distinct, *games) = (distinct.saturating_add(row.distinct_games), games.saturating_add(row.games));
        }
        totals
            .into_iter()
            .filter(|(_, (distinct, games))| *distinct < games.div_ceil(2))
            .map(|(opponent, (distinct, games))| Self { opponent: opponent.to_owned(), distinct, games })
            .min_by(|a, b| a.share().total_cmp(&b.share()))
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

/// Two lines for a terminal, if under half of the last evaluation's games against some opponent were distinct.
pub(crate) fn repetition_warning(rows: &[Measurement]) -> Option<String> {
    let headline = Repetition::of(rows)?.headline();
    Some(format!("{headline}\nThe score is less sure than it looks; raise evaluation.random_opening."))
}

/// One such warning for all the runs of a comparison.
pub(crate) fn repetition_warning_for_all(groups: &[Group]) -> Option<String> {
    let runs = || groups.iter().flat_map(|group| &group.runs);
    let cases = || runs().filter_map(|run| run.repetition.as_ref());
    let headline = cases().min_by(|a, b| a.share().total_cmp(&b.share()))?.headline();
    let (repeating, all) = (cases().count(), runs().count());
    Some(format!("{headline}\nMost games repeat in {repeating} of {all} runs; raise evaluation.random_opening."))
}
