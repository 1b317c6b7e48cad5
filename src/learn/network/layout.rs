//! Numbers the patterns of each tuple, so that a pattern's number is a sum with one term for each stone.
//!
//! A move then updates the numbers with one vector addition. On a flat board a cell is a ternary digit. Where stones
//! fall, a cell is mine, theirs, playable or out of reach, but few of the 4ⁿ patterns can occur, as no stone floats.
//! Only those are numbered, column by column, which makes the weights of eight cells about a sixteenth as many.

use super::tuples::{Cell, Tuples};
use crate::game::Player;

/// How many lanes are updated at once.
pub(super) const BLOCK: usize = 8;

/// Pairs of a lane and what is added to it. They come in fours, filled up with zeros, so that their loop unrolls.
type Touched = [(u32, u32); 4];

/// How stones pick weights. A lane is one image of one tuple, and holds the place of one of a player's weights.
pub(super) struct Layout {
    /// How many weights a player has.
    pub weights: usize,
    /// The places for the empty board. Lanes past the tuples', which fill the last block, keep the place of a bias.
    pub empty: Vec<u32>,
    /// For each cell and player, what a stone adds to every lane.
    additions: Vec<Vec<u32>>,
    /// The same without the zeros.
    touched: Vec<Vec<Touched>>,
}

impl Layout {
    /// The tuples must have at most [`Tuples::MOST_WEIGHTS`].
    pub(super) fn new(tuples: &Tuples) -> Self {
        let lanes = tuples.list.iter().flat_map(|tuple| tuples.images(tuple)).count().next_multiple_of(BLOCK);
        let (mut additions, mut empty, mut next) = (vec![vec![0; lanes]; 2 * 64], Vec::with_capacity(lanes), 1);
        for tuple in &tuples.list {
            let (patterns, terms) = number(tuples, &tuple.cells);
            for image in tuples.images(tuple) {
                for &(cell, term) in &terms {
                    for player in Player::BOTH {
                        additions[Self::stone(image(cell), player)][empty.len()] = term[player as usize] as u32;
                    }
                }
                empty.push(next);
            }
            next += patterns as u32;
        }
        empty.resize(lanes, 0);
        let sparse = |row: &Vec<u32>| {
            let mut pairs: Vec<_> = (0..).zip(row.iter().copied()).filter(|&(_, addition)| addition != 0).collect();
            pairs.resize(pairs.len().next_multiple_of(4), (0, 0));
            pairs.as_chunks().0.to_vec()
        };
        Self { weights: next as usize, empty, touched: additions.iter().map(sparse).collect(), additions }
    }

    #[inline]
    fn stone(cell: usize, player: Player) -> usize {
        2 * cell + player as usize
    }

    #[inline]
    pub(super) fn additions(&self, cell: usize, player: Player) -> &[u32] {
        &self.additions[Self::stone(cell, player)]
    }

    #[inline]
    pub(super) fn touched(&self, cell: usize, player: Player) -> &[Touched] {
        &self.touched[Self::stone(cell, player)]
    }
}

/// How many weights one player has: the bias, and one for each pattern.
pub(super) fn weights(tuples: &Tuples) -> u64 {
    tuples.list.iter().fold(1, |sum, tuple| sum.saturating_add(number(tuples, &tuple.cells).0))
}

/// What a stone of each player in a cell adds to the number of a pattern.
type Term = (Cell, [u64; 2]);

/// How many patterns a tuple has, and the terms of their numbers. Each group of cells is one digit.
fn number(tuples: &Tuples, tuple: &[Cell]) -> (u64, Vec<Term>) {
    let (mut patterns, mut terms) = (1_u64, Vec::new());
    for group in tuple.chunk_by(|a, b| tuples.board.gravity && a.0 == b.0) {
        let (base, digit) =
            if tuples.board.gravity { column(group, tuples.board.height) } else { (3, vec![(group[0], [1, 2])]) };
        terms.extend(digit.into_iter().map(|(cell, term)| (cell, term.map(|term| term.saturating_mul(patterns)))));
        patterns = patterns.saturating_mul(base);
    }
    (patterns, terms)
}

/// Numbers the patterns of some cells in one column, as the column fills from the bottom.
///
/// A stone starts a new range of numbers if it fills one of the cells or makes one playable. Within a range, the
/// colours of the filled cells count in binary.
fn column(cells: &[Cell], height: usize) -> (u64, Vec<Term>) {
    let (column, mut start, mut colourings, mut terms) = (cells[0].0, 0, 1, Vec::new());
    for row in (0..height as u8).rev() {
        if cells.contains(&(column, row)) {
            terms.push(((column, row), [colourings, 2 * colourings]));
            (start, colourings) = (start + colourings, 2 * colourings);
        } else if row > 0 && cells.contains(&(column, row - 1)) {
            terms.push(((column, row), [colourings; 2]));
            start += colourings;
        }
    }
    (start + colourings, terms)
}
