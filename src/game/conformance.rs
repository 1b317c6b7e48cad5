//! The one test that every game passes: what the rest of the crate assumes of a [`Game`].

use std::collections::HashMap;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::*;

pub(crate) fn every_connect4() -> impl Iterator<Item = Connect4> {
    (4..16).flat_map(|width| (4..16).filter_map(move |height| Connect4::new(width, height).ok()))
}

/// Every position of so many seeded random games, the finished ones included.
pub(crate) fn random_games<G: Game>(game: &G, games: usize) -> Vec<G::State> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut next =
        |&state: &G::State| game.outcome(state).is_none().then(|| game.play(state, game.moves(state).choose(&mut rng)));
    (0..games).flat_map(|_| std::iter::successors(Some(game.start()), &mut next).collect::<Vec<_>>()).collect()
}

fn conforms<G: Game>(game: &G) {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let mut seen = HashMap::new();
    assert_eq!(game.name().parse::<BuiltIn>().unwrap().name(), game.name());
    for _ in 0..100 {
        let (mut state, mut history) = (game.start(), Vec::new());
        while game.outcome(state).is_none() {
            let (moves, key) = (game.moves(state), game.key(state));
            assert!(!moves.is_empty() && moves.into_iter().all(|choice| choice.index() < game.move_count()));
            assert_eq!(game.player(state), Player::after(history.len() as u32));
            assert!(game.heuristic(state).abs() <= 100_000);
            assert_eq!(describe(game, game.state(key)), describe(game, state));
            assert_eq!(*seen.entry(key).or_insert(moves), moves);

            tactics_are_sound(game, state);
            let choice = moves.choose(&mut rng);
            let next = game.play(state, choice);
            assert_eq!(game.reflect(state, 0), state);
            for symmetry in 0..game.symmetries() {
                let image = game.reflect(state, symmetry);
                assert_eq!(game.moves(image), moves.into_iter().map(|m| game.reflect_move(m, symmetry)).collect());
                assert_eq!(game.play(image, game.reflect_move(choice, symmetry)), game.reflect(next, symmetry));
                assert_eq!(game.outcome(game.reflect(next, symmetry)), game.outcome(next));
                assert_eq!(game.heuristic(image), game.heuristic(state));
                stones_follow_the_board(game, state, symmetry);
            }
            history.push(choice);
            state = next;
        }
        let winners = match game.outcome(state) {
            Some(Outcome::Win(winner)) => game.stones(state)[winner as usize],
            _ => 0,
        };
        assert_eq!(game.winning_line(state) & !winners, 0);
        assert!(history.len() <= game.longest_game());
        assert_eq!(position(game, &write_moves(game, history)).unwrap(), state);
    }
}

fn tactics_are_sound<G: Game>(game: &G, state: G::State) {
    let can_win = |state| {
        let wins = |choice| game.outcome(game.play(state, choice)) == Some(Outcome::Win(game.player(state)));
        game.outcome(state).is_none() && game.moves(state).into_iter().any(wins)
    };
    let kept = match game.tactics(state) {
        Tactics::Win => return assert!(can_win(state)),
        Tactics::Loss => MoveSet::EMPTY,
        Tactics::Choose(moves) => moves,
    };
    assert_eq!(kept.bits() & !game.moves(state).bits(), 0);
    assert!(game.moves(state).into_iter().all(|choice| kept.contains(choice) || can_win(game.play(state, choice))));
}

fn stones_follow_the_board<G: Game>(game: &G, state: G::State, symmetry: usize) {
    let Some(board) = game.board() else { return };
    let (stones, image) = (game.stones(state), game.stones(game.reflect(state, symmetry)));
    let mut found = 0;
    for (column, row) in (0..board.width).flat_map(|column| (0..board.height).map(move |row| (column, row))) {
        let (image_column, image_row) = board.reflect(column, row, symmetry);
        assert_eq!(board.owner(stones, column, row), board.owner(image, image_column, image_row));
        found += u32::from(board.owner(stones, column, row).is_some());
    }
    assert_eq!(found, stones[0].count_ones() + stones[1].count_ones());
}

#[test]
fn every_game_conforms() {
    conforms(&TicTacToe);
    conforms(&Othello);
    for (matches, most) in [(21, 3), (1, 1), (2, 3), (200, 12), (1000, 64)] {
        conforms(&Nim::new(matches, most).unwrap());
    }
    every_connect4().for_each(|game| conforms(&game));
}
