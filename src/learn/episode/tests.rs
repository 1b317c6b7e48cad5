//! Scripted games, checked against values worked out by hand.
#![expect(clippy::float_cmp, reason = "halves and quarters are exact")]

use super::*;
use crate::game::{Move, MoveSet};
use crate::game::{TicTacToe, parse_moves, position};
use crate::learn::table::Table;

struct Scripted<'a, Moves>(Moves, &'a [usize]);

impl<Moves: Iterator<Item = (usize, Move)>> Behaviour for Scripted<'_, Moves> {
    fn choose<G: Game>(&mut self, _: &G, _: G::State, _: MoveSet) -> (Move, bool) {
        self.0.next().map(|(index, choice)| (choice, self.1.contains(&index))).unwrap()
    }
}

struct Script {
    table: Table<TicTacToe>,
    rates: Rates,
}

impl Script {
    fn new(rule: Rule, alpha: f32) -> Self {
        Self { table: Table::new(&TicTacToe, false, usize::MAX), rates: Rates { rule, alpha, gamma: 0.5, lambda: 0.0 } }
    }

    /// Plays `moves`, of which those at the indices `explored` count as exploratory.
    fn play(&mut self, moves: &str, explored: &[usize]) -> &mut Self {
        let mut script = Scripted(parse_moves(&TicTacToe, moves).unwrap().into_iter().enumerate(), explored);
        let mut steps = Vec::new();
        let verdict = play(&TicTacToe, &mut self.table, TicTacToe.start(), &mut script, &mut steps);
        learn(&TicTacToe, &mut self.table, self.rates, &mut steps, verdict);
        self
    }

    /// The value of each move along a game.
    fn values(&self, moves: &str) -> Vec<f32> {
        let value = |(before, choice): (usize, Move)| {
            let state = position(&TicTacToe, &moves[..before]).unwrap();
            self.table.values(&TicTacToe, state).find(|&(other, _)| other == choice).unwrap().1
        };
        parse_moves(&TicTacToe, moves).unwrap().into_iter().enumerate().map(value).collect()
    }
}

#[test]
fn two_move_rewards_the_winner_and_punishes_the_loser() {
    let mut script = Script::new(Rule::TwoMove, 0.5);
    assert_eq!(script.play("14253", &[]).values("14253"), [0.0, 0.0, 0.0, -0.5, 0.5]);
    assert_eq!(script.play("14253", &[]).values("14253"), [0.0, 0.0, 0.125, -0.75, 0.75]);
    assert_eq!(script.play("14253", &[]).values("14253"), [0.03125, 0.0, 0.25, -0.875, 0.875]);
}

#[test]
fn negamax_learns_from_the_opponents_position() {
    let mut script = Script::new(Rule::Negamax, 0.5);
    assert_eq!(script.play("14253", &[]).values("14253"), [0.0, 0.0, 0.0, 0.0, 0.5]);
    assert_eq!(script.play("14253", &[]).values("14253"), [0.0, 0.0, 0.0, -0.125, 0.75]);
}

#[test]
fn a_draw_pulls_the_last_move_of_each_player_to_zero() {
    let mut script = Script::new(Rule::TwoMove, 0.5);
    for (before, cell) in [("1235468", 7), ("12354687", 9)] {
        let handle = script.table.look(&TicTacToe, position(&TicTacToe, before).unwrap()).handle;
        let lose = Lesson { target: -1.0, alpha: 1.0, only_lower: false };
        script.table.update(&TicTacToe, handle, Move::new(cell - 1), lose);
    }
    // Move 7 learns from a position whose one legal move is worth −1: the target is −γ, not 0.
    assert_eq!(script.play("123546879", &[]).values("123546879")[6..], [-0.25, -0.5, -0.5]);
}

#[test]
fn the_guard_ignores_an_exploratory_blunder_but_not_a_punishment() {
    let mut script = Script::new(Rule::TwoMoveGuarded, 0.5);
    script.play("14253", &[3, 4]);
    assert_eq!(script.play("14253", &[3, 4]).values("14253"), [0.0, 0.0, 0.0, -0.75, 0.75]);
    assert_eq!(script.play("14253", &[2]).values("14253")[2], 0.1875);
}

#[test]
fn lambda_carries_the_result_further_back_but_not_past_an_exploratory_move() {
    let values = |explored| {
        let mut script = Script::new(Rule::TwoMove, 1.0);
        script.rates.lambda = 0.5;
        script.play("14253", explored).values("14253")
    };
    assert_eq!(values(&[]), [0.0625, -0.25, 0.25, -1.0, 1.0]);
    assert_eq!(values(&[2]), [0.0, -0.25, 0.25, -1.0, 1.0]);
}
