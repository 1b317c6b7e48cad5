//! Scripted games, checked against values worked out by hand.
#![expect(clippy::float_cmp, reason = "halves and quarters are exact")]

use super::*;
use crate::game::{TicTacToe, parse_moves, position};
use crate::learn::table::Table;
use crate::random::{Purpose, stream};

struct Script {
    table: Table<TicTacToe>,
    rates: Rates,
}

impl Script {
    fn new(rule: Rule, alpha: f32) -> Self {
        Self { table: Table::new(&TicTacToe, false, usize::MAX), rates: Rates { rule, alpha, gamma: 0.5 } }
    }

    /// Plays `moves`, of which those at the indices `explored` count as exploratory.
    fn play(&mut self, moves: &str, explored: &[usize]) -> &mut Self {
        let mut script = parse_moves(&TicTacToe, moves).unwrap().into_iter().enumerate();
        let choose = |_, _| script.next().map(|(index, choice)| (choice, explored.contains(&index))).unwrap();
        play(&TicTacToe, &mut self.table, self.rates, TicTacToe.start(), choose, &mut Vec::new());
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
fn an_empty_table_picks_every_legal_move_about_equally_often() {
    let (mut table, mut rng) = (Table::new(&TicTacToe, false, usize::MAX), stream(1, Purpose::SelfPlay, [0; 2]));
    let state = position(&TicTacToe, "5").unwrap();
    let mut counts = [0; 9];
    for _ in 0..8000 {
        let greedy = table.look(&TicTacToe, state).greedy;
        counts[epsilon_greedy(&TicTacToe, state, greedy, 0.0, &mut rng).0.index()] += 1;
    }
    assert_eq!(counts[4], 0);
    assert_eq!(counts.iter().filter(|count| (880..1120).contains(*count)).count(), 8, "{counts:?}");
}

#[test]
fn epsilon_is_the_share_of_exploratory_moves() {
    let mut rng = stream(1, Purpose::SelfPlay, [0; 2]);
    let mut explored = |epsilon| {
        let draw = |_: &u32| epsilon_greedy(&TicTacToe, TicTacToe.start(), MoveSet::from_bits(1), epsilon, &mut rng).1;
        (0..10_000).filter(draw).count()
    };
    assert_eq!((explored(0.0), explored(1.0)), (0, 10_000));
    assert!((2350..2650).contains(&explored(0.25)));
}

#[test]
fn a_random_opening_has_any_length_up_to_the_limit_and_leaves_a_move() {
    let mut rng = stream(1, Purpose::SelfPlay, [0; 2]);
    let empty_cells = |_| TicTacToe.moves(random_opening(&TicTacToe, 3, &mut rng)).len();
    assert!((0..200).map(empty_cells).collect::<std::collections::BTreeSet<_>>().into_iter().eq(6..=9));
    assert!((0..200).all(|_| TicTacToe.outcome(random_opening(&TicTacToe, 9, &mut rng)).is_none()));
}
