//! Othello's rules against OpenSpiel's, which is installed under `target/` on first use.

use std::collections::BTreeMap;

use sparring::game::{Game, Othello, Player};

type Turn = (String, Vec<String>);

#[test]
#[ignore = "needs OpenSpiel"]
fn a_thousand_random_games_have_the_same_legal_moves_and_results() {
    let games: Vec<(Vec<Turn>, i8)> = serde_json::from_str(&crate::harness::peer(&["othello-games", "1000"])).unwrap();
    assert_eq!(games.len(), 1000);
    assert!(games.iter().flat_map(|(turns, _)| turns).filter(|(played, _)| played == "pass").count() > 100);
    for (turns, result) in games {
        let mut state = Othello.start();
        for (played, mut legal) in turns {
            let ours: BTreeMap<_, _> = Othello.moves(state).into_iter().map(|m| (Othello.move_name(m), m)).collect();
            legal.sort();
            assert!(Othello.outcome(state).is_none() && ours.keys().eq(&legal), "{state:?}");
            state = Othello.play(state, ours[&played]);
        }
        assert_eq!(Othello.outcome(state).unwrap().verdict(Player::First) as i8, result);
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_french_federations_endgames_have_their_margins() {
    let rows = crate::rows("othello/ffo-1-19.obf");
    assert_eq!(rows.len(), 19);
    for row in rows {
        let best: i64 = row[2].split([':', ';']).nth(1).unwrap().parse().unwrap();
        let found =
            crate::spar(&["solve", "--game=othello", "--margin", &format!("{} {}", row[0].replace('-', "."), row[1])]);
        assert_eq!(found["score"], best, "{row:?}");
    }
}
