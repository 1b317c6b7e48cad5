//! Every setting of a run: its default, and the values that it may take.

mod evaluation;
mod keys;

use serde::Serialize;

use super::Experiment;
use super::entries::{Entry, Zero};
use crate::arena::{AgentSpec, Contestant};
use crate::game::Game;
use crate::learn::{Kind, LearnerSettings, NetworkSettings, Rule, Schedule, Shape, StepRule};
use crate::text::Text;
use crate::{Error, Result};
use evaluation::EvaluationSettings;

const MOST_EPISODES: u64 = 1_000_000_000_000;
const MOST_EVALUATIONS: u64 = 100_000;
const MOST_OPPONENTS: usize = 12;
const MOST_SNAPSHOTS: u64 = 100;

/// The checked settings of a run, with every default filled in. `docs/training.md` describes the keys.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Settings {
    pub(crate) game: String,
    pub(crate) seed: u64,
    pub(crate) episodes: u64,
    pub(crate) threads: usize,
    pub(crate) learner: LearnerSettings,
    pub(crate) evaluation: EvaluationSettings,
    pub(crate) output: OutputSettings,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct OutputSettings {
    pub snapshots: u64,
    pub tensorboard: bool,
}

impl Settings {
    /// Reads the text of an experiment file. Every key that it leaves out gets a default that suits `game`, so an
    /// empty text will do. The `game` key and a `[sweep]` table are not looked at.
    ///
    /// # Errors
    /// If a key is unknown or a value is out of range, with the line and the fix.
    pub fn new<G: Game>(game: &G, toml: &str) -> Result<Self> {
        Experiment::parse("settings", &Text::new("settings", toml))?.settings(game)
    }

    /// Reads the settings that a model or a checkpoint holds.
    pub(super) fn stored<G: Game>(game: &G, toml: &str) -> Result<Self> {
        Experiment::parse("settings", &Text::new("settings", toml))?.stored().settings(game)
    }

    /// Every setting, as an experiment file that repeats the run.
    pub fn to_toml(&self) -> String {
        // The `toml` crate would give each schedule a table of its own, where users write it on one line.
        let (mut text, mut tables) = (String::new(), String::new());
        for (key, value) in toml::Table::try_from(self).unwrap_or_default() {
            match value {
                toml::Value::Table(table) => {
                    tables.extend([format!("\n[{key}]\n")]);
                    tables.extend(table.iter().map(|(key, value)| format!("{key} = {value}\n")));
                }
                value => text.extend([format!("{key} = {value}\n")]),
            }
        }
        text + &tables
    }

    /// The first line of [`to_toml`](Self::to_toml) that differs in a way that changes results, as each has it.
    pub(super) fn difference(&self, other: &Self) -> Option<[String; 2]> {
        let mut other = Self { output: self.output.clone(), ..other.clone() };
        if self.learner.network.is_none() || (self.threads == 1) == (other.threads == 1) {
            other.threads = self.threads;
        }
        if self.learner.network.is_some() {
            other.learner.memory_mb = self.learner.memory_mb;
        }
        let (own, other) = (self.to_toml(), other.to_toml());
        own.lines()
            .zip(other.lines())
            .find(|(own, other)| own != other)
            .map(|lines| <[&str; 2]>::from(lines).map(String::from))
    }

    /// `tictactoe · table · two-move · seed 1`
    pub(crate) fn headline(&self) -> String {
        fn name<T: PartialEq>(names: &[(&'static str, T)], value: &T) -> &'static str {
            names.iter().find(|(_, named)| named == value).map_or("", |(name, _)| name)
        }
        let (kind, rule) = (name(&Kind::NAMES, &self.learner.kind), name(&Rule::NAMES, &self.learner.update));
        format!("{} · {kind} · {rule} · seed {}", self.game, self.seed)
    }

    /// Points `(episode, ε)` of the schedule.
    pub(crate) fn epsilon_curve(&self) -> Vec<(u64, f64)> {
        let episodes = (0..=100).map(|step| self.episodes * step / 100);
        episodes.map(|episode| (episode, self.learner.epsilon.at(episode, self.episodes))).collect()
    }

    /// The first episode from this one on at which a snapshot is kept. One is kept before the first episode too.
    pub(super) fn next_snapshot(&self, episode: u64) -> Option<u64> {
        let count = self.output.snapshots;
        (0..=count).filter_map(|step| (self.episodes * step).checked_div(count)).find(|&due| due >= episode)
    }

    fn defaults<G: Game>(game: &G, kind: Kind) -> Self {
        let episodes = match game.position_count() {
            ..1e5 => 300_000,
            ..1e6 => 10_000_000,
            _ => 1_000_000,
        };
        Self {
            game: game.name(),
            seed: 1,
            episodes,
            threads: 1,
            learner: LearnerSettings::defaults(game, kind),
            evaluation: EvaluationSettings::defaults(game),
            output: OutputSettings::default(),
        }
    }

    /// Later entries win over earlier ones. `stored` says that they are a run's own record of its settings.
    pub(super) fn from_entries<G: Game>(game: &G, entries: &[Entry], stored: bool) -> Result<Self> {
        let last = |key: &str| entries.iter().rfind(|entry| entry.key.starts_with(key));
        let kind = last("learner.kind").map_or(Ok(Kind::suiting(game)), |entry| entry.choice("kind", &Kind::NAMES))?;
        let mut settings = Self::defaults(game, kind);
        entries.iter().try_for_each(|entry| settings.apply(game, entry))?;

        let Self { episodes, learner, evaluation, .. } = &mut settings;
        evaluation.settle(*episodes, stored);
        if let Some(entry) = last("evaluation.every")
            && *episodes / evaluation.every > MOST_EVALUATIONS
            && !evaluation.opponents.is_empty()
        {
            let shortest = episodes.div_ceil(MOST_EVALUATIONS);
            return Err(
                entry.must_be(&format!("at least {shortest}, as a run has at most {MOST_EVALUATIONS} evaluations"))
            );
        }
        for (key, schedule) in [("learner.alpha", learner.alpha), ("learner.epsilon", learner.epsilon)] {
            if let (Schedule::Changing { from, to, shape: Shape::Exponential }, Some(entry)) = (schedule, last(key))
                && from.min(to) <= 0.0
            {
                let cause =
                    format!("`{key}` is exponential, so it cannot start or end at 0; use a small number such as 0.01");
                return Err(Error::input(cause).at(&entry.place));
            }
        }
        let sizes = ["learner.tuple", "learner.sliding", "learner.memory_mb"];
        let blamed =
            entries.iter().rfind(|entry| sizes.iter().any(|key| entry.key.starts_with(key))).or(last("learner.kind"));
        let place = |error: Error| blamed.map_or(error.clone(), |entry| error.at(&entry.place));
        settings.learner.check(game, settings.seed).map_err(place).map(|()| settings)
    }

    fn apply<G: Game>(&mut self, game: &G, entry: &Entry) -> Result<()> {
        let (learner, evaluation) = (&mut self.learner, &mut self.evaluation);
        // A table has no use for these, but they are checked all the same, so that one file can serve both kinds.
        let mut unused = NetworkSettings::defaults(game);
        let network = learner.network.as_mut().unwrap_or(&mut unused);
        match entry.key.split('.').collect::<Vec<_>>()[..] {
            ["game"] | ["learner", "kind"] => (),
            ["learner" | "evaluation" | "output"] if entry.value.is_table() => (),
            ["learner" | "evaluation" | "output"] => {
                return Err(entry.must_be(&format!("a table, written [{}]", entry.key)));
            }
            ["seed"] => self.seed = entry.seed()?,
            ["episodes"] => self.episodes = entry.whole(1..=MOST_EPISODES)?,
            ["threads"] => self.threads = entry.whole(1..=256)? as usize,
            ["learner", "update"] => learner.update = entry.choice("update rule", &Rule::NAMES)?,
            ["learner", "alpha", ref part @ ..] => set_schedule(&mut learner.alpha, part, entry, Zero::Refused)?,
            ["learner", "gamma"] => learner.gamma = entry.fraction(Zero::Allowed)?,
            ["learner", "epsilon", ref part @ ..] => set_schedule(&mut learner.epsilon, part, entry, Zero::Allowed)?,
            ["learner", "symmetry"] => learner.symmetry = entry.flag()?,
            ["learner", "random_opening"] => learner.random_opening = entry.whole(0..=1000)? as u32,
            ["learner", "opening_share"] => learner.opening_share = entry.fraction(Zero::Allowed)?,
            ["learner", "memory_mb"] => learner.memory_mb = entry.whole(1..=1 << 24)?,
            ["learner", "lambda"] => learner.lambda = entry.fraction(Zero::Allowed)?,
            ["learner", "tuples"] => network.tuples = entry.whole(1..=NetworkSettings::MOST_TUPLES as u64)? as usize,
            ["learner", "sliding_tuples"] => {
                network.sliding_tuples = entry.whole(0..=NetworkSettings::MOST_TUPLES as u64)? as usize;
            }
            ["learner", "tuple_length"] => network.tuple_length = entry.whole(1..=1000)? as usize,
            ["learner", "sliding_length"] => network.sliding_length = entry.whole(1..=1000)? as usize,
            ["learner", "tie_margin"] => network.tie_margin = entry.fraction(Zero::Allowed)?,
            ["learner", "step_rule"] => network.step_rule = entry.choice("step rule", &StepRule::NAMES)?,
            ["evaluation", "every"] => {
                (evaluation.every, evaluation.chosen.every) = (entry.whole(1..=MOST_EPISODES)?, true);
            }
            ["evaluation", "early"] => (evaluation.early, evaluation.chosen.early) = (Some(entry.flag()?), true),
            ["evaluation", "games"] => {
                (evaluation.games, evaluation.chosen.games) = (entry.whole(2..=1_000_000)?, true);
            }
            ["evaluation", "random_opening"] => {
                (evaluation.random_opening, evaluation.chosen.random_opening) =
                    (Some(opening_length(game, entry)?), true);
            }
            ["evaluation", "graded_positions"] => evaluation.graded_positions = entry.whole(0..=100_000)? as usize,
            ["evaluation", "opponents"] => evaluation.opponents = opponents(entry)?,
            ["output", "snapshots"] => self.output.snapshots = entry.whole(0..=MOST_SNAPSHOTS)?,
            ["output", "tensorboard"] => self.output.tensorboard = entry.flag()?,
            _ => return Err(entry.unknown(&keys::KEYS.map(|(key, _)| key))),
        }
        Ok(())
    }

    /// The opponents, loaded, and each known to finish its searches.
    pub(super) fn opponents<G: Game>(&self, game: &G) -> Result<Vec<Contestant<G>>> {
        let load = |spec| {
            let opponent = Contestant::load(game, spec)?;
            opponent.check_finishes(game.start()).map(|()| opponent)
        };
        self.evaluation.opponents.iter().map(load).collect()
    }
}

/// Sets a whole schedule to a number, or one `part` of it.
fn set_schedule(schedule: &mut Schedule, part: &[&str], entry: &Entry, zero: Zero) -> Result<()> {
    let (mut from, mut to, mut shape) = match *schedule {
        Schedule::Constant(rate) => (rate, rate, Shape::Linear),
        Schedule::Changing { from, to, shape } => (from, to, shape),
    };
    match part {
        [] => return entry.fraction(zero).map(|rate| *schedule = Schedule::Constant(rate)),
        ["from"] => from = entry.fraction(zero)?,
        ["to"] => to = entry.fraction(zero)?,
        ["shape"] => shape = entry.choice("shape", &Shape::NAMES)?,
        _ => return Err(Error::unknown("key", &part.join("."), &["from", "to", "shape"]).at(&entry.place)),
    }
    *schedule = Schedule::Changing { from, to, shape };
    Ok(())
}

fn opening_length<G: Game>(game: &G, entry: &Entry) -> Result<u32> {
    let (length, longest) = (entry.whole(0..=1000)?, game.longest_game());
    if length as usize >= longest.max(1) {
        return Err(
            entry.must_be(&format!("shorter than a game of {}, which lasts at most {longest} moves", game.name()))
        );
    }
    Ok(length as u32)
}

fn opponents(entry: &Entry) -> Result<Vec<AgentSpec>> {
    let mut opponents = Vec::new();
    for name in entry.words()? {
        let spec = name.parse().map_err(|error: Error| {
            if name.contains(',') {
                entry.must_be(r#"a list, such as ["random", "minimax:2"]"#)
            } else {
                error.at(&entry.place)
            }
        })?;
        if opponents.contains(&spec) || opponents.len() == MOST_OPPONENTS {
            return Err(entry.must_be(&format!("at most {MOST_OPPONENTS} agents, each named once")));
        }
        opponents.push(spec);
    }
    Ok(opponents)
}

#[cfg(test)]
mod tests;
