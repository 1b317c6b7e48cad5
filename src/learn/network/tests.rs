//! The network against slow, plain versions of what it computes.

use std::collections::HashMap;

use super::*;
use crate::cpu::{self, Avx2};
use crate::game::conformance::{every_connect4, random_games};
use crate::game::{Connect4, Move, TicTacToe};
use crate::learn::NetworkSettings;
use crate::learn::rules::Target;
use crate::learn::td::Values;

fn network<G: Game>(game: &G, count: usize, length: usize) -> Network {
    let settings = NetworkSettings {
        tuples: count,
        tuple_length: length,
        sliding_tuples: 3,
        ..NetworkSettings::defaults(game.board())
    };
    Network::new(Tuples::draw(game.board().unwrap(), game.symmetries(), &settings, 1)).unwrap()
}

/// What each lane sees: its tuple, and cell by cell whose stone is there and whether the cell below is taken.
fn patterns(tuples: &Tuples, stones: [u64; 2]) -> Vec<(usize, Vec<[bool; 3]>)> {
    let look = |bit: usize| {
        let supported = tuples.board.gravity
            && (bit.is_multiple_of(tuples.board.height + 1) || (stones[0] | stones[1]) >> (bit - 1) & 1 == 1);
        [stones[0] >> bit & 1 == 1, stones[1] >> bit & 1 == 1, supported]
    };
    let mut lanes = Vec::new();
    for (index, tuple) in tuples.list.iter().enumerate() {
        lanes.extend(
            tuples.images(tuple).map(|image| (index, tuple.cells.iter().map(|&cell| look(image(cell))).collect())),
        );
    }
    lanes
}

fn has_one_weight_for_each_pattern<G: Game>(game: &G) {
    let network = network(game, 9, 6);
    let (mut cursor, mut places, mut patterns) = (Cursor::new(&network), HashMap::new(), HashMap::new());
    for state in random_games(game, 30) {
        cursor.go_to(game.stones(state));
        for (seen, &place) in self::patterns(&network.tuples, game.stones(state)).into_iter().zip(&cursor.places) {
            assert_eq!(*places.entry(seen.clone()).or_insert(place), place);
            assert_eq!(*patterns.entry(place).or_insert(seen.clone()), seen);
            assert!((1..network.layout.weights).contains(&(place as usize)));
        }
    }
}

#[test]
fn each_pattern_has_one_weight_of_its_own() {
    has_one_weight_for_each_pattern(&TicTacToe);
    every_connect4().for_each(|game| has_one_weight_for_each_pattern(&game));
}

#[test]
fn updated_sums_equal_fresh_ones_and_those_of_the_mirror_image() {
    let game = Connect4::default();
    let network = network(&game, 30, 8);
    network
        .weights
        .iter()
        .zip(0_u32..)
        .for_each(|(weight, n)| weight.store((n.wrapping_mul(2_654_435_761) >> 16) as i16, Relaxed));
    let mut cursor = Cursor::new(&network);
    for state in random_games(&game, 30).into_iter().filter(|&state| game.outcome(state).is_none()) {
        cursor.enter(&game, state);
        for after in game.moves(state).into_iter().map(|choice| game.play(state, choice)) {
            let mut fresh = Cursor::new(&network);
            fresh.go_to(game.stones(game.reflect(after, 1)));
            let weights = &network.weights[network.side(game.player(state))];
            assert_eq!(
                cursor.sum(&game, after),
                fresh.places.iter().map(|&place| cursor::pick(weights, place)).sum::<i32>()
            );
        }
    }
}

#[test]
fn the_value_of_a_sum_is_its_tanh_and_never_reaches_one() {
    for sum in (-40_000..40_000).step_by(7) {
        let value = Network::value(sum);
        assert!((value - (sum as f32 / UNIT).tanh()).abs() < 1.2e-4 && value.abs() < 1.0, "{sum}");
    }
}

/// The value of the centre column after it has been taught a target so many times, with some noise.
fn taught(avx2: Option<Avx2>, rule: StepRule, times: usize, target: f32, only_lower: bool) -> f32 {
    let game = Connect4::default();
    let network = network(&game, 30, 8);
    let coherence = Coherence::new(&network).unwrap();
    let mut learner = Learner::new(
        &network,
        &coherence,
        &NetworkSettings { step_rule: rule, ..NetworkSettings::defaults(game.board()) },
    );
    for time in 0..times {
        let target = Target::reward(target + [0.01, -0.01][time % 2]).only_lowering(only_lower);
        cpu::tuned(
            avx2,
            #[inline(always)]
            || learner.update(&game, game.start(), Move::new(3), target, 0.05),
        );
    }
    let mut cursor = Cursor::new(&network);
    cursor.enter(&game, game.start());
    cursor.value(&game, game.start(), Move::new(3))
}

#[test]
fn updates_reach_their_target_with_the_same_bits_on_both_paths() {
    for rule in [StepRule::Coherence, StepRule::Plain] {
        let value = taught(None, rule, 200, 0.6, false);
        assert!((value - 0.6).abs() < 0.02, "{value}");
        assert_eq!(taught(Avx2::detect(), rule, 200, 0.6, false).to_bits(), value.to_bits());
    }
    assert!(taught(None, StepRule::Plain, 5, 0.6, true) == 0.0 && taught(None, StepRule::Plain, 5, -0.6, true) < 0.0);
}
