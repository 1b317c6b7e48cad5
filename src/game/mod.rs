//! The [`Game`] trait, and one file for each game: rules, notation, symmetry and heuristic.

mod board;
mod catalog;
pub(crate) mod conformance;
mod connect4;
mod diagram;
mod key;
mod moves;
mod nim;
mod notation;
mod othello;
mod outcome;
mod question;
mod solver;
mod tictactoe;

use std::fmt::Debug;

pub use board::Board;
pub(crate) use board::{filled_cell, move_filling};
pub(crate) use catalog::{BuiltIn, with_game};
pub use conformance::check_conformance;
pub use connect4::{Connect4, Connect4State};
pub(crate) use diagram::write_board;
pub use key::Key;
pub use moves::{Move, MoveSet, Moves, Tactics};
pub use nim::{Nim, NimState};
pub(crate) use notation::{
    Notation, Setup, check_move, describe, game_over, leading_position, move_names, parse_move, write_moves,
};
pub use notation::{parse_moves, position};
pub use othello::{Othello, OthelloState};
pub use outcome::{Outcome, Player, Verdict};
pub(crate) use question::write_question;
pub use solver::{Scorer, Solvable, Solver, SolverOptions};
pub use tictactoe::{TicTacToe, TicTacToeState};

/// A finite game of perfect information in which two players take turns. A pass is a move like any other.
///
/// The value that implements it holds the rules, such as the size of the board. Positions are small `Copy` values.
/// [`position`] is the checked way to play; the methods here trust their arguments, because they run in hot loops.
pub trait Game: Clone + Send + Sync + 'static {
    /// A position, with the player to move.
    type State: Copy + Debug + Eq + Send + Sync + 'static;
    /// The narrowest of `u32`, `u64` and `u128` that tells all positions apart.
    type Key: Key;

    /// The name that models and settings store. Different rules need different names.
    fn name(&self) -> String;

    /// The position before the first move.
    fn start(&self) -> Self::State;

    /// Whose turn it is.
    fn player(&self, state: Self::State) -> Player;

    /// How the game ended, or `None` while it goes on.
    fn outcome(&self, state: Self::State) -> Option<Outcome>;

    /// The legal moves of an unfinished position. There is at least one.
    fn moves(&self, state: Self::State) -> MoveSet;

    /// The position after a legal move.
    fn play(&self, state: Self::State, choice: Move) -> Self::State;

    /// Two positions may share a key only if they are the same game for the player to move.
    fn key(&self, state: Self::State) -> Self::Key;

    /// A position that has this key. It must not panic on a key that no position has.
    fn state(&self, key: Self::Key) -> Self::State;

    /// Every move's index is below this number, which is at most [`MoveSet::CAPACITY`].
    fn move_count(&self) -> usize;

    /// No game has more moves than this.
    fn longest_game(&self) -> usize;

    /// Roughly how many positions there are. It picks default settings, and decides whether an audit is tried.
    fn position_count(&self) -> f64;

    /// How good an unfinished position looks for the player to move, between −100,000 and 100,000.
    fn heuristic(&self, _state: Self::State) -> i32 {
        0
    }

    /// How good a move is likely to be, before looking at it. Alpha-beta tries higher numbers first.
    fn ordering_score(&self, state: Self::State, choice: Move) -> i32 {
        self.promise(state, choice)
    }

    /// Another name for [`ordering_score`](Self::ordering_score). A game implements either.
    fn promise(&self, _state: Self::State, _choice: Move) -> i32 {
        0
    }

    /// What is plain two moves ahead in an unfinished position. Searches are quicker if a game can tell cheaply.
    fn tactics(&self, state: Self::State) -> Tactics {
        Tactics::Choose(self.moves(state))
    }

    /// The game's own solver, if it has one that is quicker than alpha-beta.
    fn solvable(&self) -> Option<&dyn Solvable<Self::State>> {
        None
    }

    /// What users type for a move. It has no spaces or commas.
    fn move_name(&self, choice: Move) -> String {
        (choice.index() + 1).to_string()
    }

    /// The rest of a sentence that starts with an illegal move, such as `is a full column`.
    fn why_illegal(&self, _state: Self::State, _choice: Move) -> String {
        "is illegal here".to_owned()
    }

    /// The shape of the board, if the game is played with stones on one.
    fn board(&self) -> Option<Board> {
        None
    }

    /// The first and the second player's stones, in the bits that [`Board::cell`] names.
    fn stones(&self, _state: Self::State) -> [u64; 2] {
        [0; 2]
    }

    /// The position with these stones, which share no cell, so that users can give it as a board.
    ///
    /// # Errors
    /// If it cannot occur, or if it needs a player to move and there is none.
    fn with_stones(&self, _stones: [u64; 2], _to_move: Option<Player>) -> crate::Result<Self::State> {
        Err(crate::Error::input(format!("{} takes no boards; give the moves from the start", self.name())))
    }

    /// For the first and the second player, empty cells on which one more stone would win, in the same bits. A game
    /// may leave some out.
    fn threats(&self, _state: Self::State) -> [u64; 2] {
        [0; 2]
    }

    /// The stones that won a finished game, in the same bits, if the game is won by a line.
    fn winning_line(&self, _state: Self::State) -> u64 {
        0
    }

    /// One line that shows a position. With a [`Board`] it adds to the picture, and may be empty.
    fn caption(&self, state: Self::State) -> String {
        if self.board().is_some() { String::new() } else { format!("{state:?}") }
    }

    /// How many symmetries the rules have, at most 8. Symmetry 0 changes nothing.
    fn symmetries(&self) -> usize {
        1
    }

    /// The image of a position under a symmetry.
    fn reflect(&self, state: Self::State, _symmetry: usize) -> Self::State {
        state
    }

    /// The image of a move under a symmetry.
    fn reflect_move(&self, choice: Move, _symmetry: usize) -> Move {
        choice
    }
}
