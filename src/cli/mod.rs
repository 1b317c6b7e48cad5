//! The command line: arguments in, results out. It is not part of the library's interface.

mod agents;
mod audit;
mod book;
mod comparison;
mod console;
mod export;
mod grade;
mod inspect;
mod lines;
mod matches;
mod moves;
mod play;
mod plot;
mod search;
mod solve;
mod sweep;
mod tournament;
mod train;
mod tree;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use console::{Exit, Status};

/// Train game players by self-play Q-learning, prove how strong they are, and play against them.
/// Trace A* and AO* step by step.
#[derive(Parser)]
#[command(
    name = "spar",
    version,
    after_help = "Start with:\n  spar train tictactoe\n  spar play runs/tictactoe/model.spar"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: Global,
}

/// The options that every command takes.
#[derive(clap::Args, Clone, Copy)]
#[command(next_help_heading = "Common options")]
struct Global {
    /// Print one JSON value and nothing else
    #[arg(long, global = true)]
    json: bool,
    /// Fix every random choice
    #[arg(long, global = true, value_name = "N")]
    seed: Option<u64>,
}

impl Global {
    /// The user's seed, or a fresh one.
    fn seed(self) -> u64 {
        self.seed.unwrap_or_else(crate::random::fresh_seed)
    }

    fn refuse_json(self, command: &str) -> crate::Result<()> {
        if self.json { Err(crate::Error::input(format!("`spar {command}` has no --json form"))) } else { Ok(()) }
    }
}

#[derive(Subcommand)]
enum Command {
    Train(train::Train),
    Sweep(sweep::Sweep),
    Play(play::Play),
    Move(moves::Moves),
    Match(matches::Match),
    Tournament(tournament::Tournament),
    Audit(audit::Audit),
    Grade(grade::Grade),
    Plot(plot::Plot),
    Inspect(inspect::Inspect),
    Export(export::Export),
    Solve(solve::Solve),
    Book(book::Book),
    Search(search::Search),
    Tree(tree::Tree),
}

/// Runs `spar`, and returns its exit status.
pub fn main() -> ExitCode {
    let Arguments { command, global } = Arguments::parse();
    if !matches!(command, Command::Train(_) | Command::Sweep(_) | Command::Book(_)) {
        console::exit_on_interrupt();
    }
    console::finish(match command {
        Command::Train(command) => command.run(global),
        Command::Sweep(command) => command.run(global),
        Command::Tournament(command) => command.run(global),
        Command::Play(command) => command.run(global),
        Command::Move(command) => command.run(global),
        Command::Match(command) => command.run(global),
        Command::Audit(command) => command.run(global),
        Command::Grade(command) => command.run(global),
        Command::Search(command) => command.run(global),
        Command::Tree(command) => command.run(global),
        Command::Solve(command) => command.run(global),
        Command::Book(command) => command.run(global),
        Command::Plot(command) => command.run(global),
        Command::Inspect(command) => command.run(global),
        Command::Export(command) => command.run(global),
    })
}
