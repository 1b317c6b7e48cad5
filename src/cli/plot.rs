//! `spar plot`

use std::path::{Path, PathBuf};

use super::console::{say, say_json};
use super::{Global, Status};
use crate::Result;
use crate::experiment::{RunFolder, Settings};
use crate::game::with_game;
use crate::report::{self, Curves};

/// Draw the learning curves of one run, or compare several
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  spar plot runs/tictactoe\n  spar plot runs/a runs/b --out comparison.png")]
pub(super) struct Plot {
    /// Run folders, or their metrics.csv files
    #[arg(required = true, value_name = "RUN")]
    runs: Vec<PathBuf>,
    /// An .svg or .png file [default: one run's own curves, or comparison.svg and comparison.png]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Plot {
    pub(super) fn run(self, global: Global) -> Status {
        // Runs go by their own names, unless two share one.
        let names: Vec<String> = self.runs.iter().map(|run| short_name(run)).collect();
        let distinct = names.iter().collect::<std::collections::HashSet<_>>().len() == names.len();
        let read =
            |(run, name): (&PathBuf, String)| curves(run, if distinct { name } else { run.display().to_string() });
        let runs = self.runs.iter().zip(names).map(read).collect::<Result<Vec<_>>>()?;
        let files = match (self.out, &self.runs[..]) {
            (Some(file), _) => vec![file],
            (None, [run]) => {
                RunFolder::new(if run.is_dir() { run } else { run.parent().unwrap_or(run) }).curves().to_vec()
            }
            (None, _) => vec!["comparison.svg".into(), "comparison.png".into()],
        };
        files.iter().try_for_each(|file| report::plot(&runs, file))?;
        if global.json {
            return say_json(
                &serde_json::json!({ "files": files.iter().map(|file| file.to_string_lossy()).collect::<Vec<_>>() }),
            );
        }
        files.iter().try_for_each(|file| say(file.display()))
    }
}

/// Draws a run's own `curves.svg` and `curves.png`.
pub(super) fn draw_run(folder: &RunFolder) -> Result<()> {
    let runs = [curves(folder.path(), short_name(folder.path()))?];
    folder.curves().iter().try_for_each(|file| report::plot(&runs, file))
}

fn short_name(run: &Path) -> String {
    let path = run.canonicalize().unwrap_or_else(|_| run.to_owned());
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

fn curves(run: &Path, name: String) -> Result<Curves> {
    if !run.is_dir() {
        return Ok(Curves::new(name, RunFolder::read_measurements(run)?));
    }
    let folder = RunFolder::new(run);
    let curves = Curves::new(name, folder.measurements()?);
    // A run of a user's own game, or one without its settings, still has curves.
    let Some((experiment, Ok(game))) = folder.experiment()?.map(|experiment| (experiment.clone(), experiment.game()))
    else {
        return Ok(curves);
    };
    let settings: Settings = with_game!(game, |game| experiment.settings(&game)?);
    let episodes = (0..=100).map(|step| settings.episodes * step / 100);
    let epsilon = episodes.map(|episode| (episode, settings.learner.epsilon.at(episode, settings.episodes))).collect();
    Ok(curves.with_subtitle(settings.headline()).with_epsilon(epsilon))
}
