//! Numbers the patterns of each tuple, so that a pattern's number is a sum with one term for each stone.
//!
//! A move then updates the numbers with one vector addition. On a flat board a cell is a ternary digit. Where stones
//! fall, a cell is mine, theirs, playable or out of reach, but few of the 4ⁿ patterns can occur, as no stone floats.
//! Only those are numbered, column by column, which makes the weights of eight cells about a sixteenth as many.

use super::threats::Threats;
use super::tuples::{Cell, Tuples};

/// Lanes come in whole blocks, which fill a vector.
pub(super) const BLOCK: usize = 8;

/// Pairs of a lane and what is added to it. They come in fours, filled up with zeros, so that their loop unrolls.
pub(super) type Touched = [(u32, u32); 4];

/// How stones pick weights. A lane is one image of one tuple, and holds the place of a weight within a phase.
pub(super) struct Layout {
    /// How many weights a player has in a phase.
    pub weights: usize,
    /// The phase for each number of stones.
    pub phases: [u8; 65],
    pub threats: Option<Threats>,
    /// The places for the empty board. Lanes past the tuples', which fill the last block, keep the place of a bias.
    pub empty: Vec<u32>,
    /// For each cell, what is added to every lane by a stone of each player, and by turning the first's over.
    additions: Vec<u32>,
    /// For each cell and player, what a stone adds, without the zeros.
    touched: Vec<Vec<Touched>>,
}

impl Layout {
    /// The tuples must have at most [`Tuples::MOST_WEIGHTS`].
    pub(super) fn new(tuples: &Tuples) -> Self {
        let lanes = tuples.list.iter().flat_map(|tuple| tuples.images(tuple)).count().next_multiple_of(BLOCK);
        let (mut additions, mut empty, mut next) = (vec![0; 64 * 3 * lanes], Vec::with_capacity(lanes), 1);
        for tuple in &tuples.list {
            let (patterns, terms) = number(tuples, &tuple.cells);
            for image in tuples.images(tuple) {
                for &(cell, [first, second]) in &terms {
                    for (row, term) in (3 * image(cell)..).zip([first, second, second - first]) {
                        additions[row * lanes + empty.len()] = term as u32;
                    }
                }
                empty.push(next);
            }
            next += patterns as u32;
        }
        empty.resize(lanes, 0);
        let sparse = |stone: usize| {
            let row = &additions[(stone / 2 * 3 + stone % 2) * lanes..][..lanes];
            let mut pairs: Vec<_> = (0..).zip(row.iter().copied()).filter(|&(_, addition)| addition != 0).collect();
            pairs.resize(pairs.len().next_multiple_of(4), (0, 0));
            pairs.as_chunks().0.to_vec()
        };
        let cells = tuples.board.width * tuples.board.height;
        Self {
            weights: next as usize,
            phases: std::array::from_fn(|stones| (stones.min(cells - 1) * tuples.phases / cells) as u8),
            threats: tuples.threats.then(|| Threats::new(tuples.board)),
            empty,
            touched: (0..2 * 64).map(sparse).collect(),
            additions,
        }
    }

    /// The lanes that change, if the only difference between two boards is one new stone.
    #[inline(always)]
    pub(super) fn touched(&self, from: [u64; 2], to: [u64; 2]) -> Option<&[Touched]> {
        let (first, second) = (from[0] ^ to[0], from[1] ^ to[1]);
        let is_one_stone = first.count_ones() + second.count_ones() == 1 && (from[0] | from[1]) & (first | second) == 0;
        is_one_stone
            .then(|| &self.touched[2 * (first | second).trailing_zeros() as usize + usize::from(first == 0)][..])
    }

    /// From the places of some stones to those of others, with a vector addition for each stone that comes, goes or turns.
    #[inline(always)]
    pub(super) fn shift(&self, old: &[u32], new: &mut [u32], from: [u64; 2], to: [u64; 2]) {
        let is_far = ((from[0] ^ to[0]) | (from[1] ^ to[1])).count_ones() > (to[0] | to[1]).count_ones();
        let (old, from) = if is_far { (&self.empty[..], [0; 2]) } else { (old, from) };
        let (were_empty, are_empty) = (!(from[0] | from[1]), !(to[0] | to[1]));
        let changes = [
            (to[0] & were_empty, from[0] & are_empty),
            (to[1] & were_empty, from[1] & are_empty),
            (to[1] & from[0], from[1] & to[0]),
        ];
        // So many lanes stay in registers while the stones are gone through.
        let done = self.shift_lanes::<{ 8 * BLOCK }>(0, old, new, changes);
        self.shift_lanes::<BLOCK>(done, old, new, changes);
    }

    /// Shifts `N` lanes at a time, from `first` on, and returns the first that is left. `changes` has, for each row of
    /// a cell's additions, the cells that add it and those that take it away.
    #[inline(always)]
    fn shift_lanes<const N: usize>(
        &self,
        mut first: usize,
        old: &[u32],
        new: &mut [u32],
        changes: [(u64, u64); 3],
    ) -> usize {
        while let Some(mut places) = old[first..].first_chunk::<N>().copied() {
            for (row, (mut added, mut removed)) in changes.into_iter().enumerate() {
                let terms = |cells: u64| {
                    &self.additions[(3 * cells.trailing_zeros() as usize + row) * old.len() + first..][..N]
                };
                while added != 0 {
                    places.iter_mut().zip(terms(added)).for_each(|(place, &term)| *place = place.wrapping_add(term));
                    added &= added - 1;
                }
                while removed != 0 {
                    places.iter_mut().zip(terms(removed)).for_each(|(place, &term)| *place = place.wrapping_sub(term));
                    removed &= removed - 1;
                }
            }
            new[first..first + N].copy_from_slice(&places);
            first += N;
        }
        first
    }
}

/// How many weights one player has in a phase: the bias, and one for each pattern.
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
