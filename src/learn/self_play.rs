//! Self-play over many episodes: the schedules, the random stream, and checkpoints of both.

use std::path::Path;

use super::container::Writer;
use super::episode::{self, Rates};
use super::exploration::{self, EpsilonGreedy};
use super::symmetric::Symmetric;
use super::table::Table;
use super::values::Values;
use super::{LearnerSettings, Model, ModelFile, Policy};
use crate::Result;
use crate::cpu::{self, Avx2};
use crate::game::Game;
use crate::memory::{HugePages, HugeVec};
use crate::random::{self, Purpose, Random};

/// A model in training.
pub(crate) struct SelfPlay<G: Game> {
    model: Model<G>,
    plan: Plan,
    rng: Random,
}

/// What stays the same through a run.
struct Plan {
    settings: LearnerSettings,
    episodes: u64,
}

impl Plan {
    /// Plays the episodes with these numbers.
    fn play<G: Game, V: Values<G>>(&self, game: &G, values: &mut V, numbers: std::ops::Range<u64>, rng: &mut Random) {
        let settings = &self.settings;
        let mut steps = Vec::with_capacity(game.longest_game());
        cpu::tuned(
            Avx2::detect(),
            #[inline(always)]
            || {
                for number in numbers {
                    let (alpha, epsilon) =
                        (settings.alpha.at(number, self.episodes), settings.epsilon.at(number, self.episodes));
                    let rates = Rates { rule: settings.update, alpha: alpha as f32, gamma: settings.gamma as f32 };
                    let start = exploration::random_opening(game, settings.random_opening, rng);
                    let verdict = episode::play(game, values, start, &mut EpsilonGreedy::new(epsilon, rng), &mut steps);
                    episode::learn(game, values, rates, &steps, verdict);
                }
            },
        );
    }

    /// About the most positions that the run can meet.
    fn most_states<G: Game>(&self, game: &G) -> usize {
        (self.episodes as f64 * game.longest_game() as f64).min(2.0 * game.position_count()) as usize
    }
}

impl<G: Game> SelfPlay<G> {
    /// Starts a run of `episodes` games with every value at 0. `described` is the text that the model keeps.
    pub(crate) fn new(game: &G, settings: &LearnerSettings, episodes: u64, seed: u64, described: String) -> Self {
        let plan = Plan { settings: settings.clone(), episodes };
        let mut table = Table::new(game, settings.symmetry, settings.memory_bytes());
        table.reserve(game, plan.most_states(game));
        let model = Model { game: game.clone(), policy: Policy::Table(table), settings: described, episodes: 0 };
        Self { model, plan, rng: random::stream(seed, Purpose::SelfPlay, [0; 2]) }
    }

    pub(crate) fn model(&self) -> &Model<G> {
        &self.model
    }

    pub(crate) fn into_model(self) -> Model<G> {
        self.model
    }

    /// Whether the table has stopped adding positions.
    pub(crate) fn is_full(&self) -> bool {
        match &self.model.policy {
            Policy::Table(table) => table.is_full(),
        }
    }

    /// Plays on until `episode` games have been played in all.
    pub(crate) fn play_until(&mut self, episode: u64) {
        let Model { game, policy, episodes, .. } = &mut self.model;
        match policy {
            Policy::Table(table) if table.symmetry => {
                self.plan.play(game, &mut Symmetric(table), *episodes..episode, &mut self.rng);
            }
            Policy::Table(table) => self.plan.play(game, table, *episodes..episode, &mut self.rng),
        }
        *episodes = episode;
    }

    /// Saves all that [`resume`](Self::resume) needs to go on as if nothing had happened, with the caller's `notes`.
    pub(crate) fn checkpoint(&self, path: &Path, notes: &str) -> Result<()> {
        Writer::save(path, |writer| {
            self.model.write(writer, true)?;
            writer.value(&self.rng.get_word_pos())?;
            writer.array(notes.as_bytes())
        })
    }

    /// Takes a run that has not started to where a checkpoint of the same settings left off, and returns its notes.
    pub(crate) fn resume(&mut self, checkpoint: ModelFile) -> Result<String> {
        let (game, plan) = (&self.model.game, &self.plan);
        let (model, mut reader) = checkpoint.read(game, plan.settings.memory_bytes(), plan.most_states(game))?;
        if model.episodes > plan.episodes {
            return Err(reader.damaged("it has more episodes than its settings"));
        }
        self.model = model;
        self.rng.set_word_pos(reader.value()?);
        let mut notes = HugeVec::new_in(HugePages);
        reader.array::<u8, u8>(&mut notes)?;
        reader.finish()?;
        Ok(String::from_utf8_lossy(&notes).into_owned())
    }
}

#[cfg(test)]
mod tests;
