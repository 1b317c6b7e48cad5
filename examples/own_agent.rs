//! An agent of your own, in a tournament, an audit and a grade: `cargo run --example own_agent`.

use sparring::arena::{Agent, Contestant, Position, audit, grade, play_tournament};
use sparring::game::{Game, Move, MoveSet, Outcome, TicTacToe, TicTacToeState};

/// Wins if it can, and otherwise plays any move after which the opponent cannot.
struct Careful;

fn winning_moves(state: TicTacToeState) -> MoveSet {
    if TicTacToe.outcome(state).is_some() {
        return MoveSet::EMPTY;
    }
    let win = Some(Outcome::Win(TicTacToe.player(state)));
    TicTacToe.moves(state).into_iter().filter(|&cell| TicTacToe.outcome(TicTacToe.play(state, cell)) == win).collect()
}

impl Agent<TicTacToe> for Careful {
    fn best_moves(&mut self, position: Position<TicTacToe>) -> sparring::Result<MoveSet> {
        let state = position.state();
        let is_safe = |&cell: &Move| winning_moves(TicTacToe.play(state, cell)).is_empty();
        let safe = position.legal().into_iter().filter(is_safe).collect();
        Ok([winning_moves(state), safe].into_iter().find(|moves| !moves.is_empty()).unwrap_or(position.legal()))
    }
}

fn main() -> sparring::Result<()> {
    let players = [
        Contestant::from_agent(&TicTacToe, "careful", || Careful),
        Contestant::new(&TicTacToe, "random")?,
        Contestant::new(&TicTacToe, "mcts:200")?,
    ];
    for (player, rating) in players.iter().zip(play_tournament(&players, 200, 1)?) {
        println!("{:<10}{:+5.0} Elo", player.name(), rating.elo);
    }
    let careful = &players[0];
    if let Some(game) = audit(careful)?.second_line {
        println!("Moving second, it can lose the game {game}.");
    }
    println!("It goes wrong in {} of three openings.", grade(careful, "1\n2\n5", 1)?.errors);
    Ok(())
}
