//! The training loop: self-play, evaluations and checkpoints, told to the caller as events.

use std::fs::File;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::tensorboard::EventFile;
use super::{Measurement, RunFolder, Settings, Summary, metrics};
use crate::arena::{Audit, Contestant, Grade, Match, Question, is_cheap_to_audit};
use crate::game::Game;
use crate::learn::{ModelFile, SelfPlay};
use crate::random::Purpose;
use crate::text::Text;
use crate::{Error, Result};

/// How many episodes pass between looks at the clock and the stop flag.
const STRETCH: u64 = 2048;

/// Something that happened during training.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The run goes on from a checkpoint at this episode.
    Resumed(u64),
    /// So many episodes have been played.
    Progress(u64),
    /// An evaluation gave these rows, one for each opponent and seat.
    Evaluated(&'a [Measurement]),
    /// The table reached its memory limit with so many states. It adds no more, and goes on learning.
    TableFull(u64),
}

/// A run of an experiment in its folder, which it holds locked.
pub struct Run<G: Game> {
    game: G,
    settings: Settings,
    opponents: Vec<Contestant<G>>,
    folder: RunFolder,
    _lock: File,
}

impl<G: Game> Run<G> {
    /// Takes a folder for a run. If it holds a run with the same settings, training goes on where that stopped.
    ///
    /// # Errors
    /// If an opponent cannot play, another run is using the folder, or the folder holds a run with other settings.
    pub fn open(game: &G, settings: &Settings, folder: impl AsRef<Path>) -> Result<Self> {
        let folder = RunFolder::new(folder.as_ref());
        if settings.game != game.name() {
            return Err(Error::input(format!("the settings are for {}, not {}", settings.game, game.name())));
        }
        let opponents = settings.opponents(game)?;
        let lock = folder.lock()?;
        folder.check_holds(game, settings)?;
        if !folder.checkpoint().exists() && folder.summary()?.is_none() {
            folder.start(settings)?;
        }
        Ok(Self { game: game.clone(), settings: settings.clone(), opponents, folder, _lock: lock })
    }

    /// The evaluations so far, as `metrics.csv` has them.
    ///
    /// # Errors
    /// If that file cannot be read, as before training starts.
    pub fn measurements(&self) -> Result<Vec<Measurement>> {
        self.folder.measurements()
    }

    /// Trains to the end, and returns the summary. If `stop` is set first, it saves a checkpoint and returns `None`.
    ///
    /// # Errors
    /// If a file cannot be written, or the checkpoint is damaged.
    pub fn train(&self, stop: &AtomicBool, mut observe: impl FnMut(Event)) -> Result<Option<Summary>> {
        if let Some(summary) = self.folder.summary()? {
            return Ok(Some(summary));
        }
        let mut training = Training::start(self, &mut observe)?;
        let (mut metrics_timer, mut checkpoint_timer) = (Timer::new(0.25), Timer::new(2.0));
        while !stop.load(Relaxed) {
            if training.needs_evaluation() {
                training.evaluate(stop, &mut observe)?;
                metrics_timer.when_due(|| self.folder.write_measurements(&training.measurements))?;
            } else if training.episode() < self.settings.episodes {
                training.play(&mut observe)?;
                checkpoint_timer.when_due(|| training.checkpoint())?;
            } else {
                return training.finish().map(Some);
            }
        }
        training.checkpoint()?;
        training.self_play.model().save(&self.folder.model()).map(|()| None)
    }
}

/// A run while it trains.
struct Training<'a, G: Game> {
    run: &'a Run<G>,
    self_play: SelfPlay<G>,
    measurements: Vec<Measurement>,
    /// The graded positions, once they are drawn. They follow from the seed, so no checkpoint holds them.
    questions: Option<Vec<Question<G>>>,
    seconds: Seconds,
    events: Option<EventFile>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Seconds {
    train: f64,
    eval: f64,
}

/// What a checkpoint holds beside the learner. The rows are there so that they can never be ahead of it or behind.
#[derive(Serialize, Deserialize)]
struct Notes {
    seconds: Seconds,
    metrics: String,
}

impl<'a, G: Game> Training<'a, G> {
    fn start(run: &'a Run<G>, observe: &mut impl FnMut(Event)) -> Result<Self> {
        let Settings { learner, episodes, seed, .. } = &run.settings;
        let self_play = SelfPlay::new(&run.game, learner, *episodes, *seed, run.settings.to_toml())?;
        let mut training = Self {
            run,
            self_play,
            measurements: Vec::new(),
            questions: None,
            seconds: Seconds::default(),
            events: None,
        };
        if run.folder.checkpoint().exists() {
            training.resume().map_err(|error| Error::input(format!("{error}; --force starts the run again")))?;
            observe(Event::Resumed(training.episode()));
        }
        if run.settings.output.tensorboard {
            training.events = Some(EventFile::start(&run.folder, &run.settings, &training.measurements)?);
        }
        training.keep_snapshot()?;
        run.folder.write_measurements(&training.measurements).map(|()| training)
    }

    fn resume(&mut self) -> Result<()> {
        let path = self.run.folder.checkpoint();
        let checkpoint = ModelFile::open(&path)?;
        if Settings::new(&self.run.game, checkpoint.settings())? != self.run.settings {
            return Err(Error::input("the checkpoint was made with other settings").at(path.display()));
        }
        let notes: Notes = serde_json::from_str(&self.self_play.resume(checkpoint)?)
            .map_err(|cause| Error::input(cause.to_string()).at(path.display()))?;
        self.seconds = notes.seconds;
        self.measurements = metrics::parse(&Text::new(path.display().to_string(), &notes.metrics))?;
        Ok(())
    }

    fn episode(&self) -> u64 {
        self.self_play.model().episodes()
    }

    /// Plays a stretch of episodes, but not past an evaluation or a snapshot.
    fn play(&mut self, observe: &mut impl FnMut(Event)) -> Result<()> {
        let settings = &self.run.settings;
        let next = |interval| (self.episode() + 1).next_multiple_of(interval);
        let evaluation = if self.run.opponents.is_empty() { u64::MAX } else { next(settings.evaluation.every) };
        let until =
            next(STRETCH).min(evaluation).min(settings.next_snapshot(self.episode() + 1).unwrap_or(settings.episodes));
        let (was_full, started) = (self.self_play.is_full(), Instant::now());
        self.self_play.play_until(until, settings.threads)?;
        self.seconds.train += started.elapsed().as_secs_f64();
        if self.self_play.is_full() && !was_full {
            observe(Event::TableFull(self.self_play.model().states()));
        }
        observe(Event::Progress(until));
        self.keep_snapshot()
    }

    fn keep_snapshot(&self) -> Result<()> {
        let episode = self.episode();
        let is_due = self.run.settings.next_snapshot(episode) == Some(episode);
        if is_due { self.self_play.model().save(&self.run.folder.snapshot(episode)) } else { Ok(()) }
    }

    fn needs_evaluation(&self) -> bool {
        let (settings, episode) = (&self.run.settings, self.episode());
        !self.run.opponents.is_empty()
            && (episode.is_multiple_of(settings.evaluation.every) || episode == settings.episodes)
            && self.measurements.last().is_none_or(|last| last.episode < episode)
    }

    /// Plays the greedy policy against each opponent. An evaluation that is stopped leaves no rows.
    fn evaluate(&mut self, stop: &AtomicBool, observe: &mut impl FnMut(Event)) -> Result<()> {
        let (settings, model, episode) = (&self.run.settings, self.self_play.model(), self.episode());
        let Settings { seed, threads, .. } = *settings;
        let terms = Match {
            games: settings.evaluation.games,
            seed,
            purpose: Purpose::Evaluation,
            round: episode,
            opening: 0,
            threads,
            stop,
        };
        let epsilon = settings.learner.epsilon.at(episode, settings.episodes);
        let (mut rows, started) = (Vec::new(), Instant::now());
        let questions = match &mut self.questions {
            Some(questions) => questions,
            none => {
                none.insert(Question::draw(&self.run.game, settings.evaluation.graded_positions, seed, threads, stop)?)
            }
        };
        let grade =
            (!questions.is_empty()).then(|| Grade::of(questions, &|| Contestant::greedy(model), seed, threads, &|| ()));
        for opponent in &self.run.opponents {
            let result = terms.play(&self.run.game, &|| Contestant::greedy(model), opponent, &|| ());
            rows.extend(result.seats().map(|(seat, tally)| Measurement {
                episode,
                opponent: opponent.name().to_owned(),
                seat,
                games: tally.games(),
                wins: tally.wins,
                draws: tally.draws,
                losses: tally.losses,
                distinct_games: tally.distinct_games,
                epsilon: Some((epsilon * 1e6).round() / 1e6),
                states: Some(model.states()),
                graded_positions: grade.map(|grade| grade.positions as u64),
                error_rate: grade.map(|grade| grade.error_rate),
                td_error: None,
                start_value: None,
            }));
        }
        self.seconds.eval += started.elapsed().as_secs_f64();
        if !stop.load(Relaxed) {
            self.events.as_mut().map(|events| events.add(&rows)).transpose()?;
            observe(Event::Evaluated(&rows));
            self.measurements.extend(rows);
        }
        Ok(())
    }

    fn checkpoint(&self) -> Result<()> {
        let notes = serde_json::json!(Notes { seconds: self.seconds, metrics: metrics::to_csv(&self.measurements) });
        self.self_play.checkpoint(&self.run.folder.checkpoint(), &notes.to_string())?;
        self.run.folder.write_measurements(&self.measurements)
    }

    fn finish(self) -> Result<Summary> {
        let (Run { game, folder, .. }, model) = (self.run, self.self_play.into_model());
        folder.write_measurements(&self.measurements)?;
        model.save(&folder.model())?;
        let started = Instant::now();
        let audit = is_cheap_to_audit(game).then(|| Audit::of(game, &mut *Contestant::greedy(&model))).transpose()?;
        let (train_seconds, eval_seconds) = (self.seconds.train, self.seconds.eval + started.elapsed().as_secs_f64());
        let summary =
            Summary { episodes: model.episodes(), train_seconds, eval_seconds, states: model.states(), audit };
        folder.finish(&summary).map(|()| summary)
    }
}

/// Repeats a job at an interval, or less often if that keeps it under a twentieth of the time.
struct Timer {
    interval: Duration,
    due: Instant,
}

impl Timer {
    fn new(seconds: f64) -> Self {
        let interval = Duration::from_secs_f64(seconds);
        Self { interval, due: Instant::now() + interval }
    }

    fn when_due(&mut self, job: impl FnOnce() -> Result<()>) -> Result<()> {
        let started = Instant::now();
        if started >= self.due {
            job()?;
            self.due = Instant::now() + self.interval.max(20 * started.elapsed());
        }
        Ok(())
    }
}
