//! `spar audit`

use super::agents::{AGENT_HELP, GameOption, Named};
use super::console::{say_json, show};
use super::{Global, Status};
use crate::arena;
use crate::game::{Verdict, with_game};

/// Prove an agent's worst result against every possible opponent
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  spar audit tictactoe\n  spar audit minimax:2 --game tictactoe")]
pub(super) struct Audit {
    #[arg(help = AGENT_HELP)]
    agent: String,
    #[command(flatten)]
    game: GameOption,
}

impl Audit {
    pub(super) fn run(self, global: Global) -> Status {
        let agent = Named::open(&self.agent)?;
        let audit = with_game!(self.game.game_of(&[&agent])?, |game| arena::audit(&agent.contestant(&game)?)?);
        if global.json { say_json(&audit) } else { show(describe(&audit)) }
    }
}

pub(super) fn describe(audit: &arena::Audit) -> String {
    let seat = |seat, worst, line: &Option<String>| {
        let example = line.as_ref().map_or(String::new(), |line| format!(", as in the game\n    {line}"));
        format!("  moving {seat}, its worst result is a {worst}{example}\n")
    };
    format!(
        "Audit: {} from the start position ({}).\n{}{}",
        if audit.optimal { "optimal" } else { "not optimal" },
        match audit.value {
            Verdict::Win => "a first-player win",
            Verdict::Draw => "a draw with perfect play",
            Verdict::Loss => "a second-player win",
        },
        seat("first", audit.first, &audit.first_line),
        seat("second", audit.second, &audit.second_line),
    )
}
