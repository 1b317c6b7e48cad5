//! A model: learned values, with the game and the settings that made them.

use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::store::{Kind, Room, Store};
use crate::container::{Format, Reader, Writer};
use crate::error::excerpt;
use crate::game::{Game, Move};
use crate::{Error, Result};

pub(super) const FORMAT: Format =
    Format { magic: b"SPARRING", noun: "model", maker: "`spar train` writes one as model.spar" };

/// The models that the binary carries.
const SHIPPED: [(&str, &[u8]); 4] = [
    ("tictactoe", include_bytes!("../../models/tictactoe.spar")),
    ("connect4", include_bytes!("../../models/connect4.spar")),
    ("nim", include_bytes!("../../models/nim.spar")),
    ("othello", include_bytes!("../../models/othello.spar")),
];

/// The start of every model file.
#[derive(Serialize, Deserialize)]
struct Description {
    game: String,
    settings: String,
    episodes: u64,
    kind: Kind,
    /// Whether the state of training follows the values.
    checkpoint: bool,
}

/// Learned Q-values for one game.
pub struct Model<G: Game> {
    pub(super) game: G,
    pub(super) store: Store<G>,
    pub(super) settings: String,
    pub(super) episodes: u64,
}

impl<G: Game> Model<G> {
    /// Reads a `model.spar`, or the model inside a checkpoint.
    ///
    /// # Errors
    /// If the file is unreadable, damaged, of a newer format, or for another game.
    pub fn load(game: &G, path: impl AsRef<Path>) -> Result<Self> {
        ModelFile::open(path.as_ref())?.load(game)
    }

    /// Q(s, c) for each legal move, from the view of the player to move. A finished position has none.
    pub fn values(&self, state: G::State) -> Vec<(Move, f32)> {
        if self.game.outcome(state).is_some() {
            return Vec::new();
        }
        self.store.values(&self.game, state)
    }

    /// How many games of self-play it has learned from.
    pub fn episodes(&self) -> u64 {
        self.episodes
    }

    /// The settings of its training, as TOML.
    pub fn settings(&self) -> &str {
        &self.settings
    }

    pub(crate) fn game(&self) -> &G {
        &self.game
    }

    pub(crate) fn store(&self) -> &Store<G> {
        &self.store
    }

    /// How many positions a table has, or how many weights a network has.
    pub(crate) fn states(&self) -> u64 {
        self.store.size() as u64
    }

    /// Writes a file that [`load`](Self::load) and `spar` read. A file that is there is replaced in one step.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Writer::save(FORMAT, path.as_ref(), |writer| self.write(writer, false))
    }

    pub(super) fn write(&self, writer: &mut Writer, checkpoint: bool) -> io::Result<()> {
        let Self { game, store, settings, episodes } = self;
        let description = Description {
            game: game.name(),
            settings: settings.clone(),
            episodes: *episodes,
            kind: store.kind(),
            checkpoint,
        };
        writer.value(&description).and_then(|()| store.write(writer))
    }
}

/// A model file that is known to be whole, but whose game is still only a name.
pub(crate) struct ModelFile {
    description: Description,
    reader: Reader,
}

impl ModelFile {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        Self::describe(Reader::open(FORMAT, path)?)
    }

    /// The settings in a file, without reading its values or checking that it is whole.
    pub(crate) fn peek_settings(path: &Path) -> Option<String> {
        Reader::peek(FORMAT, path).map(|description: Description| description.settings)
    }

    pub(crate) fn is_checkpoint(&self) -> bool {
        self.description.checkpoint
    }

    pub(crate) fn shipped_names() -> impl Iterator<Item = &'static str> {
        SHIPPED.iter().map(|&(name, _)| name)
    }

    pub(crate) fn shipped(name: &str) -> Result<Self> {
        let found = SHIPPED.iter().find(|(known, _)| *known == name);
        let (_, bytes) = found.ok_or_else(|| Error::unknown("model", name, &SHIPPED.map(|(name, _)| name)))?;
        Self::describe(Reader::embedded(FORMAT, name, bytes)?)
    }

    fn describe(mut reader: Reader) -> Result<Self> {
        Ok(Self { description: reader.value()?, reader })
    }

    pub(crate) fn game(&self) -> &str {
        &self.description.game
    }

    pub(crate) fn episodes(&self) -> u64 {
        self.description.episodes
    }

    pub(crate) fn settings(&self) -> &str {
        &self.description.settings
    }

    /// The checksum of the file, which tells it from other models.
    pub(crate) fn checksum(&self) -> u32 {
        self.reader.checksum
    }

    pub(crate) fn load<G: Game>(self, game: &G) -> Result<Model<G>> {
        let checkpoint = self.description.checkpoint;
        let (model, rest) = self.read(game, Room { bytes: usize::MAX, states: 0 })?;
        if checkpoint { Ok(model) } else { rest.finish().map(|()| model) }
    }

    /// Reads the model, and returns the reader at what follows it.
    pub(super) fn read<G: Game>(self, game: &G, room: Room) -> Result<(Model<G>, Reader)> {
        let Self { description: Description { game: name, settings, episodes, kind, .. }, mut reader } = self;
        if name != game.name() {
            let cause = format!("the model plays {}, not {}", excerpt(&name), game.name());
            return Err(Error::input(cause).at(reader.name()));
        }
        let store = Store::read(game, kind, &mut reader, room)?;
        Ok((Model { game: game.clone(), store, settings, episodes }, reader))
    }
}
