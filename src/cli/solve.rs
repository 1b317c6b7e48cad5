//! `spar solve`

use std::path::PathBuf;

use serde_json::json;

use super::{Global, Status, console, lines};
use crate::adversarial::{Oracle, Precision};
use crate::arena::ILLEGAL;
use crate::game::{self, BuiltIn, Game, Move, Setup, leading_position, with_game};
use crate::{Error, Result};

/// Read a position a line, and print its true score for the player to move
///
/// A score is 0 for a draw. A win scores one more than the stones that the winner has left, and a loss the negative.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  echo 44455554221 | spar solve --analyze\n  echo 15 | spar solve --game tictactoe")]
pub(super) struct Solve {
    /// Only 1, 0 or -1, for a win, a draw or a loss
    #[arg(long, short)]
    weak: bool,
    /// A score for each column, with -1000 for a full one
    #[arg(long, short)]
    analyze: bool,
    /// Use no stored result
    #[arg(long)]
    no_book: bool,
    /// A book from `spar book`, in place of the shipped one
    #[arg(long, short, value_name = "FILE", conflicts_with = "no_book")]
    book: Option<PathBuf>,
    /// How many threads work on each position
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: u16,
    #[command(flatten)]
    options: SolverOptions,
}

#[derive(clap::Args)]
pub(super) struct SolverOptions {
    /// The game
    #[arg(long, default_value = "connect4")]
    game: String,
    /// The size of the transposition table
    #[arg(long, value_name = "MiB", default_value_t = game::SolverOptions::default().megabytes, value_parser = clap::value_parser!(u64).range(1..))]
    pub table_mb: u64,
}

impl SolverOptions {
    pub(super) fn game(&self) -> Result<BuiltIn> {
        self.game.parse()
    }
}

impl Solve {
    pub(super) fn run(self, global: Global) -> Status {
        with_game!(self.options.game()?, |game| self.answer(&game, global))
    }

    fn answer<G: Game>(&self, game: &G, global: Global) -> Status {
        let (megabytes, book) = (self.options.table_mb, self.book.as_deref());
        let oracle = Oracle::with(game, game::SolverOptions { megabytes, use_book: !self.no_book, book })?;
        let (mut judge, precision) =
            (oracle.judge(self.threads.into()), if self.weak { Precision::Weak } else { Precision::Exact });
        lines::answer_each(global, "", |line| {
            let moves = leading_position(game, line);
            let (state, before) = (Setup::unfinished(game, moves)?.state, oracle.nodes());
            if before.is_none() && !Oracle::can_solve(game, state) {
                return Err(Error::input("this position is too far from the end of the game to solve"));
            }
            let searched = || oracle.nodes().zip(before).map_or(0, |(now, before)| now - before);
            let scores = console::counting("positions searched", &searched, || {
                if !self.analyze {
                    return vec![judge.score(state, precision)];
                }
                let scores = judge.scores(state, precision);
                let score = |index| {
                    scores.iter().find(|&&(choice, _)| choice == Move::new(index)).map_or(ILLEGAL, |&(_, score)| score)
                };
                (0..game.move_count()).map(score).collect()
            });
            Ok(match (global.json, self.analyze) {
                (true, true) => json!({ "moves": moves, "scores": scores }),
                (true, false) => json!({ "moves": moves, "score": scores[0] }),
                (false, _) => scores.iter().fold(moves.to_owned(), |line, score| format!("{line} {score}")).into(),
            })
        })
    }
}
