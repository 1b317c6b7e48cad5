//! The shape of a board, for the code that draws positions or learns from their cells.

use super::{Game, Move, Player};

/// A rectangle of at most 64 cells, and where each cell sits in a bitboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Board {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) gravity: bool,
}

impl Board {
    /// A board on which stones stay where they are put. Bits go row by row from the top left.
    pub const fn flat(width: usize, height: usize) -> Self {
        Self { width, height, gravity: false }
    }

    /// A board on which stones fall. Bits go up each column from the left, with a spare bit above every column.
    pub const fn upright(width: usize, height: usize) -> Self {
        Self { width, height, gravity: true }
    }

    /// The bit of a cell. Columns count from 0 at the left, and rows from 0 at the top.
    pub const fn cell(self, column: usize, row: usize) -> usize {
        if self.gravity { column * (self.height + 1) + self.height - 1 - row } else { row * self.width + column }
    }

    /// The column and row of a cell's image. The bits of `symmetry` mirror, flip and transpose, in that order.
    pub(crate) const fn reflect(self, column: usize, row: usize, symmetry: usize) -> (usize, usize) {
        let column = if symmetry & 1 == 0 { column } else { self.width - 1 - column };
        let row = if symmetry & 2 == 0 { row } else { self.height - 1 - row };
        if symmetry & 4 == 0 { (column, row) } else { (row, column) }
    }

    /// Whose stone is in a cell.
    pub(crate) fn owner(self, stones: [u64; 2], column: usize, row: usize) -> Option<Player> {
        Player::BOTH.into_iter().find(|&player| stones[player as usize] >> self.cell(column, row) & 1 == 1)
    }
}

/// The bit of the cell on which a legal move puts a stone, if it puts one.
pub(crate) fn filled_cell<G: Game>(game: &G, state: G::State, choice: Move) -> Option<usize> {
    let [before, after] = [state, game.play(state, choice)].map(|state| game.stones(state)).map(|[x, o]| x | o);
    (after & !before).checked_ilog2().map(|bit| bit as usize)
}

/// The legal move that puts a stone on the cell with this bit. A finished game has none.
pub(crate) fn move_filling<G: Game>(game: &G, state: G::State, bit: usize) -> Option<Move> {
    if game.outcome(state).is_some() {
        return None;
    }
    game.moves(state).into_iter().find(|&choice| filled_cell(game, state, choice) == Some(bit))
}
