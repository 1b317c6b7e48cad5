//! Self-play over many episodes: the schedules, the random stream, and checkpoints of both.

use std::path::Path;

use super::episode::{self, Rates};
use super::exploration::{self, EpsilonGreedy};
use super::network::{Coherence, Learner, Network};
use super::symmetric::Symmetric;
use super::table::Table;
use super::values::{TdErrors, Values};
use super::{LearnerSettings, Model, ModelFile, Policy, batch};
use crate::container::Writer;
use crate::cpu::{self, Avx2};
use crate::game::Game;
use crate::memory::{HugePages, HugeVec};
use crate::random::{self, Purpose, Random};
use crate::{Error, Result};

/// A model in training.
pub(crate) struct SelfPlay<G: Game> {
    model: Model<G>,
    /// Only a network has this.
    coherence: Option<Coherence>,
    plan: Plan,
    rng: Random,
    /// Of all the updates so far.
    pub td_errors: TdErrors,
}

/// What stays the same through a run.
#[derive(Clone)]
struct Plan {
    settings: LearnerSettings,
    episodes: u64,
    seed: u64,
}

impl Plan {
    /// Plays the episodes with these numbers.
    fn play<G: Game, V: Values<G>>(
        &self,
        game: &G,
        values: &mut V,
        numbers: std::ops::Range<u64>,
        rng: &mut Random,
    ) -> TdErrors {
        let settings = &self.settings;
        let mut td_errors = TdErrors::default();
        let mut steps = Vec::with_capacity(game.longest_game());
        cpu::tuned(
            Avx2::detect(),
            #[inline(always)]
            || {
                for number in numbers {
                    let (alpha, epsilon) =
                        (settings.alpha.at(number, self.episodes), settings.epsilon.at(number, self.episodes));
                    let rates = Rates {
                        rule: settings.update,
                        alpha: alpha as f32,
                        gamma: settings.gamma as f32,
                        lambda: settings.lambda as f32,
                    };
                    let opens = settings.random_opening > 0 && exploration::chance(settings.opening_share, rng);
                    let start = if opens {
                        exploration::random_opening(game, settings.random_opening, rng)
                    } else {
                        game.start()
                    };
                    let verdict = episode::play(game, values, start, &mut EpsilonGreedy::new(epsilon, rng), &mut steps);
                    td_errors.add(episode::learn(game, values, rates, &mut steps, verdict), steps.len());
                }
            },
        );
        td_errors
    }

    /// About the most positions that the run can meet.
    fn most_states<G: Game>(&self, game: &G) -> usize {
        (self.episodes as f64 * game.longest_game() as f64).min(2.0 * game.position_count()) as usize
    }
}

impl<G: Game> SelfPlay<G> {
    /// Starts a run of `episodes` games with every value at 0. `described` is the text that the model keeps.
    pub(crate) fn new(
        game: &G,
        settings: &LearnerSettings,
        episodes: u64,
        seed: u64,
        described: String,
    ) -> Result<Self> {
        let plan = Plan { settings: settings.clone(), episodes, seed };
        let (coherence, policy) = if let Some(tuples) = settings.tuples(game, seed)? {
            let network = Network::new(tuples)?;
            (Some(Coherence::new(&network)?), Policy::Network(network))
        } else {
            let mut table = Table::new(game, settings.symmetry, settings.memory_bytes());
            table.reserve(game, plan.most_states(game));
            (None, Policy::Table(table))
        };
        let model = Model { game: game.clone(), policy, settings: described, episodes: 0 };
        let rng = random::stream(seed, Purpose::SelfPlay, [0; 2]);
        Ok(Self { model, coherence, plan, rng, td_errors: TdErrors::default() })
    }

    pub(crate) fn model(&self) -> &Model<G> {
        &self.model
    }

    pub(crate) fn into_model(self) -> Model<G> {
        self.model
    }

    /// Whether the table has stopped adding positions.
    pub(crate) fn is_full(&self) -> bool {
        matches!(&self.model.policy, Policy::Table(table) if table.is_full())
    }

    /// How many of the first `episodes` games lie in whole batches. Only a network on several threads has batches.
    fn whole_batches(&self, episodes: u64, threads: usize) -> u64 {
        let has_batches = self.coherence.is_some() && threads > 1 && episodes != self.plan.episodes;
        if has_batches { episodes / batch::BATCH * batch::BATCH } else { episodes }
    }

    /// Plays on until `episode` games have been played in all, or until the last batch that ends by then.
    pub(crate) fn play_until(&mut self, episode: u64, threads: usize) -> Result<()> {
        self.learn_until(self.whole_batches(episode, threads), threads)
    }

    /// If [`play_until`](Self::play_until) stopped short of `episode`, a copy that has learned from exactly so many
    /// games. The run itself keeps its batches whole, so that looking at it changes nothing.
    pub(crate) fn preview(&self, episode: u64, threads: usize) -> Result<Option<Self>> {
        let Model { game, policy, settings, episodes } = &self.model;
        let (Policy::Network(network), Some(coherence), true) = (policy, &self.coherence, *episodes < episode) else {
            return Ok(None);
        };
        let policy = Policy::Network(network.copy()?);
        let mut copy = Self {
            model: Model { game: game.clone(), policy, settings: settings.clone(), episodes: *episodes },
            coherence: Some(coherence.copy()?),
            plan: self.plan.clone(),
            rng: self.rng.clone(),
            td_errors: self.td_errors,
        };
        copy.learn_until(episode, threads).map(|()| Some(copy))
    }

    fn learn_until(&mut self, episode: u64, threads: usize) -> Result<()> {
        let Self { model: Model { game, policy, episodes, .. }, coherence, plan, rng, td_errors } = self;
        let numbers = *episodes..episode;
        match (policy, coherence.as_ref().zip(plan.settings.network)) {
            (Policy::Table(table), _) if table.symmetry => {
                *td_errors += plan.play(game, &mut Symmetric(table), numbers, rng);
            }
            (Policy::Table(table), _) => *td_errors += plan.play(game, table, numbers, rng),
            (Policy::Network(network), Some((coherence, settings))) => {
                let learner = || Learner::new(network, coherence, settings);
                if threads == 1 {
                    *td_errors += plan.play(game, &mut learner(), numbers, rng);
                } else {
                    for first in numbers.step_by(batch::BATCH as usize) {
                        let batch = first..episode.min(first + batch::BATCH);
                        *td_errors += batch::learn(game, batch, threads, learner, |values, share| {
                            let mut rng = random::stream(plan.seed, Purpose::SelfPlay, [1, share.start]);
                            plan.play(game, values, share, &mut rng);
                        });
                    }
                }
                if coherence.has_diverged() {
                    return Err(Error::failed(format!(
                        "a weight became NaN or infinite before episode {episode}, so training has stopped; \
                         the last good checkpoint is untouched, and --force starts again"
                    )));
                }
            }
            (Policy::Network(_), None) => {
                return Err(Error::input("the checkpoint holds a network, and its settings a table"));
            }
        }
        *episodes = episode;
        Ok(())
    }

    /// Saves all that [`resume`](Self::resume) needs to go on as if nothing had happened, with the caller's `notes`.
    pub(crate) fn checkpoint(&self, path: &Path, notes: &str) -> Result<()> {
        Writer::save(super::model::FORMAT, path, |writer| {
            self.model.write(writer, true)?;
            self.coherence.iter().try_for_each(|coherence| coherence.write(writer))?;
            writer.value(&self.rng.get_word_pos())?;
            writer.array(notes.as_bytes())
        })
    }

    /// Takes a run that has not started to where a checkpoint of the same settings left off, and returns its notes.
    pub(crate) fn resume(&mut self, checkpoint: ModelFile, threads: usize) -> Result<String> {
        let (game, plan) = (&self.model.game, &self.plan);
        let (model, mut reader) = checkpoint.read(game, plan.settings.memory_bytes(), plan.most_states(game))?;
        if model.episodes > plan.episodes {
            return Err(reader.damaged("it has more episodes than its settings"));
        }
        if self.coherence.is_some() && model.states() != self.model.states() {
            return Err(reader.damaged("its network does not match its settings"));
        }
        self.model = model;
        // A checkpoint of format version 1 also counts the games of a batch that it has not learned from.
        self.model.episodes = self.whole_batches(self.model.episodes, threads);
        self.coherence.iter_mut().try_for_each(|coherence| coherence.read(&mut reader))?;
        self.rng.set_word_pos(reader.value()?);
        let mut notes = HugeVec::new_in(HugePages);
        reader.array::<u8, u8>(&mut notes)?;
        reader.finish()?;
        Ok(String::from_utf8_lossy(&notes).into_owned())
    }
}

#[cfg(test)]
mod tests;
