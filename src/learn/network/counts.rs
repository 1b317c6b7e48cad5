//! Tuples over counts of the whole board: each player's stones, and the legal moves.
//!
//! A sum over groups of cells can learn that fewer discs are better in Othello, but not that none is fatal.

use crate::game::Game;

/// Counts of stones or moves go up to this.
const MOST: usize = 64;
/// Few stones are told apart up to this.
const FEW: usize = 8;
/// The stages of a game, by the number of stones.
const STAGES: usize = MOST / 4 + 1;

/// Where the weights of each tuple start.
const STONES: usize = 0;
const FEW_STONES: usize = STONES + (MOST + 1) * (MOST + 1);
const MOVES: usize = FEW_STONES + (FEW + 1) * (FEW + 1);

/// How many weights a player has.
pub(super) const WEIGHTS: usize = MOVES + (MOST + 1) * STAGES;

/// The places of the weights that an unfinished position picks.
#[inline(always)]
pub(super) fn places<G: Game>(game: &G, state: G::State) -> [usize; 3] {
    let [first, second] = game.stones(state).map(|stones| stones.count_ones() as usize);
    [
        STONES + first * (MOST + 1) + second,
        FEW_STONES + first.min(FEW) * (FEW + 1) + second.min(FEW),
        MOVES + game.moves(state).len() * STAGES + (first + second).min(MOST) / 4,
    ]
}
