//! Reads a network at one position after another, doing only the work that the changed cells cause.

use super::{Network, Pair, lanes};
use crate::game::{Game, Move, MoveSet, Outcome, Tactics};

/// One thread's place in a network.
pub(crate) struct Cursor<'a> {
    network: &'a Network,
    stones: [u64; 2],
    /// The weights of the phase, and where they start.
    weights: &'a [Pair],
    phase_start: usize,
    /// For each lane, which of those weights the stones pick.
    places: Vec<u32>,
    /// Room for the places after a move that changes several cells.
    spare: Vec<u32>,
    /// What the lanes pick, and each player's sum of that. Only a move that adds one stone needs them.
    picked: Vec<Pair>,
    sums: Option<[i32; 2]>,
    mover: usize,
}

impl<'a> Cursor<'a> {
    /// The rank of a move that wins on the spot, which is beyond any sum of weights.
    const WIN: i32 = i32::MAX;

    pub(crate) fn new(network: &'a Network) -> Self {
        let places = network.layout.empty.clone();
        Self {
            network,
            stones: [0; 2],
            weights: &network.weights,
            phase_start: 0,
            picked: vec![[0; 2]; places.len()],
            spare: places.clone(),
            places,
            sums: None,
            mover: 0,
        }
    }

    /// Gets ready to rate the moves of an unfinished position.
    #[inline(always)]
    pub(crate) fn enter<G: Game>(&mut self, game: &G, state: G::State) {
        let (network, stones) = (self.network, game.stones(state));
        let (before, phase_start) = (std::mem::replace(&mut self.stones, stones), network.phase_start(stones));
        self.mover = game.player(state) as usize;
        if let (Some(sums), Some(touched)) = (self.sums, network.layout.touched(before, stones))
            && phase_start == self.phase_start
        {
            let added = lanes::advance(self.weights, &mut self.places, &mut self.picked, touched);
            self.sums = Some([sums[0] + added[0], sums[1] + added[1]]);
        } else {
            network.layout.shift(&self.places, &mut self.spare, before, stones);
            std::mem::swap(&mut self.places, &mut self.spare);
            (self.phase_start, self.weights, self.sums) = (phase_start, &network.weights[phase_start..], None);
        }
    }

    /// The sum of the weights of `after`, which is one move on from the position entered.
    #[inline(always)]
    pub(crate) fn sum<G: Game>(&mut self, game: &G, after: G::State) -> i32 {
        if self.network.loses_at_once(game, after) {
            return 1 - Self::WIN;
        }
        let (network, stones, weights, mover) = (self.network, game.stones(after), self.weights, self.mover % 2);
        let mut sum = if let Some(stone) = network.layout.touched(self.stones, stones) {
            // About a fifth of the lanes pick another weight.
            let sums = *self.sums.get_or_insert_with(|| lanes::pick(weights, &self.places, &mut self.picked));
            sums[mover] + [lanes::change::<0>, lanes::change::<1>][mover](weights, &self.places, &self.picked, stone)
        } else {
            network.layout.shift(&self.places, &mut self.spare, self.stones, stones);
            [lanes::total::<0>, lanes::total::<1>][mover](weights, &self.spare)
        };
        network.each_of_whole_board(
            game,
            after,
            #[inline(always)]
            |place| sum += i32::from(network.weights[place][mover]),
        );
        sum
    }

    /// What orders the moves of the position entered: the sum before tanh, which does not saturate, or the result.
    #[inline(always)]
    pub(crate) fn rank<G: Game>(&mut self, game: &G, state: G::State, choice: Move) -> i32 {
        let after = game.play(state, choice);
        match game.outcome(after) {
            Some(outcome) => outcome.verdict(game.player(state)) as i32 * Self::WIN,
            None => self.sum(game, after),
        }
    }

    /// Q(s, c) for a move of this rank. Only a move that ends the game is worth ±1.
    #[inline(always)]
    pub(super) fn value_of(rank: i32) -> f32 {
        if rank.abs() == Self::WIN { rank.signum() as f32 } else { Network::value(rank) }
    }

    /// The moves of the highest rank in an unfinished position.
    #[inline(always)]
    pub(crate) fn best_moves<G: Game>(&mut self, game: &G, state: G::State) -> MoveSet {
        // Most positions of a proof are won on the spot, and need no weights.
        if game.tactics(state) == Tactics::Win {
            let win = Some(Outcome::Win(game.player(state)));
            return game
                .moves(state)
                .into_iter()
                .filter(|&choice| game.outcome(game.play(state, choice)) == win)
                .collect();
        }
        self.enter(game, state);
        let ranks = game.moves(state).into_iter().map(
            #[inline(always)]
            |choice| (choice, self.rank(game, state, choice)),
        );
        MoveSet::best(ranks, i32::MIN).0
    }

    /// Q(s, c) for each legal move of an unfinished position.
    pub(crate) fn values<G: Game>(&mut self, game: &G, state: G::State) -> Vec<(Move, f32)> {
        self.enter(game, state);
        game.moves(state).into_iter().map(|choice| (choice, Self::value_of(self.rank(game, state, choice)))).collect()
    }
}
