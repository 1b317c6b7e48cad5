//! What a comparison needs of one run. It is small, so that thousands fit in memory.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use super::repetition::Repetition;
use crate::Result;
use crate::experiment::{Measurement, RunFolder};

/// A share of some trials, at one point of training.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Sample {
    pub episode: u64,
    pub share: f32,
    pub trials: f32,
}

pub(crate) struct Record {
    pub(super) name: String,
    /// By dotted key. It is empty if the run has no `config.toml`.
    pub(super) settings: toml::Table,
    pub(super) finished: bool,
    pub(super) optimal: Option<bool>,
    /// The scores against each opponent, over both seats.
    pub(super) scores: Vec<(String, Vec<Sample>)>,
    pub(super) repetition: Option<Repetition>,
    pub errors: Vec<Sample>,
    pub td_errors: Vec<(u64, f64)>,
    pub start_values: Vec<(u64, f64)>,
    pub epsilon: Vec<(u64, f64)>,
}

impl Record {
    /// A finished run of which only the evaluations are known. They may come in any order.
    pub(crate) fn new(name: String, measurements: &[Measurement]) -> Self {
        let (mut places, mut totals) = (HashMap::new(), Vec::<(&String, BTreeMap<u64, (f64, f64)>)>::new());
        let (mut errors, mut epsilon) = (BTreeMap::new(), BTreeMap::new());
        let (mut td_errors, mut start_values) = (BTreeMap::new(), BTreeMap::new());
        for row @ &Measurement { episode, ref opponent, .. } in measurements.iter().filter(|row| row.games > 0) {
            let place = *places.entry(opponent).or_insert(totals.len());
            if place == totals.len() {
                totals.push((opponent, BTreeMap::new()));
            }
            let (points, games) = totals[place].1.entry(episode).or_default();
            (*points, *games) = (*points + row.points(), *games + row.games as f64);
            let grade = row.error_rate.zip(row.graded_positions.map(|positions| positions.max(1) as f64));
            errors.extend(grade.map(|(rate, positions)| (episode, (rate.clamp(0.0, 1.0) * positions, positions))));
            epsilon.extend(row.epsilon.map(|epsilon| (episode, epsilon)));
            let point = |value: Option<f64>| value.filter(|value| value.is_finite()).map(|value| (episode, value));
            td_errors.extend(point(row.td_error));
            start_values.extend(point(row.start_value));
        }
        let samples = |totals: BTreeMap<u64, (f64, f64)>| {
            let sample = |(episode, (successes, trials)): (u64, (f64, f64))| Sample {
                episode,
                share: (successes / trials) as f32,
                trials: trials as f32,
            };
            totals.into_iter().map(sample).collect()
        };
        Self {
            name,
            settings: toml::Table::new(),
            finished: true,
            optimal: None,
            scores: totals.into_iter().map(|(opponent, totals)| (opponent.clone(), samples(totals))).collect(),
            repetition: Repetition::of(measurements),
            errors: samples(errors),
            td_errors: td_errors.into_iter().collect(),
            start_values: start_values.into_iter().collect(),
            epsilon: epsilon.into_iter().collect(),
        }
    }

    /// Reads a run folder, or a `metrics.csv` alone.
    pub(crate) fn read(name: String, path: &Path) -> Result<Self> {
        if !path.is_dir() {
            return Ok(Self::new(name, &RunFolder::read_measurements(path)?));
        }
        let folder = RunFolder::new(path);
        let (measurements, summary) = (folder.measurements()?, folder.written_summary()?);
        let mut record = Self::new(name, &measurements);
        if let Some(experiment) = folder.experiment()? {
            record.settings = experiment.written();
            record.epsilon =
                experiment.built_in_settings()?.map_or(record.epsilon, |settings| settings.epsilon_curve());
        }
        let planned = record.settings.get("episodes").and_then(toml::Value::as_integer).unwrap_or(0) as u64;
        record.finished = summary.is_some() || measurements.iter().any(|row| row.episode >= planned);
        record.optimal = summary.and_then(|summary| summary.audit).map(|audit| audit.optimal);
        Ok(record)
    }

    pub(crate) fn against(&self, opponent: &str) -> &[Sample] {
        self.scores.iter().find(|(name, _)| name == opponent).map_or(&[], |(_, samples)| samples)
    }

    /// The episodes of its evaluations, in order.
    pub(crate) fn evaluations(&self) -> Vec<u64> {
        self.overall(&[]).into_iter().map(|(episode, _)| episode).collect()
    }

    /// The scores against these opponents, or against all of its own if none is named.
    fn counted(&self, opponents: &[String]) -> impl Iterator<Item = &Vec<Sample>> {
        self.scores
            .iter()
            .filter(|(name, _)| opponents.is_empty() || opponents.contains(name))
            .map(|(_, samples)| samples)
    }

    /// The games of the last evaluation against these opponents.
    pub(super) fn last_games(&self, opponents: &[String]) -> f64 {
        self.counted(opponents).filter_map(|samples| samples.last()).map(|sample| f64::from(sample.trials)).sum()
    }

    /// The mean score against these opponents at each evaluation, or against all of its own if none is named.
    pub(super) fn overall(&self, opponents: &[String]) -> Vec<(u64, f64)> {
        let mut totals = BTreeMap::<u64, (f64, f64)>::new();
        for sample in self.counted(opponents).flatten() {
            let (sum, count) = totals.entry(sample.episode).or_default();
            (*sum, *count) = (*sum + f64::from(sample.share), *count + 1.0);
        }
        totals.into_iter().map(|(episode, (sum, count))| (episode, sum / count)).collect()
    }
}
