//! Reads a network at one position after another, doing only the work that the changed cells cause.

use std::sync::atomic::{AtomicI16, Ordering::Relaxed};

use super::Network;
use super::layout::BLOCK;
use crate::game::{Game, Move, Player};

/// One thread's place in a network.
pub(crate) struct Cursor<'a> {
    network: &'a Network,
    stones: [u64; 2],
    /// For each lane, which of a player's weights these stones pick.
    pub(super) places: Vec<u32>,
    /// Room for the places after a move that changes several cells.
    spare: Vec<u32>,
    /// The weights of the player to move, what the lanes pick from them, and the sum of that.
    mover: &'a [AtomicI16],
    picked: Vec<i32>,
    sum: i32,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(network: &'a Network) -> Self {
        let places = network.layout.empty.clone();
        Self {
            network,
            stones: [0; 2],
            picked: vec![0; places.len()],
            spare: places.clone(),
            places,
            mover: &[],
            sum: 0,
        }
    }

    /// Gets ready to rate the moves of an unfinished position.
    #[inline(always)]
    pub(crate) fn enter<G: Game>(&mut self, game: &G, state: G::State) {
        self.go_to(game.stones(state));
        self.mover = &self.network.weights[self.network.side(game.player(state))];
        let (weights, mut sum) = (self.mover, 0);
        for (picked, &place) in self.picked.iter_mut().zip(&self.places) {
            *picked = pick(weights, place);
            sum += *picked;
        }
        self.sum = sum;
    }

    /// The sum of the weights of `after`, which is one move on from the position entered.
    #[inline(always)]
    pub(crate) fn sum<G: Game>(&mut self, game: &G, after: G::State) -> i32 {
        let (here, there, weights) = (self.stones, game.stones(after), self.mover);
        let changed = [here[0] ^ there[0], here[1] ^ there[1]];
        if changed[0].count_ones() + changed[1].count_ones() == 1
            && (here[0] | here[1]) & (changed[0] | changed[1]) == 0
        {
            // One new stone: about a quarter of the lanes pick another weight.
            let (cell, player) =
                ((changed[0] | changed[1]).trailing_zeros() as usize, Player::BOTH[usize::from(changed[0] == 0)]);
            let (places, picked) = (&self.places[..], &self.picked[..self.places.len()]);
            let mut sum = self.sum;
            for group in self.network.layout.touched(cell, player) {
                for &(lane, addition) in group {
                    sum += pick(weights, places[lane as usize] + addition) - picked[lane as usize];
                }
            }
            return sum;
        }
        self.spare.copy_from_slice(&self.places);
        shift(self.network, &mut self.spare, here, there);
        let mut sum = 0;
        for block in self.spare.as_chunks::<BLOCK>().0 {
            for &place in block {
                sum += pick(weights, place);
            }
        }
        sum
    }

    /// Q(s, c) for a move of the position entered. A move that ends the game is worth its result.
    #[inline(always)]
    pub(crate) fn value<G: Game>(&mut self, game: &G, state: G::State, choice: Move) -> f32 {
        let after = game.play(state, choice);
        match game.outcome(after) {
            Some(outcome) => outcome.verdict(game.player(state)).reward(),
            None => Network::value(self.sum(game, after)),
        }
    }

    /// Q(s, c) for each legal move of an unfinished position.
    pub(crate) fn values<G: Game>(&mut self, game: &G, state: G::State) -> Vec<(Move, f32)> {
        self.enter(game, state);
        game.moves(state).into_iter().map(|choice| (choice, self.value(game, state, choice))).collect()
    }

    #[inline(always)]
    pub(super) fn go_to(&mut self, stones: [u64; 2]) {
        shift(self.network, &mut self.places, std::mem::replace(&mut self.stones, stones), stones);
    }
}

/// Takes places from some stones to others, with a vector addition for each stone that comes or goes.
#[inline(always)]
fn shift(network: &Network, places: &mut [u32], from: [u64; 2], to: [u64; 2]) {
    for player in Player::BOTH {
        let mut changed = from[player as usize] ^ to[player as usize];
        while changed != 0 {
            let cell = changed.trailing_zeros() as usize;
            let lanes = places.iter_mut().zip(network.layout.additions(cell, player));
            if to[player as usize] >> cell & 1 == 1 {
                lanes.for_each(|(place, &addition)| *place = place.wrapping_add(addition));
            } else {
                lanes.for_each(|(place, &addition)| *place = place.wrapping_sub(addition));
            }
            changed &= changed - 1;
        }
    }
}

#[inline(always)]
pub(super) fn pick(weights: &[AtomicI16], place: u32) -> i32 {
    weights[place as usize].load(Relaxed).into()
}
