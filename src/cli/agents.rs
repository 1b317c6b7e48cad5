//! Turns the agents named on the command line into contestants for one game.

use std::path::PathBuf;

use crate::arena::{AgentSpec, Contestant, ModelSource};
use crate::game::{BuiltIn, Game};
use crate::learn::{Base, Model, ModelFile};
use crate::{Error, Result};

pub(super) const AGENT_HELP: &str = "random, perfect, minimax[:N], alphabeta[:N or :500ms], mcts:N, PATH.spar[:N], or a shipped model such as connect4[:N]";

#[derive(clap::Args)]
pub(super) struct GameOption {
    /// The game, unless a model says it: tictactoe, connect4, connect4:WxH, nim, nim:N,K, othello
    #[arg(long)]
    game: Option<String>,
}

/// An agent whose model file, if it has one, is open and whole.
pub(super) struct Named {
    spec: AgentSpec,
    file: Option<ModelFile>,
}

impl GameOption {
    /// The game that `--game` names, or else that of the first model.
    pub(super) fn game_of(&self, agents: &[&Named]) -> Result<BuiltIn> {
        let from_model = agents.iter().find_map(|named| named.file.as_ref()).map(ModelFile::game);
        let missing =
            || Error::input("no agent is a model, so the game is unknown; add an option such as `--game tictactoe`");
        self.game.as_deref().or(from_model).ok_or_else(missing)?.parse()
    }
}

impl Named {
    pub(super) fn open(name: &str) -> Result<Self> {
        let spec: AgentSpec = name.parse()?;
        Ok(Self { file: spec.open()?, spec })
    }

    /// The model's file, unless it is shipped.
    pub(super) fn path(&self) -> Option<PathBuf> {
        self.spec.path()
    }

    /// If it is a shipped model.
    pub(super) fn as_base(&self) -> Option<Base> {
        let AgentSpec::Model(ModelSource::Shipped(name), None) = self.spec else { return None };
        Some(Base { name: name.to_owned(), checksum: self.file.as_ref()?.checksum() })
    }

    pub(super) fn contestant<G: Game>(self, game: &G) -> Result<Contestant<G>> {
        Contestant::with_file(game, &self.spec, self.file)
    }

    /// A contestant that can play a whole game.
    pub(super) fn player<G: Game>(self, game: &G) -> Result<Contestant<G>> {
        let contestant = self.contestant(game)?;
        contestant.check_finishes(game.start()).map(|()| contestant)
    }

    pub(super) fn model<G: Game>(self, game: &G) -> Result<Model<G>> {
        self.file.ok_or_else(|| Error::input(format!("`{}` is not a model; name a .spar file", self.spec)))?.load(game)
    }
}
