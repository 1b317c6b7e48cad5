//! The run folder: its files, its lock, and whether it holds this run, another one, or none.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use super::{Experiment, Measurement, Settings, Summary, metrics};
use crate::game::Game;
use crate::{Error, Result, atomic, text};

const CONFIG: &str = "config.toml";
const METRICS: &str = "metrics.csv";
const MODEL: &str = "model.spar";
const CHECKPOINT: &str = "checkpoint.spar";
/// Written last, so it marks a run as finished.
const SUMMARY: &str = "summary.json";
const CURVES: [&str; 2] = ["curves.svg", "curves.png"];
const LOCK: &str = ".lock";
const LARGEST_METRICS: u64 = 256 << 20;

/// The folder of one run. It may not exist yet.
#[derive(Clone, Debug)]
pub(crate) struct RunFolder(PathBuf);

impl RunFolder {
    pub(crate) fn new(path: impl Into<PathBuf>) -> Self {
        Self(path.into())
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

    pub(crate) fn curves(&self) -> [PathBuf; 2] {
        CURVES.map(|name| self.0.join(name))
    }

    pub(crate) fn experiment(&self) -> Result<Option<Experiment>> {
        let path = self.0.join(CONFIG);
        path.exists().then(|| Experiment::read(&path)).transpose()
    }

    pub(crate) fn measurements(&self) -> Result<Vec<Measurement>> {
        Self::read_measurements(&self.0.join(METRICS))
    }

    pub(crate) fn read_measurements(path: &Path) -> Result<Vec<Measurement>> {
        metrics::parse(&text::read(path, LARGEST_METRICS)?)
    }

    /// The summary, if the run is finished.
    pub(crate) fn summary(&self) -> Result<Option<Summary>> {
        let path = self.0.join(SUMMARY);
        if !path.exists() || !self.model().exists() {
            return Ok(None);
        }
        let damaged = |cause| Error::input(format!("{cause}; --force trains the run again")).at(path.display());
        serde_json::from_str(&text::read(&path, 1 << 20)?.content).map_err(damaged)
    }

    /// Refuses a folder that holds anything but a run with these settings. It writes nothing.
    pub(crate) fn check_holds<G: Game>(&self, game: &G, settings: &Settings) -> Result<()> {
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
            {
                Some(name) => refuse(&format!("this folder has a {name} but no {CONFIG}")),
                None => Ok(()),
            };
        };
        if experiment.game_name().as_ref() != Some(&settings.game) {
            return refuse("this folder holds a run of another game");
        }
        let stored = experiment.settings(game)?;
        let (old, new) = (stored.to_toml(), settings.to_toml());
        match old.lines().zip(new.lines()).find(|(old, new)| old != new) {
            Some((old, new)) => refuse(&format!("this folder holds a run with other settings (`{old}`, not `{new}`)")),
            None => Ok(()),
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
        for file in fs::read_dir(&self.0).into_iter().flatten().flatten() {
            if file.file_name().to_str().is_some_and(|name| ours(name) && name.ends_with(atomic::PARTIAL)) {
                // A leftover that cannot be removed harms nothing.
                let _ = fs::remove_file(file.path());
            }
        }
    }

    /// Starts a run from nothing. An older model stays until a new one replaces it, and users' own files stay too.
    pub(super) fn start(&self, settings: &Settings) -> Result<()> {
        [SUMMARY, CHECKPOINT, METRICS].into_iter().chain(CURVES).try_for_each(|name| self.remove(name))?;
        atomic::write(&self.0.join(CONFIG), settings.to_toml())
    }

    pub(super) fn write_measurements(&self, measurements: &[Measurement]) -> Result<()> {
        atomic::write(&self.0.join(METRICS), metrics::to_csv(measurements))
    }

    pub(super) fn finish(&self, summary: &Summary) -> Result<()> {
        atomic::write_with(&self.0.join(SUMMARY), |file| {
            serde_json::to_writer_pretty(&mut *file, summary)?;
            io::Write::write_all(file, b"\n")
        })?;
        self.remove(CHECKPOINT)
    }

    fn remove(&self, name: &str) -> Result<()> {
        let path = self.0.join(name);
        match fs::remove_file(&path) {
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(Error::writing(&path, &cause)),
            _ => Ok(()),
        }
    }
}
