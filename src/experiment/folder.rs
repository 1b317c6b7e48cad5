//! The run folder: its files, its lock, and whether it holds this run, another one, or none.

use std::fs::{self, DirEntry, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::{Experiment, Measurement, Settings, Summary, metrics, tensorboard};
use crate::game::Game;
use crate::{Error, Result, atomic, text};

const CONFIG: &str = "config.toml";
const METRICS: &str = "metrics.csv";
const MODEL: &str = "model.spar";
const CHECKPOINT: &str = "checkpoint.spar";
/// Written last, so it marks a run as finished.
const SUMMARY: &str = "summary.json";
const CURVES: [&str; 2] = ["curves.svg", "curves.png"];
const RATINGS: [&str; 2] = ["rating.svg", "rating.png"];
const SNAPSHOTS: &str = "snapshots";
const LOCK: &str = ".lock";
const LARGEST_METRICS: u64 = 256 << 20;
/// How many levels below a folder its runs are looked for.
const DEEPEST_RUN: usize = 4;

/// The folder of one run. It may not exist yet.
#[derive(Clone, Debug)]
pub(crate) struct RunFolder(PathBuf);

impl RunFolder {
    pub(crate) fn new(path: impl Into<PathBuf>) -> Self {
        Self(path.into())
    }

    /// The folder itself if it holds a run, or else the runs below it, such as those of a sweep.
    pub(crate) fn all_in(folder: &Path) -> Vec<Self> {
        let (mut level, mut runs) = (vec![folder.to_owned()], Vec::new());
        for _ in 0..=DEEPEST_RUN {
            let (found, others): (Vec<_>, Vec<_>) = level.into_iter().partition(|path| path.join(METRICS).is_file());
            runs.extend(found);
            // Links are not followed, as they could lead in circles.
            let is_folder = |entry: &DirEntry| entry.file_type().is_ok_and(|kind| kind.is_dir());
            level = others.iter().flat_map(|path| files(path)).filter(is_folder).map(|entry| entry.path()).collect();
        }
        runs.sort();
        runs.into_iter().map(Self).collect()
    }

    pub(crate) fn path(&self) -> &Path {
        &self.0
    }

    pub(crate) fn model(&self) -> PathBuf {
        self.0.join(MODEL)
    }

    pub(crate) fn checkpoint(&self) -> PathBuf {
        self.0.join(CHECKPOINT)
    }

    /// The checkpoint of a run that is going on, or else its model, if it has either.
    pub(crate) fn latest_model(&self) -> Option<PathBuf> {
        [self.checkpoint(), self.model()].into_iter().find(|file| file.is_file())
    }

    /// When its evaluations or its checkpoint were last written.
    pub(crate) fn last_saved(&self) -> Option<SystemTime> {
        [METRICS, CHECKPOINT].iter().filter_map(|name| self.0.join(name).metadata().ok()?.modified().ok()).max()
    }

    pub(crate) fn curves(&self) -> [PathBuf; 2] {
        CURVES.map(|name| self.0.join(name))
    }

    pub(crate) fn has_curves(&self) -> bool {
        self.curves().iter().all(|file| file.exists())
    }

    /// Where a tournament draws the ratings of its snapshots.
    pub(crate) fn ratings(&self) -> [PathBuf; 2] {
        RATINGS.map(|name| self.0.join(name))
    }

    pub(super) fn snapshot(&self, episode: u64) -> PathBuf {
        self.0.join(SNAPSHOTS).join(format!("{episode}.spar"))
    }

    /// The models that were kept along the way, with their episodes, in order.
    pub(crate) fn snapshots(&self) -> Vec<(u64, PathBuf)> {
        let episode = |file: &DirEntry| file.file_name().to_str()?.strip_suffix(".spar")?.parse().ok();
        let mut kept: Vec<_> =
            files(&self.0.join(SNAPSHOTS)).filter_map(|file| Some((episode(&file)?, file.path()))).collect();
        kept.sort();
        kept
    }

    /// The settings, if they are there and their game is built in.
    pub(crate) fn settings(&self) -> Result<Option<Settings>> {
        self.experiment()?.as_ref().map_or(Ok(None), Experiment::built_in_settings)
    }

    pub(crate) fn experiment(&self) -> Result<Option<Experiment>> {
        let path = self.0.join(CONFIG);
        path.exists().then(|| Experiment::read(&path).map(Experiment::stored)).transpose()
    }

    /// Whether this file is the `config.toml` of a run.
    pub(super) fn has_config(file: &Path) -> bool {
        file.ends_with(CONFIG) && [METRICS, MODEL, CHECKPOINT].iter().any(|name| file.with_file_name(name).exists())
    }

    pub(crate) fn has_measurements(&self) -> bool {
        self.0.join(METRICS).is_file()
    }

    pub(crate) fn measurements(&self) -> Result<Vec<Measurement>> {
        metrics::parse(&text::read(&self.0.join(METRICS), LARGEST_METRICS)?)
    }

    /// Hands over the rows of a folder's `metrics.csv`, or of such a file alone, one at a time.
    pub(super) fn each_measurement(path: &Path, take: impl FnMut(Measurement) -> Result<()>) -> Result<()> {
        let file = if path.is_dir() { &path.join(METRICS) } else { path };
        metrics::parse_each(&text::read(file, LARGEST_METRICS)?, take)
    }

    /// The summary, if the run is finished.
    pub(crate) fn summary(&self) -> Result<Option<Summary>> {
        if self.model().exists() { self.written_summary() } else { Ok(None) }
    }

    /// The summary, even if the model is gone. Models are large, and so users copy runs without them.
    pub(super) fn written_summary(&self) -> Result<Option<Summary>> {
        let path = self.0.join(SUMMARY);
        if !path.exists() {
            return Ok(None);
        }
        let damaged = |cause| Error::input(format!("{cause}; --force trains the run again")).at(path.display());
        serde_json::from_str(&text::read(&path, 1 << 20)?.content).map_err(damaged)
    }

    /// Refuses a folder that holds anything but a run with these settings. It writes nothing, and returns the
    /// settings to train with: a run of version 1 keeps its own way of evaluating.
    pub(crate) fn check_holds<G: Game>(&self, game: &G, settings: &Settings) -> Result<Settings> {
        let mut settings = settings.clone();
        let refuse = |cause: &str| {
            Err(Error::input(format!("{cause}; --out chooses another folder, and --force starts again here"))
                .at(self.0.display()))
        };
        let Some(experiment) =
            self.experiment().map_err(|error| Error::input(format!("{error}; --force starts again")))?
        else {
            return match [METRICS, MODEL, CHECKPOINT, SUMMARY]
                .into_iter()
                .chain(CURVES)
                .find(|name| self.0.join(name).exists())
                .or((!self.snapshots().is_empty()).then_some("snapshot"))
            {
                Some(name) => refuse(&format!("this folder has a {name} but no {CONFIG}")),
                None => Ok(settings),
            };
        };
        if experiment.game_name().as_ref() != Some(&settings.game) {
            return refuse("this folder holds a run of another game");
        }
        let stored = experiment.settings(game)?;
        settings.evaluation.defer_to(&stored.evaluation);
        let (old, new) = (stored.to_toml(), settings.to_toml());
        match old.lines().zip(new.lines()).find(|(old, new)| old != new) {
            Some((old, new)) => refuse(&format!("this folder holds a run with other settings (`{old}`, not `{new}`)")),
            None => Ok(settings),
        }
    }

    /// Makes the folder, and keeps other runs out until the file is dropped or the process dies.
    pub(super) fn lock(&self) -> Result<File> {
        if self.0.exists() && !self.0.is_dir() {
            return Err(Error::input("this is a file, and a run needs a folder").at(self.0.display()));
        }
        let open = || File::options().create(true).write(true).truncate(false).open(self.0.join(LOCK));
        let lock =
            fs::create_dir_all(&self.0).and_then(|()| open()).map_err(|cause| Error::writing(&self.0, &cause))?;
        match lock.try_lock() {
            Ok(()) => (),
            // Some network file systems have no locks, and training there is better than not training.
            Err(TryLockError::Error(cause)) if cause.kind() == io::ErrorKind::Unsupported => (),
            Err(TryLockError::Error(cause)) => return Err(Error::writing(&self.0.join(LOCK), &cause)),
            Err(TryLockError::WouldBlock) => {
                let cause = "another run is using this folder; wait for it, or choose another with --out";
                return Err(Error::input(cause).at(self.0.display()));
            }
        }
        self.remove_partial_files();
        Ok(lock)
    }

    /// Removes what a killed run was in the middle of writing.
    fn remove_partial_files(&self) {
        let ours = |name: &str| {
            [CONFIG, METRICS, MODEL, CHECKPOINT, SUMMARY].iter().chain(&CURVES).any(|own| name.starts_with(own))
        };
        let own = files(&self.0).filter(|file| file.file_name().to_str().is_some_and(ours));
        for file in own.chain(files(&self.0.join(SNAPSHOTS))) {
            if file.file_name().to_string_lossy().ends_with(atomic::PARTIAL) {
                // A leftover that cannot be removed harms nothing.
                let _ = fs::remove_file(file.path());
            }
        }
    }

    /// Starts a run from nothing. An older model stays until a new one replaces it, and users' own files stay too.
    pub(super) fn start(&self, settings: &Settings) -> Result<()> {
        [SUMMARY, CHECKPOINT, METRICS].into_iter().chain(CURVES).try_for_each(|name| remove(&self.0.join(name)))?;
        let snapshots = self.snapshots();
        if !snapshots.is_empty() {
            snapshots.iter().map(|(_, file)| file).chain(&self.ratings()).try_for_each(|file| remove(file))?;
        }
        self.remove_event_files();
        if settings.output.snapshots > 0 {
            fs::create_dir_all(self.0.join(SNAPSHOTS)).map_err(|cause| Error::writing(&self.0, &cause))?;
        }
        atomic::write(&self.0.join(CONFIG), settings.to_toml())
    }

    pub(super) fn remove_event_files(&self) {
        let ours = |file: &DirEntry| tensorboard::is_ours(&file.file_name().to_string_lossy());
        for file in files(&self.0).filter(ours) {
            // Windows refuses while TensorBoard has the file open, which must not stop training.
            let _ = fs::remove_file(file.path());
        }
    }

    pub(super) fn write_measurements(&self, measurements: &[Measurement]) -> Result<()> {
        atomic::write(&self.0.join(METRICS), metrics::to_csv(measurements))
    }

    pub(super) fn finish(&self, summary: &Summary) -> Result<()> {
        // Curves from an interruption must not pass for the final ones, if the program is killed before it draws those.
        self.curves().iter().try_for_each(|file| remove(file))?;
        atomic::write_with(&self.0.join(SUMMARY), |file| {
            serde_json::to_writer_pretty(&mut *file, summary)?;
            io::Write::write_all(file, b"\n")
        })?;
        remove(&self.checkpoint())
    }
}

/// What a folder holds, as far as that can be read.
fn files(folder: &Path) -> impl Iterator<Item = DirEntry> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten()
}

fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(Error::writing(path, &cause)),
        _ => Ok(()),
    }
}
