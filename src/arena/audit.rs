//! The exact worst case of an agent: against every possible opponent, and with every tie-break of its own.

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::{Agent, Contestant, Position};
use crate::adversarial::{Oracle, Precision};
use crate::game::{Game, Move, MoveSet, Player, Verdict, write_moves};
use crate::{Error, Result};

/// The largest game that is audited, in positions: Connect 4 on 5×5 or 6×4.
const MOST_POSITIONS: f64 = 1e8;
/// The largest game that is audited unasked after training: Connect 4 on 5×4.
const CHEAP_POSITIONS: f64 = 5e6;
/// The most positions that an audit remembers, which is about 1 GB.
const BUDGET: usize = 25_000_000;

/// What is proved about an agent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Audit {
    /// Its worst result when it moves first.
    pub first: Verdict,
    /// Its worst result when it moves second.
    pub second: Verdict,
    /// Whether it gets the game's true value in both seats.
    pub optimal: bool,
    /// The first player's result under perfect play.
    pub value: Verdict,
    /// A whole game in which it moves first and loses, or gets less than the true value.
    pub first_line: Option<String>,
    /// The same when it moves second.
    pub second_line: Option<String>,
    /// How many positions were examined.
    pub positions: usize,
}

/// Finds the worst result of a contestant in each seat.
///
/// # Errors
/// If the game is too large to audit, or the contestant could never finish a search, or is `mcts` or has a time limit.
pub fn audit<G: Game>(contestant: &Contestant<G>) -> Result<Audit> {
    let game = contestant.game();
    if game.position_count() > MOST_POSITIONS {
        return Err(Error::input(format!(
            "{} is too large to audit: it has about {:.0e} positions, and the limit is {MOST_POSITIONS:.0e}; \
             measure the agent with `spar match` instead",
            game.name(),
            game.position_count()
        )));
    }
    if !contestant.is_predictable() {
        return Err(Error::input(format!(
            "`{}` cannot be audited, as its moves depend on playouts or on the clock; measure it with `spar match`",
            contestant.name()
        )));
    }
    contestant.check_finishes(game.start())?;
    Audit::of(game, &mut *contestant.agent())
}

pub(crate) fn is_cheap_to_audit<G: Game>(game: &G) -> bool {
    game.position_count() <= CHEAP_POSITIONS
}

impl Audit {
    pub(crate) fn of<G: Game>(game: &G, agent: &mut dyn Agent<G>) -> Result<Self> {
        let score = Oracle::small(game)?.judge(1).score(game.start(), Precision::Weak);
        let (mut positions, mut optimal) = (0, true);
        let mut examine = |seat, due: Verdict| -> Result<(Verdict, Option<String>)> {
            let mut auditor = Auditor { game, agent, seat, known: HashMap::new(), line: Vec::new() };
            let worst = auditor.worst(game.start())?;
            let line = if worst < due || worst == Verdict::Loss { Some(auditor.line(worst)?) } else { None };
            positions += auditor.known.len();
            optimal &= worst == due;
            Ok((worst, line))
        };
        let (first, first_line) = examine(Player::First, Verdict::of(score))?;
        let (second, second_line) = examine(Player::Second, Verdict::of(-score))?;
        Ok(Self { first, second, optimal, value: Verdict::of(score), first_line, second_line, positions })
    }
}

struct Auditor<'a, G: Game> {
    game: &'a G,
    agent: &'a mut dyn Agent<G>,
    seat: Player,
    known: HashMap<(G::Key, Player), Verdict>,
    /// The moves to the position in hand.
    line: Vec<Move>,
}

impl<G: Game> Auditor<'_, G> {
    /// Every move that can happen: the agent's own ties are as much against it as the opponent is.
    fn candidates(&mut self, state: G::State) -> Result<MoveSet> {
        let position = Position::known(self.game, state, Some(&self.line));
        if self.game.player(state) == self.seat { self.agent.best_moves(position) } else { Ok(position.legal()) }
    }

    fn worst_after(&mut self, state: G::State, choice: Move) -> Result<Verdict> {
        self.line.push(choice);
        let worst = self.worst(self.game.play(state, choice));
        self.line.pop();
        worst
    }

    fn worst(&mut self, state: G::State) -> Result<Verdict> {
        if let Some(outcome) = self.game.outcome(state) {
            return Ok(outcome.verdict(self.seat));
        }
        let key = (self.game.key(state), self.game.player(state));
        if let Some(&verdict) = self.known.get(&key) {
            return Ok(verdict);
        }
        if self.known.len() >= BUDGET {
            return Err(Error::failed(format!("the audit gave up after {BUDGET} positions; use `spar match` instead")));
        }
        let mut worst = Verdict::Win;
        for choice in self.candidates(state)? {
            worst = worst.min(self.worst_after(state, choice)?);
            if worst == Verdict::Loss {
                break;
            }
        }
        self.known.insert(key, worst);
        Ok(worst)
    }

    /// A whole game that ends in the worst result.
    fn line(&mut self, worst: Verdict) -> Result<String> {
        let mut state = self.game.start();
        while self.game.outcome(state).is_none() {
            let mut candidates = self.candidates(state)?.into_iter();
            let choice = loop {
                let choice =
                    candidates.next().ok_or_else(|| Error::failed("the agent's choices changed during the audit"))?;
                if self.worst_after(state, choice)? == worst {
                    break choice;
                }
            };
            self.line.push(choice);
            state = self.game.play(state, choice);
        }
        Ok(write_moves(self.game, self.line.drain(..)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::{Connect4, Outcome, TicTacToe, parse_moves, position};

    #[test]
    fn full_search_is_optimal() {
        let report = audit(&Contestant::new(&TicTacToe, "alphabeta").unwrap()).unwrap();
        assert_eq!((report.first, report.second, report.optimal), (Verdict::Draw, Verdict::Draw, true));
        assert_eq!((report.first_line, report.second_line), (None, None));
    }

    #[test]
    fn a_losing_line_is_one_that_the_agent_could_play() {
        let shallow = Contestant::new(&TicTacToe, "minimax:1").unwrap();
        let report = audit(&shallow).unwrap();
        assert_eq!((report.second, report.optimal), (Verdict::Loss, false));
        let line = report.second_line.unwrap();
        assert_eq!(TicTacToe.outcome(position(&TicTacToe, &line).unwrap()), Some(Outcome::Win(Player::First)));
        let moves = parse_moves(&TicTacToe, &line).unwrap();
        for (ply, &choice) in moves.iter().enumerate().skip(1).step_by(2) {
            let position = Position::new(&TicTacToe, &moves[..ply]).unwrap();
            assert!(shallow.agent().best_moves(position).unwrap().contains(choice));
        }
    }

    #[test]
    fn an_agents_own_ties_count_against_it() {
        let report = audit(&Contestant::new(&TicTacToe, "random").unwrap()).unwrap();
        assert_eq!((report.first, report.second), (Verdict::Loss, Verdict::Loss));
    }

    #[test]
    fn a_large_game_is_refused() {
        let error = audit(&Contestant::new(&Connect4::default(), "random").unwrap()).unwrap_err();
        assert!(error.to_string().starts_with("connect4 is too large to audit"));
    }
}
