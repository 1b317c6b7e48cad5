//! `spar move`

use std::io;

use serde_json::{Value, json};

use super::agents::{AGENT_HELP, GameOption, Named};
use super::console::{note, say, say_json};
use super::{Exit, Global, Status};
use crate::arena::Contestant;
use crate::game::{Game, Move, unfinished_position, with_game};
use crate::random::{self, Purpose};
use crate::text::Lines;
use crate::{ErrorKind, Result};

/// Read a position a line from standard input, and print a move a line
#[derive(clap::Args)]
#[command(after_help = "Example:\n  echo 519 | spar move tictactoe --values")]
pub(super) struct Moves {
    #[arg(help = AGENT_HELP)]
    agent: String,
    /// Add move=value for each legal move
    #[arg(long)]
    values: bool,
    #[command(flatten)]
    game: GameOption,
}

impl Moves {
    pub(super) fn run(self, global: Global) -> Status {
        let agent = Named::open(&self.agent)?;
        with_game!(self.game.game_of(&[&agent])?, |game| self.answer(&agent.contestant(&game)?, global))
    }

    fn answer<G: Game>(&self, contestant: &Contestant<G>, global: Global) -> Status {
        let (game, mut agent) = (contestant.game(), contestant.agent());
        let mut rng = random::stream(global.seed(), Purpose::Play, [0; 2]);
        let mut think = |line: Result<String>| -> Result<(String, Vec<(Move, f32)>)> {
            let state = unfinished_position(game, &line?)?;
            contestant.check_finishes(state)?;
            Ok((
                game.move_name(agent.choose(state, &mut rng)),
                if self.values { agent.values(state) } else { Vec::new() },
            ))
        };
        let (mut answers, mut status) = (Vec::new(), Ok(()));
        for (index, line) in Lines::new(io::stdin().lock()).enumerate() {
            let answer = think(line);
            if let Err(error) = &answer {
                note(format_args!("error: line {}: {error}", index + 1));
                status = Err(Exit::Reported(ErrorKind::Input));
            }
            match (answer, global.json) {
                (Ok((choice, values)), false) => {
                    let pairs =
                        values.iter().map(|&(choice, value)| format!("{}={}", game.move_name(choice), value + 0.0));
                    say(std::iter::once(choice).chain(pairs).collect::<Vec<_>>().join(" "))?;
                }
                (Err(_), false) => say("error")?,
                (Ok((choice, _)), true) if !self.values => answers.push(json!({ "move": choice })),
                (Ok((choice, values)), true) => {
                    answers.push(json!({ "move": choice, "values": by_name(game, &values) }));
                }
                (Err(error), true) => answers.push(json!({ "error": error.to_string() })),
            }
        }
        if global.json {
            say_json(&answers)?;
        }
        status
    }
}

/// Values as a JSON object, with the digits that an `f32` has and no more.
pub(super) fn by_name<G: Game>(game: &G, values: &[(Move, f32)]) -> Value {
    values.iter().map(|&(choice, value)| (game.move_name(choice), value.to_string().parse::<f64>().ok())).collect()
}
