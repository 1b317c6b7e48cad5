//! A run of a built-in game that is planned, and may not have started.

use std::sync::atomic::AtomicBool;

use super::{Event, Run, RunFolder, Settings, Summary};
use crate::Result;
use crate::game::{BuiltIn, with_game};

pub(crate) struct Job {
    /// What messages call it.
    pub name: String,
    pub game: BuiltIn,
    pub settings: Settings,
    pub folder: RunFolder,
}

impl Job {
    /// Refuses a folder that holds another run.
    pub(crate) fn check_folder(&self) -> Result<()> {
        with_game!(self.game, |game| self.folder.check_holds(&game, &self.settings).map(drop))
    }

    pub(crate) fn is_finished(&self) -> bool {
        matches!(self.folder.summary(), Ok(Some(_))) && self.check_folder().is_ok()
    }

    /// Drops whatever run the folder holds, so that training starts from nothing.
    pub(crate) fn reset(&self) -> Result<()> {
        self.folder.lock().and_then(|_lock| self.folder.start(&self.settings))
    }

    /// As [`Run::train`]. `then` is called at the end, while the folder is still locked.
    pub(crate) fn train(
        &self,
        stop: &AtomicBool,
        observe: &mut dyn FnMut(Event),
        then: impl FnOnce(&RunFolder) -> Result<()>,
    ) -> Result<Option<Summary>> {
        with_game!(self.game, |game| {
            let run = Run::open(&game, &self.settings, self.folder.path())?;
            let summary = run.train(stop, observe)?;
            then(&self.folder).map(|()| summary)
        })
    }
}
