//! An agent of any game, which answers questions by a deadline.

use std::time::Instant;

use serde_json::{Value, json};

use crate::Result;
use crate::arena::{Advice, Contestant, Position};
use crate::game::{Game, Setup};
use crate::random::{self, Purpose};
use crate::report::board::value_label;
use crate::report::table::json_float;

pub(super) struct Question {
    pub wanted: Wanted,
    pub moves: String,
    pub seed: u64,
    pub deadline: Instant,
}

pub(super) enum Wanted {
    Move,
    Values,
}

/// A [`Contestant`] without the type of its game.
pub(super) trait Opponent: Send + Sync {
    fn searches(&self) -> bool;

    fn answer(&self, question: &Question) -> Result<Value>;
}

impl<G: Game> Opponent for Contestant<G> {
    fn searches(&self) -> bool {
        Contestant::searches(self)
    }

    fn answer(&self, question: &Question) -> Result<Value> {
        let game = self.game();
        let setup = Setup::unfinished(game, &question.moves)?;
        let (position, hash) =
            (Position::of(game, &setup), crc32fast::hash(bytemuck::bytes_of(&game.key(setup.state))));
        let mut rng = random::stream(question.seed, Purpose::Play, [hash.into(), 0]);
        let (answer, cut_short) = self.ask_by(question.deadline, |agent| match question.wanted {
            Wanted::Move => agent.choose(position, &mut rng).map(|choice| json!({ "move": game.move_name(choice) })),
            Wanted::Values => {
                let Advice { values, best, is_corrected } = self.advice(agent, position)?;
                let entries = values.iter().map(|&(choice, value)| {
                    let (name, label) = (game.move_name(choice), value_label(value, &values));
                    json!({ "move": name, "value": json_float(value), "label": label, "best": best.contains(choice) })
                });
                Ok(json!({ "values": entries.collect::<Value>(), "corrected": is_corrected }))
            }
        });
        let mut answer = answer?;
        answer["cut_short"] = cut_short.into();
        Ok(answer)
    }
}
