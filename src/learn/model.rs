//! A model: learned values, with the game and the settings that made them.

use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::network::{Cursor, Network};
use super::table::Table;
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

/// What holds the Q-values of a model.
pub(crate) enum Policy<G: Game> {
    Table(Table<G>),
    Network(Network),
}

/// Which [`Policy`] follows in a file. New kinds go at the end, because files store the place in this list.
#[derive(Clone, Copy, Serialize, Deserialize)]
enum Stored {
    Table,
    Network,
}

/// The start of every model file.
#[derive(Serialize, Deserialize)]
struct Description {
    game: String,
    settings: String,
    episodes: u64,
    stored: Stored,
    /// Whether the state of training follows the values.
    checkpoint: bool,
}

/// Learned Q-values for one game.
pub struct Model<G: Game> {
    pub(super) game: G,
    pub(super) policy: Policy<G>,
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
        match &self.policy {
            Policy::Table(table) => table.values(&self.game, state).collect(),
            Policy::Network(network) => Cursor::new(network).values(&self.game, state),
        }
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

    pub(crate) fn policy(&self) -> &Policy<G> {
        &self.policy
    }

    /// How many positions a table has, or how many weights a network has.
    pub(crate) fn states(&self) -> u64 {
        match &self.policy {
            Policy::Table(table) => table.len() as u64,
            Policy::Network(network) => network.weights() as u64,
        }
    }

    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        Writer::save(FORMAT, path, |writer| self.write(writer, false))
    }

    pub(super) fn write(&self, writer: &mut Writer, checkpoint: bool) -> io::Result<()> {
        let (game, settings, episodes) = (self.game.name(), self.settings.clone(), self.episodes);
        let describe = |stored| Description { game, settings, episodes, stored, checkpoint };
        match &self.policy {
            Policy::Table(table) => writer.value(&describe(Stored::Table)).and_then(|()| table.write(writer)),
            Policy::Network(network) => writer.value(&describe(Stored::Network)).and_then(|()| network.write(writer)),
        }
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

    pub(crate) fn load<G: Game>(self, game: &G) -> Result<Model<G>> {
        let checkpoint = self.description.checkpoint;
        let (model, rest) = self.read(game, usize::MAX, 0)?;
        if checkpoint { Ok(model) } else { rest.finish().map(|()| model) }
    }

    /// Reads the model, and returns the reader at what follows it. A table gets a limit of `memory` bytes and room
    /// for `states` rows.
    pub(super) fn read<G: Game>(self, game: &G, memory: usize, states: usize) -> Result<(Model<G>, Reader)> {
        let Self { description: Description { game: name, settings, episodes, stored, .. }, mut reader } = self;
        if name != game.name() {
            let cause = format!("the model plays {}, not {}", excerpt(&name), game.name());
            return Err(Error::input(cause).at(reader.name()));
        }
        let policy = match stored {
            Stored::Table => Policy::Table(Table::read(game, &mut reader, memory, states)?),
            Stored::Network => Policy::Network(Network::read(game, &mut reader)?),
        };
        Ok((Model { game: game.clone(), policy, settings, episodes }, reader))
    }
}
