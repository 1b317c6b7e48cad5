//! `spar train`

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use indicatif::ProgressBar;

use super::console::{self, note, say_json, show};
use super::{Exit, Global, Status, audit, plot};
use crate::experiment::{Event, Experiment, Job, Measurement, RunFolder, Summary};
use crate::game::with_game;
use crate::report::table::{aligned, grouped, percent};
use crate::{Error, Result};

/// Learn a game by self-play; the same command resumes an interrupted run
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  spar train tictactoe connect4-table\n  spar train tictactoe --set learner.epsilon=0.1 --out runs/constant"
)]
pub(super) struct Train {
    /// TOML files, or names of shipped experiments such as tictactoe
    #[arg(required = true, value_name = "EXPERIMENT")]
    experiments: Vec<PathBuf>,
    /// The run's folder; with several experiments, the folder that holds theirs [default: runs/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Change a setting, such as learner.alpha=0.1
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Start again, in place of the run that the folder holds
    #[arg(long)]
    force: bool,
    /// Show no progress
    #[arg(long, short)]
    quiet: bool,
}

pub(super) fn find_experiment(path: &Path) -> Result<Experiment> {
    if let Some(file) = Experiment::namesake(path) {
        note(format_args!(
            "warning: `{}` is the shipped experiment; write {} for your file",
            path.display(),
            file.display()
        ));
    }
    Experiment::find(path)
}

impl Train {
    pub(super) fn run(self, global: Global) -> Status {
        let stop = console::stop_flag();
        let jobs = self.check(global)?;
        let mut summaries = Vec::new();
        for (index, job) in jobs.iter().enumerate() {
            let summary = self.train(job, stop)?;
            if !global.json {
                show(format_args!("{}{}", if index > 0 { "\n" } else { "" }, describe(job, &summary)))?;
            }
            summaries.push(summary);
        }
        match &summaries[..] {
            _ if !global.json => Ok(()),
            [summary] => say_json(summary),
            _ => say_json(&summaries),
        }
    }

    /// Checks every experiment and folder before anything is written.
    fn check(&self, global: Global) -> Result<Vec<Job>> {
        let mut jobs: Vec<Job> = Vec::new();
        for path in &self.experiments {
            let mut experiment = find_experiment(path)?;
            let seed = global.seed.map(|seed| format!("seed={seed}"));
            self.set.iter().chain(&seed).try_for_each(|assignment| experiment.set(assignment))?;
            let (name, game) = (experiment.name.clone(), experiment.game()?);
            if jobs.iter().any(|job| job.name == name) {
                return Err(Error::input(format!(
                    "two experiments are named `{name}`, and cannot share a folder; rename one"
                )));
            }
            let folder = RunFolder::new(match &self.out {
                Some(out) if self.experiments.len() == 1 => out.clone(),
                out => out.clone().unwrap_or_else(|| "runs".into()).join(&name),
            });
            let settings = with_game!(game, |game| experiment.runnable_settings(&game)?);
            let job = Job { name, game, settings, folder };
            if !self.force {
                job.check_folder()?;
            }
            if experiment.has_sweep() && !self.quiet {
                note(format_args!("This trains one run of {}; `spar sweep` runs its [sweep] table.", job.name));
            }
            jobs.push(job);
        }
        Ok(jobs)
    }

    fn train(&self, job: &Job, stop: &AtomicBool) -> Result<Summary, Exit> {
        let draw = |folder: &RunFolder| plot::draw_run(&plot::short_name(folder.path()), folder);
        if self.force {
            job.reset()?;
        } else if let Some(summary) = job.folder.summary()? {
            note(format_args!("{} is already finished; --force trains it again.", job.folder.path().display()));
            if !job.folder.has_curves() {
                draw(&job.folder)?;
            }
            return Ok(summary);
        }
        let mut display = Display::new(job, self.quiet);
        let ending = job.train(stop, &mut |event| display.show(&event), draw);
        display.bar.finish_and_clear();
        let summary = ending?;
        summary.ok_or_else(|| {
            let again = if self.force { ", without --force," } else { "" };
            note(format_args!(
                "Stopped after {} episodes. The same command{again} resumes.",
                grouped(display.bar.position())
            ));
            Exit::Interrupted
        })
    }
}

/// Progress on standard error: a line for each evaluation, and a bar on a terminal.
struct Display {
    bar: ProgressBar,
    quiet: bool,
    needs_heading: bool,
}

impl Display {
    fn new(job: &Job, quiet: bool) -> Self {
        if !quiet {
            note(format_args!("Training {}: {}", job.name, job.settings.headline()));
        }
        let bar = if quiet { ProgressBar::hidden() } else { console::progress_bar(job.settings.episodes, "episodes") };
        Self { bar, quiet, needs_heading: true }
    }

    fn show(&mut self, event: &Event) {
        match *event {
            Event::Progress(episode) => self.bar.set_position(episode),
            Event::Resumed(episode) => {
                self.bar.set_position(episode);
                self.bar.reset_eta();
                self.line(&format!("Resuming from episode {}.", grouped(episode)));
            }
            Event::Evaluated(rows) => self.evaluation(rows),
            Event::TableFull(states) => self.bar.suspend(|| {
                note(format_args!(
                    "warning: the table has reached its memory limit at {} states. It adds no more, and goes on learning; \
                     `learner.memory_mb` raises the limit.",
                    grouped(states)
                ));
            }),
        }
    }

    fn evaluation(&mut self, rows: &[Measurement]) {
        let Some(first) = rows.first() else { return };
        let columns = |cell: &dyn Fn(&[Measurement]) -> String| {
            let pad = |seats: &[Measurement]| format!("{:>1$}", cell(seats), seats[0].opponent.chars().count().max(14));
            rows.chunks(2).map(pad).collect::<Vec<_>>().join("   ")
        };
        if std::mem::take(&mut self.needs_heading) {
            self.line(&format!("{:>22}{}", "", columns(&|seats| seats[0].opponent.clone())));
            self.line(&format!("{:>13}{:>6}   {}", "episode", "ε", columns(&|_| "win draw loss".to_owned())));
        }
        let rates = |seats: &[Measurement]| {
            let [wins, draws, losses] =
                totals(seats).map(|count| 100.0 * count as f64 / totals(seats).iter().sum::<u64>() as f64);
            format!("{wins:3.0}% {draws:3.0}% {losses:3.0}%")
        };
        self.line(&format!(
            "{:>13}{:>6.2}   {}",
            grouped(first.episode),
            first.epsilon.unwrap_or(0.0),
            columns(&rates)
        ));
    }

    fn line(&self, line: &str) {
        if !self.quiet {
            self.bar.suspend(|| note(line));
        }
    }
}

/// Wins, draws and losses over several rows.
fn totals(rows: &[Measurement]) -> [u64; 3] {
    rows.iter().fold([0; 3], |[wins, draws, losses], row| [wins + row.wins, draws + row.draws, losses + row.losses])
}

fn describe(job: &Job, summary: &Summary) -> String {
    let Summary { episodes, train_seconds, states, .. } = *summary;
    let unit = if job.settings.learner.network.is_some() { "weights" } else { "states" };
    let mut parts = vec![format!(
        "{}: {} episodes in {train_seconds:.2} s of self-play ({} a second), {} {unit}\n",
        job.name,
        grouped(episodes),
        grouped((episodes as f64 / train_seconds.max(1e-9)) as u64),
        grouped(states),
    )];
    // The result stands even if the user has since removed or spoilt the metrics.
    let measurements = job.folder.measurements().unwrap_or_default();
    let mut rows = vec![["  against", "moving", "wins", "draws", "losses"].map(String::from).to_vec()];
    rows.extend(measurements.iter().filter(|row| row.episode == episodes).map(|row| {
        let rates = [row.wins, row.draws, row.losses].map(|count| percent(count as f64, row.games));
        [&[format!("  {}", row.opponent), row.seat.to_string()], &rates[..]].concat()
    }));
    parts.extend((rows.len() > 1).then(|| aligned(&rows, 2)));
    let grade = measurements.last().and_then(|last| last.error_rate.zip(last.graded_positions));
    parts.extend(grade.map(|(rate, positions)| {
        format!("It gives away a win or a draw in {} of {} solved positions.\n", percent(rate, 1), grouped(positions))
    }));
    parts.extend(summary.audit.as_ref().map(audit::describe));
    let [_, curves] = job.folder.curves();
    parts.push(format!("Curves: {}\nPlay it: spar play {}\n", curves.display(), job.folder.model().display()));
    parts.concat()
}
