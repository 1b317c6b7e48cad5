//! `spar inspect`

use serde_json::json;

use super::agents::{GameOption, Named};
use super::console::{self, say, say_json, show};
use super::moves::by_name;
use super::{Global, Status};
use crate::game::{Game, MoveSet, describe, unfinished_position, with_game};
use crate::learn::{Model, Policy};
use crate::report::board::{self, Extras};
use crate::report::table::grouped;

/// Show a model's settings and size, or its values on a board
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  spar inspect tictactoe\n  spar inspect tictactoe 519")]
pub(super) struct Inspect {
    /// PATH.spar, a run folder, or the name of a shipped model
    model: String,
    /// The moves from the start; '' is the start itself
    position: Vec<String>,
    #[command(flatten)]
    game: GameOption,
}

impl Inspect {
    pub(super) fn run(self, global: Global) -> Status {
        let named = Named::open(&self.model)?;
        with_game!(self.game.game_of(&[&named])?, |game| {
            let model = named.model(&game)?;
            if self.position.is_empty() {
                overview(&model, global)
            } else {
                values(&model, &self.position.join(" "), global)
            }
        })
    }
}

fn overview<G: Game>(model: &Model<G>, global: Global) -> Status {
    let (game, episodes, states) = (model.game().name(), model.episodes(), model.states());
    let (kind, size) = match model.policy() {
        Policy::Table(_) => ("table", format!("A Q-table of {} states", grouped(states))),
        Policy::Network(network) => {
            ("ntuple", format!("A network of {} tuples and {} weights", network.tuples(), grouped(states)))
        }
    };
    if global.json {
        let settings = model.settings().parse::<toml::Table>().ok();
        return say_json(
            &json!({ "game": game, "kind": kind, "episodes": episodes, "states": states, "settings": settings }),
        );
    }
    show(format_args!(
        "{size} for {game}, learned in {} episodes with these settings:\n\n{}",
        grouped(episodes),
        model.settings()
    ))
}

fn values<G: Game>(model: &Model<G>, position: &str, global: Global) -> Status {
    let game = model.game();
    let state = unfinished_position(game, position)?;
    let (values, player) = (model.values(state), game.player(state));
    let best = MoveSet::best(values.iter().copied(), f32::NEG_INFINITY).0;
    let best: Vec<String> = best.into_iter().map(|choice| game.move_name(choice)).collect();
    if global.json {
        return say_json(&json!({
            "game": game.name(),
            "position": position,
            "board": describe(game, state),
            "to_move": player.to_string(),
            "values": by_name(game, &values),
            "best": best,
        }));
    }
    let picture = board::draw(game, state, Extras { colour: console::colour(), before: None, values: &values });
    say(format_args!("{picture}\n{} to move. Best: {}", player.mark(), best.join(" ")))
}
