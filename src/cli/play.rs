//! `spar play`

use std::io::{self, IsTerminal};

use super::agents::{AGENT_HELP, GameOption, Named};
use super::console::{self, say, show};
use super::{Global, Status};
use crate::adversarial::Oracle;
use crate::arena::{Advice, Agent, Contestant, Mistake, Position};
use crate::game::{Game, Move, Player, SolverOptions, Verdict, filled_cell, parse_move, with_game, write_moves};
use crate::random::{self, Purpose, Random};
use crate::report::board::{self, Extras};
use crate::report::table::grouped;
use crate::text::{Lines, visible};

const COMMANDS: &str = "Type a move, or: hint (show or hide the agent's values), undo, quit.";

/// Play a game against an agent in the terminal
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  spar play tictactoe --hints\n  spar play alphabeta:6 --game connect4 --second")]
pub(super) struct Play {
    #[arg(help = AGENT_HELP)]
    agent: String,
    /// You move second
    #[arg(long)]
    second: bool,
    /// Show the agent's value for each of your moves from the start
    #[arg(long)]
    hints: bool,
    /// After a loss, do not look for the move that lost
    #[arg(long)]
    no_review: bool,
    #[command(flatten)]
    game: GameOption,
}

impl Play {
    pub(super) fn run(self, global: Global) -> Status {
        global.refuse_json("play")?;
        let agent = Named::open(&self.agent)?;
        with_game!(self.game.game_of(&[&agent])?, |game| self.start(&agent.player(&game)?, global))
    }

    fn start<G: Game>(&self, contestant: &Contestant<G>, global: Global) -> Status {
        let (game, human) = (contestant.game(), if self.second { Player::Second } else { Player::First });
        say(format_args!(
            "{} against {}. You are {} and move {human}.",
            game.name(),
            visible(contestant.name()),
            human.mark()
        ))?;
        if let Some(count @ 1..) = contestant.model().map(|model| model.corrections.len()) {
            say(format_args!("It has {} corrections from search, which hints mark with !", grouped(count as u64)))?;
        }
        say(COMMANDS)?;
        let rng = random::stream(global.seed(), Purpose::Play, [0; 2]);
        Session {
            game,
            contestant,
            agent: contestant.agent(),
            rng,
            human,
            hints: self.hints,
            review: !self.no_review,
            moves: Vec::new(),
        }
        .run()
    }
}

struct Session<'a, G: Game> {
    game: &'a G,
    contestant: &'a Contestant<G>,
    agent: Box<dyn Agent<G> + 'a>,
    rng: Random,
    human: Player,
    hints: bool,
    review: bool,
    moves: Vec<Move>,
}

impl<G: Game> Session<'_, G> {
    fn run(mut self) -> Status {
        let mut lines = Lines::new(io::stdin().lock());
        let mut changed = true;
        loop {
            let state = self.after(self.moves.len());
            if let Some(outcome) = self.game.outcome(state) {
                return self.conclude(outcome.verdict(self.human));
            }
            if self.game.player(state) != self.human {
                let choice = self.agent.choose(Position::known(self.game, state, Some(&self.moves)), &mut self.rng)?;
                say(format_args!("{} plays {}.", self.human.opponent().mark(), self.game.move_name(choice)))?;
                self.moves.push(choice);
                continue;
            }
            if changed {
                self.draw(self.hints)?;
            }
            show(self.prompt(state))?;
            let Some(line) = lines.next() else {
                say("")?;
                lines.finish()?;
                return say("Goodbye.");
            };
            if !io::stdin().is_terminal() {
                say("")?;
            }
            let before = (self.moves.len(), self.hints);
            match line.map(|line| line.trim().to_lowercase()).as_deref() {
                Ok("q" | "quit" | "exit") => return say("Goodbye."),
                Ok("h" | "hint" | "hints") => self.hints = !self.hints,
                Ok("u" | "undo") => self.undo()?,
                Ok("" | "?" | "help") => say(COMMANDS)?,
                Ok(text) => match parse_move(self.game, state, text) {
                    Ok(choice) => self.moves.push(choice),
                    Err(error) => say(format_args!("{error}. Try again."))?,
                },
                Err(error) => say(error)?,
            }
            changed = before != (self.moves.len(), self.hints);
        }
    }

    /// It names the legal moves that no board shows.
    fn prompt(&self, state: G::State) -> String {
        let unseen =
            self.game.moves(state).into_iter().filter(|&choice| filled_cell(self.game, state, choice).is_none());
        match unseen.map(|choice| self.game.move_name(choice)).collect::<Vec<_>>().join(" ") {
            names if names.is_empty() => "Your move: ".to_owned(),
            names => format!("Your move ({names}): "),
        }
    }

    /// The position after so many moves.
    fn after(&self, plies: usize) -> G::State {
        self.moves[..plies].iter().fold(self.game.start(), |state, &choice| self.game.play(state, choice))
    }

    /// Takes back the agent's reply and the move before it.
    fn undo(&mut self) -> Status {
        let Some(plies) = self.moves.len().checked_sub(2) else { return say("There is nothing to undo.") };
        self.moves.truncate(plies);
        Ok(())
    }

    fn draw(&mut self, hints: bool) -> Status {
        let state = self.after(self.moves.len());
        let position = Position::known(self.game, state, Some(&self.moves));
        let advice = if hints { self.contestant.advice(&mut *self.agent, position)? } else { Advice::default() };
        let before = self.moves.len().checked_sub(1).map(|plies| self.after(plies));
        console::show_drawing(|colour| {
            format!("\n{}\n", board::draw(self.game, state, &Extras { colour, before, advice: advice.clone() }))
        })
    }

    fn conclude(&mut self, verdict: Verdict) -> Status {
        self.draw(false)?;
        let result = match verdict {
            Verdict::Win => "You win!",
            Verdict::Draw => "It is a draw.",
            Verdict::Loss => "You lose.",
        };
        say(format_args!("{result} The game was {}", write_moves(self.game, self.moves.iter().copied())))?;
        if verdict == Verdict::Loss && self.review && Oracle::can_solve(self.game, self.game.start()) {
            self.review()
        } else {
            Ok(())
        }
    }

    /// Says which move lost the game.
    fn review(&self) -> Status {
        // The agent may hold a large table of its own.
        let oracle = Oracle::with(self.game, SolverOptions { megabytes: 32, ..SolverOptions::default() })?;
        let Some(Mistake { ply, verdict, better }) =
            Mistake::find(&mut oracle.judge(1), &self.moves, self.human, Verdict::Loss)
        else {
            return say("With perfect play on both sides, it was lost from the start.");
        };
        let better: Vec<String> = better.into_iter().map(|choice| self.game.move_name(choice)).collect();
        let (number, played) = (ply + 1, self.game.move_name(self.moves[ply]));
        say(format_args!(
            "Move {number} lost it: you played {played}, and {} would have kept a {verdict}.",
            better.join(" or ")
        ))
    }
}
