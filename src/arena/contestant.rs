//! An agent that is ready for one game: its name is understood and its model is loaded.

use super::agent::{Agent, Greedy, GreedyNetwork, Minimax, Uniform};
use super::perfect::Perfect;
use super::spec::AgentSpec;
use crate::adversarial::{AlphaBeta, Depth, Heuristic, Learned, Oracle, Pruning, deepest_feasible};
use crate::game::Game;
use crate::learn::{Cursor, Model, ModelFile, Policy};
use crate::{Error, Result};

/// Someone to play a match or be audited: a random player, a searcher or a model.
pub struct Contestant<G: Game> {
    name: String,
    game: G,
    method: Method<G>,
}

enum Method<G: Game> {
    Random,
    Perfect(Box<Oracle<G>>),
    Search(Pruning, Depth),
    Model(Box<Model<G>>),
    Guided(Box<Model<G>>, Depth),
}

impl<G: Game> Contestant<G> {
    /// The agent of this name, as on the command line: `random`, `alphabeta:4`, `runs/tictactoe/model.spar`.
    ///
    /// # Errors
    /// If the name is unknown, or the model cannot be loaded for this game.
    pub fn new(game: &G, name: &str) -> Result<Self> {
        Self::load(game, &name.parse()?)
    }

    pub(crate) fn load(game: &G, spec: &AgentSpec) -> Result<Self> {
        Self::with_file(game, spec, spec.open()?)
    }

    /// `file` is what [`AgentSpec::open`] gave.
    pub(crate) fn with_file(game: &G, spec: &AgentSpec, file: Option<ModelFile>) -> Result<Self> {
        let method = match (spec, file) {
            (&AgentSpec::Model(_, Some(depth)), Some(file)) => Method::Guided(Box::new(file.load(game)?), depth),
            (_, Some(file)) => Method::Model(Box::new(file.load(game)?)),
            (&AgentSpec::Minimax(depth), _) => Method::Search(Pruning::None, depth),
            (&AgentSpec::AlphaBeta(depth), _) => Method::Search(Pruning::AlphaBeta, depth),
            (AgentSpec::Perfect, _) => Method::Perfect(Box::new(Oracle::new(game)?)),
            _ => Method::Random,
        };
        Ok(Self { name: spec.to_string(), game: game.clone(), method })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn game(&self) -> &G {
        &self.game
    }

    /// Refuses a search from `state` that would not end in any useful time.
    pub(crate) fn check_finishes(&self, state: G::State) -> Result<()> {
        let (pruning, depth) = match self.method {
            Method::Search(pruning, depth) => (pruning, depth),
            Method::Guided(_, depth) => (Pruning::AlphaBeta, depth),
            Method::Perfect(_) if !Oracle::can_solve(&self.game, state) => {
                return Err(Error::input(format!(
                    "`perfect` would never finish so early in a game of {}; use a searcher such as `alphabeta:8`",
                    self.game.name()
                )));
            }
            Method::Random | Method::Perfect(_) | Method::Model(_) => return Ok(()),
        };
        if (self.game.move_count() as f64).powi(depth.0.into()) < 1e9 {
            return Ok(());
        }
        let Depth(deepest) = deepest_feasible(&self.game, state, pruning);
        if depth.0 <= deepest {
            return Ok(());
        }
        Err(Error::input(format!(
            "`{}` would never finish on {}; give it a depth of at most {deepest} plies, such as `{}:{}`",
            self.name,
            self.game.name(),
            self.name.rsplit_once(':').map_or(&*self.name, |(name, _)| name),
            deepest.min(4),
        )))
    }

    /// A player for one thread.
    pub(crate) fn agent(&self) -> Box<dyn Agent<G> + '_> {
        match &self.method {
            Method::Random => Box::new(Uniform(self.game.clone())),
            &Method::Search(Pruning::None, depth) => Box::new(Minimax(self.game.clone(), depth)),
            &Method::Search(Pruning::AlphaBeta, depth) => Box::new(AlphaBeta::new(&self.game, Heuristic, depth)),
            Method::Perfect(oracle) => Box::new(Perfect(oracle.judge(1))),
            Method::Model(model) => Self::greedy(model),
            Method::Guided(model, depth) => match model.policy() {
                Policy::Table(_) => Box::new(AlphaBeta::new(&self.game, Learned::new(model), *depth)),
                Policy::Network(network) => Box::new(AlphaBeta::new(&self.game, Cursor::new(network), *depth)),
            },
        }
    }

    /// The greedy player of a model that is held elsewhere, such as one in training.
    pub(crate) fn greedy(model: &Model<G>) -> Box<dyn Agent<G> + '_> {
        match model.policy() {
            Policy::Table(_) => Box::new(Greedy(model)),
            Policy::Network(network) => Box::new(GreedyNetwork(model.game(), Cursor::new(network))),
        }
    }
}

/// The model, playing greedily.
impl<G: Game> From<Model<G>> for Contestant<G> {
    fn from(model: Model<G>) -> Self {
        Self { name: "model".to_owned(), game: model.game().clone(), method: Method::Model(Box::new(model)) }
    }
}
